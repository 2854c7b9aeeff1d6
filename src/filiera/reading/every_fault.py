"""Several inputs read in one go, so that a refusal lists the faults of them all."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

import pandas as pd

from filiera.core.errors import InputError
from filiera.core.folder import MissingTable, Tables
from filiera.reading.faults import FaultyRows, later_faults

Read = TypeVar("Read")


class Faults(InputError):
    """Several refusals at once."""

    def __init__(self, messages: Iterable[str]) -> None:
        self.messages = list(dict.fromkeys(messages))
        super().__init__("\n\n".join(self.messages))


def messages_of(error: InputError) -> list[str]:
    return error.messages if isinstance(error, Faults) else [str(error)]


def attempt(readings: Iterable[Callable[[], Read]], *, past_first: bool = True) -> list[Read]:
    """What each reading gives. `past_first` looks beyond a table's first faulty rows; turn it off
    where rows name one another, since leaving one out would make good ones look faulty."""
    results, messages, missing = [], [], None
    for read in readings:
        try:
            results.append(read())
        except MissingTable as error:  # no fault of this input: it rests on a faulty one
            missing = error
        except InputError as error:
            messages += messages_of(error)
            if past_first and isinstance(error, FaultyRows):
                messages += map(str, later_faults(read, error))
    if messages:
        raise Faults(messages)
    if missing:
        raise missing
    return results


def read_each(readings: Mapping[str, Callable[[], pd.DataFrame]]) -> Tables:
    return zip(readings, attempt(readings.values()))
