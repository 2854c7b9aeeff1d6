"""The count of every adjustment made to the data.

Like a log, the ledger is ambient: arithmetic calls `record`, and a job collects the entries.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


class Entry(NamedTuple):
    adjustment: str
    cells: int
    amount: float
    warning: bool


_entries: ContextVar[list[Entry] | None] = ContextVar("entries", default=None)


def record(adjustment: str, changes: ArrayLike, *, warning: bool = False) -> None:
    """Count the non-zero changes and their absolute sum. Warnings also end the run's summary."""
    sizes = np.abs(np.asarray(changes, dtype=float))
    entries = _entries.get()
    if entries is not None and np.any(sizes):
        entries.append(
            Entry(adjustment, int(np.count_nonzero(sizes)), float(np.nansum(sizes)), warning)
        )


def state(assumption: str, *, warning: bool = False) -> None:
    """Note a fallback or an omission that has no size."""
    entries = _entries.get()
    if entries is not None:
        entries.append(Entry(assumption, 0, 0.0, warning))


@contextmanager
def collecting(*, pass_on: bool = False) -> Iterator[list[Entry]]:
    """With `pass_on`, whoever was collecting before gets the entries too."""
    entries: list[Entry] = []
    token = _entries.set(entries)
    try:
        yield entries
    finally:
        _entries.reset(token)
        if pass_on and (outer := _entries.get()) is not None:
            outer += entries


def table(entries: list[Entry], stage: str) -> pd.DataFrame:
    """One row for each kind of adjustment."""
    rows = pd.DataFrame(entries, columns=Entry._fields).assign(stage=stage)
    summed = {"cells": "sum", "amount": "sum", "warning": "any"}
    return rows.groupby(["stage", "adjustment"], as_index=False, sort=False).agg(summed)
