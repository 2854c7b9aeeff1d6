"""Biproportional fitting: RAS, and GRAS (Junius and Oosterhaven 2003) for negative cells."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from filiera.balancing.acceleration import accelerate
from filiera.balancing.passes import extremes, meet_rows, write_scaled
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError, NotConverged, listed

TOLERANCE = 1e-12  # summed absolute miss over the total
_LARGE = 10**6  # cells; memory then sets the pace, so a start in single precision pays
_SINGLE_TOLERANCE = 7e-7  # what that start can reach
_OVER_RELAXATION = 1.7  # a plain round falls short, and any value below 2 is stable
Labels = tuple[Sequence[object], Sequence[object]]


def balance(
    seed: ArrayLike,
    row_totals: ArrayLike,
    column_totals: ArrayLike,
    *,
    rescale: bool = False,
    tolerance: float = TOLERANCE,
) -> Array:
    """Scale the rows and columns of `seed` until they meet the totals.

    Zeros stay zero, and negative cells are scaled inversely (GRAS). With `rescale`, column
    totals are first scaled to the sum of the row totals. `tolerance` is the summed absolute
    miss over the total. The totals of a data frame are matched by label, if they have labels.
    Raises `InputError` if there is no solution; an unconverged matrix is never returned.
    """
    if not (isinstance(tolerance, Real) and 0 < tolerance < 1):
        raise InputError(f"The tolerance is {tolerance!r}. Give a number between 0 and 1.")
    if isinstance(seed, pd.DataFrame):
        row_totals, column_totals = (
            _aligned(row_totals, seed.index),
            _aligned(column_totals, seed.columns),
        )
    try:
        matrix, rows, columns = (np.asarray(a, float) for a in (seed, row_totals, column_totals))
    except (TypeError, ValueError) as error:
        raise InputError(f"The seed and the totals must hold only numbers: {error}.") from None
    if matrix.ndim != 2 or (rows.shape, columns.shape) != (matrix.shape[:1], matrix.shape[1:]):
        raise InputError(
            f"A seed of shape {matrix.shape} does not go with row totals of shape {rows.shape} "
            f"and column totals of shape {columns.shape}. Give one total a row and one a column."
        )
    least, greatest = extremes(matrix)
    for name, array, checked in (
        ("seed", matrix, [least, greatest]),
        ("row totals", rows, rows),
        ("column totals", columns, columns),
    ):
        if not np.isfinite(checked).all():
            place = np.argwhere(~np.isfinite(array))[0].tolist()
            raise InputError(f"Position {place} of the {name} is not a finite number. Fill it in.")
    gap = abs(rows.sum() - columns.sum())
    if gap > 1e-9 * np.abs(rows).sum() and not (rescale and rows.sum() * columns.sum() > 0):
        raise InputError(
            f"The row totals add up to {rows.sum():.12g} and the column totals to "
            f"{columns.sum():.12g}. Make them agree, or pass rescale=True."
        )
    if rescale:
        columns = columns * ratio(rows.sum(), columns.sum(), 1)
    return fit(matrix, rows, columns, tolerance=tolerance, least=least)


def _aligned(totals: Any, labels: pd.Index) -> Any:
    """Labelled totals go with the seed's labels, in whatever order they come."""
    if isinstance(totals, Mapping):
        totals = pd.Series(totals)
    if not isinstance(totals, pd.Series) or totals.index.equals(labels):
        return totals
    if totals.index.is_unique and labels.is_unique and set(totals.index) == set(labels):
        return totals.reindex(labels)
    if isinstance(totals.index, pd.RangeIndex) and totals.index.equals(pd.RangeIndex(len(totals))):
        return totals  # pandas numbered them, not the user
    raise InputError(
        f"The seed has {listed(labels)} but the totals {listed(totals.index)}. "
        "Give both the same labels, each once."
    )


