"""Faults in a table's rows, and how to find the next one without mending the first."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.core.errors import InputError
from filiera_schemas.study.table import Table

_MOST_FAULTS = 10  # each costs another reading, and a wrong file would fill the screen


class FaultyRows(InputError):
    """A refusal of some rows, which says nothing of the others."""

    def __init__(self, message: str, table: Table, rows: pd.DataFrame) -> None:
        super().__init__(message)
        self.table, self.rows = table, rows


_earlier_faults: ContextVar[tuple[FaultyRows, ...]] = ContextVar("found", default=())


def _places(rows: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows.filter(["_sheet", "_row", "_column"]))


def already_refused(table: Table, rows: pd.DataFrame) -> Array:
    """No row, except during `later_faults`."""
    refused = np.zeros(len(rows), bool)
    for fault in _earlier_faults.get():
        if fault.table == table:
            refused |= _places(rows).isin(_places(fault.rows))
    return refused


def later_faults(read: Callable[[], Any], first: FaultyRows) -> list[FaultyRows]:
    """Read again without the refused rows. Any other error may be due to their absence."""
    faults = [first]
    while len(faults) < _MOST_FAULTS:
        token = _earlier_faults.set(tuple(faults))
        try:
            read()
        except FaultyRows as fault:
            faults.append(fault)
            continue
        except InputError:
            pass
        finally:
            _earlier_faults.reset(token)
        break
    return faults[1:]
