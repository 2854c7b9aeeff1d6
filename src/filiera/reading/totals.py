"""Rows that are called a total, and whether they are one."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.classification import Classification
from filiera.core.names import Gazetteer, fold
from filiera.reading.cells import Cells
from filiera.reading.labels import each

_TOTAL = re.compile(r"(cpa_|grand |sub-?)?(totale?|totaal|totals|sum|summa|gesamt|insgesamt):?")
_NEARLY = 0.02  # of a total: what an office may leave unallocated; an assumption


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(fold(label)) is not None


def half_unit(values: Array) -> float:
    """Half of the last decimal that is printed."""
    given = values[np.isfinite(values)]
    for decimals in range(7):
        if np.allclose(given, given.round(decimals), rtol=1e-13, atol=1e-9):
            return 0.5 * 10.0**-decimals
    return 0.0


def rounding(half: float, cells: Array) -> Array:
    """How far rounding alone can move a sum: the worst case for a few cells, and for many seven
    standard deviations."""
    return half * np.minimum(cells, 4 * np.sqrt(cells))


def total_rows(
    rows: Cells, keys: list[str], totals: Sequence[str], known: Sequence[Gazetteer | Classification]
) -> Array:
    """The rows to leave out as totals. One that is far from the sum of the rest shows a fault."""

    def is_called_total(label: str, key: str) -> bool:
        declared = rows.table.recode.get(key, {}).get(label) == label or key in totals
        return is_total(label) and not declared and not any(some.knows(label) for some in known)

    labels = rows.frame[keys]
    marks = {key: each(labels[key], partial(is_called_total, key=key)) for key in keys}
    called = pd.DataFrame(marks, labels.index, dtype=bool)
    total = called.any(axis=1).to_numpy()
    if not total.any():
        return total
    present = [figure for figure in rows.figures if figure in rows]
    readings = [[rows.printed(figure, mark) for figure in present] for mark in ".,"]
    # The decimal mark may show only in the other rows, or in none.
    unread = [np.isnan(figures).sum() for figures in readings]
    readings = [figures for figures, count in zip(readings, unread) if count == min(unread)]
    has_figure = ~np.isnan(readings).all(axis=(0, 1)) if present else np.zeros(len(rows), bool)
    proved, nearly = (
        has_figure & np.any([_adds_up(labels, called, some, test) for some in readings], axis=0)
        for test in (_is_sum, _is_nearly_sum)
    )
    # With no list to ask, a row that is filled in like the others is one of them.
    filled = (rows.frame[[*keys, *present]] != "").to_numpy()
    ordinary = filled[:, filled[~total].all(0)].all(1) & ~proved & (not known)
    size = np.nan_to_num(rows.printed(rows.main))
    for key in keys:
        problem = f'{key} "{{{key}}}" is not the sum of the other rows, '
        rows.warn(
            called[key] & has_figure & ordinary & (size > size[~total].max(initial=0)),
            problem + "so it is read as one of them.",
            "Remove it if it is a total, or confirm it with a `recode` of the label to itself.",
        )
        unproved = called[key] & has_figure & ~ordinary & ~proved
        cure = 'Check those rows, or confirm them with a `recode` of the label to "".'
        rows.doubt(unproved & ~nearly, problem + "so some are missing or mistyped.", cure)
        rows.warn(unproved & nearly, problem + "and is left out.", cure)
    ledger.record(f"{rows.table.label}: total rows passed over", total & ~ordinary)
    return total & ~ordinary


def _adds_up(
    labels: pd.DataFrame,
    called: pd.DataFrame,
    figures: Sequence[Array],
    is_sum: Callable[[Array, Array, Array], Array],
) -> Array:
    """Which of the rows that are called a total are, in every figure, a sum of ordinary rows: of
    those that share their other labels, of those since the last total, or of all.

    `called` marks the labels that say "total".
    """
    total = called.any(axis=1).to_numpy()
    summed_over = (called | (labels == ""))[total]
    runs = pd.Series(np.cumsum(total) - total).to_frame("run")
    proved = np.zeros(len(labels), bool)
    for pattern in summed_over.drop_duplicates().to_numpy():
        these = total.copy()
        these[total] = (summed_over.to_numpy() == pattern).all(1)
        for groups in (labels.loc[:, ~pattern], runs, runs.iloc[:, :0]):
            number = groups.assign(_all=0).groupby([*groups, "_all"]).ngroup().to_numpy()
            proved |= these & np.all([is_sum(v, number, ~total) for v in figures], axis=0)
    return proved


def _is_sum(values: Array, group: Array, ordinary: Array) -> Array:
    """True too for a cell with no figure. Withheld parts may make up any shortfall."""

    def summed(weights: Array) -> Array:
        return np.bincount(group, weights * ordinary)[group]

    known = ~np.isnan(values)
    gap = values - summed(np.nan_to_num(values))
    slack = rounding(half_unit(values), summed(known) + 1) + 1e-9 * np.abs(values)
    return ~known | (summed(known) > 0) & (gap >= -slack) & ((gap <= slack) | (summed(~known) > 0))


def _is_nearly_sum(values: Array, group: Array, ordinary: Array) -> Array:
    """A table that lists several levels adds up to its total once for each."""
    times = ratio(np.bincount(group, np.nan_to_num(values) * ordinary)[group], values)
    levels = np.clip(times.round(), 1, 4)
    return _is_sum(values, group, ordinary) | (np.abs(times - levels) <= _NEARLY)