def fit(
    seed: Array,
    rows: Array,
    columns: Array,
    labels: Labels | None = None,
    tolerance: float = TOLERANCE,
    least: float | None = None,
) -> Array:
    """`balance` for arrays that are known to be sound. Errors name rows by `labels`.

    `least` is the seed's least cell, if the caller has it.
    """
    seed, names = np.asarray(seed, float), labels or (range(len(rows)), range(len(columns)))
    columns = columns + (rows.sum() - columns.sum()) * ratio(abs(columns), abs(columns).sum())
    least = seed.min(initial=np.inf) if least is None else least
    if least < 0:
        return _gras(seed, rows, columns, names, tolerance)
    for most_steps in (300, 3000, 30000):
        if not (seed.size and least > 0 and rows.min() > 0 and columns.min() > 0):
            _refuse_unreachable(seed, None, rows, columns, names)
        fitted, row_scale, miss = _ras(seed, rows, columns, tolerance, most_steps)
        if miss <= tolerance:
            return fitted
        seed = _without_forced_zeros(seed, rows, columns, row_scale, names)
    raise _not_converged(miss)


def _ras(
    seed: Array, rows: Array, columns: Array, tolerance: float, most_steps: int
) -> tuple[Array, Array, float]:
    """The best matrix found, its row scales and its miss."""
    wanted, total = columns > 0, rows.sum() or 1.0
    fitted = np.empty_like(seed)

    def solve(
        matrix: Array, start: Array, tolerance: float, most_steps: int, relaxation: float = 1.0
    ) -> tuple[Array, Array]:
        def step(logs: Array, _: Array) -> tuple[Array, Array]:
            sums = meet_rows(matrix, rows, np.exp(logs[0]) * wanted)
            miss = np.abs(sums - columns).sum()[None] / total
            return logs + relaxation * np.log(ratio(columns, sums, 1)), miss

        return accelerate(step, start, np.sqrt(columns / total)[None], tolerance, most_steps)

    logs = np.log(np.where(wanted, columns / total, 1.0))[None]
    if seed.size >= _LARGE:
        # The copy borrows the result's memory: fresh memory costs several rounds.
        cells = fitted.ravel("K").view(np.float32)[: seed.size]
        single = cells.reshape(seed.shape, order="F" if fitted.flags.f_contiguous else "C")
        with np.errstate(all="ignore"):
            single[:] = seed
            logs, miss = solve(
                single, logs, max(_SINGLE_TOLERANCE, 0.9 * tolerance), 40, _OVER_RELAXATION
            )
        if miss[0] <= tolerance:
            row_scale, sums = write_scaled(seed, rows, np.exp(logs[0]) * wanted, fitted)
            if (exact := np.abs(sums - columns).sum() / total) <= tolerance:
                return fitted, row_scale, exact
    logs, miss = solve(seed, logs, tolerance, most_steps)
    with np.errstate(all="ignore"):  # scales that have run away come with a miss that says so
        row_scale, _ = write_scaled(seed, rows, np.exp(logs[0]) * wanted, fitted)
    return fitted, row_scale, float(miss[0])


def _gras(seed: Array, rows: Array, columns: Array, names: Labels, tolerance: float) -> Array:
    positive, negative = np.maximum(seed, 0), np.maximum(-seed, 0)
    # A line of one sign with a zero total must vanish, and may leave others of one sign.
    while True:
        before = np.count_nonzero(positive) + np.count_nonzero(negative)
        for totals, plus, minus in ((rows, positive, negative), (columns, positive.T, negative.T)):
            vanishing = (totals == 0) & ~(plus.any(1) & minus.any(1))
            plus[vanishing] = minus[vanishing] = 0
        if before == np.count_nonzero(positive) + np.count_nonzero(negative):
            break
    _refuse_unreachable(positive, negative, rows, columns, names)
    total = max(np.abs(rows).sum(), np.abs(columns).sum()) or np.abs(seed).sum()

    def row_scale(scale: Array) -> Array:
        return _root(positive @ scale, negative @ (1 / scale), rows)

    def step(logs: Array, _: Array) -> tuple[Array, Array]:
        scale = np.exp(logs[0])
        across = row_scale(scale)
        plus, minus = across @ positive, (1 / across) @ negative
        miss = np.abs(plus * scale - minus / scale - columns).sum() / total
        return np.log(_root(plus, minus, columns))[None], miss[None]

    weights = np.sqrt(np.abs(seed).sum(0) / np.abs(seed).sum())[None]
    logs, miss = accelerate(step, np.zeros_like(weights), weights, tolerance, 5000)
    if miss[0] > tolerance:
        raise _not_converged(miss[0])
    factors = np.outer(row_scale(np.exp(logs[0])), np.exp(logs[0]))
    return positive * factors - negative / factors


def _root(plus: Array, minus: Array, totals: Array) -> Array:
    """The positive x with plus * x - minus / x = total, in the form that does not cancel."""
    spread = np.sqrt(totals**2 + 4 * plus * minus)
    return np.where(
        totals >= 0, ratio(totals + spread, 2 * plus, 1), ratio(2 * minus, spread - totals, 1)
    )


def _refuse_unreachable(
    positive: Array, negative: Array | None, rows: Array, columns: Array, names: Labels
) -> None:
    if negative is None:
        reach = (positive @ (columns > 0).astype(float), (rows > 0).astype(float) @ positive)
        negative_sums = (np.zeros(len(rows)), np.zeros(len(columns)))
    else:
        reach, negative_sums = (
            (positive.sum(1), positive.sum(0)),
            (negative.sum(1), negative.sum(0)),
        )
    lines = zip(("rows", "columns"), (rows, columns), reach, negative_sums, names)
    for line, totals, plus, minus, labels in lines:
        stuck = np.flatnonzero((totals > 0) & (plus == 0) | (totals < 0) & (minus == 0))
        if len(stuck):
            raise InputError(
                f"These zeros allow no solution: {line} "
                f"{listed(labels[i] for i in stuck.tolist())} have "
                "no usable cell with the sign of their total. Correct the totals or the seed."
            )


def _without_forced_zeros(
    seed: Array, rows: Array, columns: Array, row_scale: Array, names: Labels
) -> Array:
    """Test Hall's condition on the rows whose factors run away: refuse, or clear what must go."""
    matrix, growth = seed * 1.0, np.ones(len(rows))
    for _ in range(200):  # plain rounds, in which a row that cannot be met keeps growing
        matrix *= ratio(columns, matrix.sum(0))
        growth = ratio(rows, matrix.sum(1))
        matrix *= growth[:, None]
    support, cleared = (seed > 0) & (columns > 0), seed.copy()
    for runaway in (growth, row_scale, ratio(row_scale * seed.sum(1), rows)):
        order = np.argsort(-runaway, kind="stable")
        order = order[rows[order] > 0]
        reached = np.logical_or.accumulate(support[order], axis=0)
        needed, room = np.cumsum(rows[order]), reached @ columns
        slack = (room - needed) / rows.sum()
        if slack[worst := int(slack.argmin())] < -TOLERANCE:
            short = listed(names[0][i] for i in sorted(order[: worst + 1]))
            open_to_them = listed(names[1][j] for j in np.flatnonzero(reached[worst]).tolist())
            raise InputError(
                f"These zeros allow no solution: rows {short} need {needed[worst]:.12g}, but reach "
                f"only columns {open_to_them}, which take {room[worst]:.12g}. "
                "Correct the totals, or fill in a zero."
            )
        for tight in np.flatnonzero(slack < TOLERANCE / 4):
            cleared[np.ix_(order[tight + 1 :], reached[tight])] = 0
    return cleared


def _not_converged(miss: float) -> NotConverged:
    return NotConverged(
        f"Balancing did not converge: {miss:.3g} of the total is still misplaced. "
        "The zeros and signs of the seed allow no solution. Correct the totals or the seed."
    )
