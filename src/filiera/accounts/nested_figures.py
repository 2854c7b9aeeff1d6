"""Ratios that meet figures for sets of zones and industries, which may lie inside one another."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from filiera.core.arrays import Array, ratio


class Figure(NamedTuple):
    source: int
    cells: Array  # positions
    total: float  # of their weights times their ratios


def scaled(pattern: Array, weights: Array, mean: float) -> Array:
    """In the same proportions, with that weighted mean."""
    return pattern * mean / np.average(pattern, weights=weights)


def meet_in_turn(
    figures: Iterable[Figure],
    weights: Array,
    start: Array | None = None,
    scale: Callable[[Array, Array, float], Array] = scaled,
) -> Array:
    """Each cell's ratio, or NaN if no figure covers it. A source keeps the pattern that earlier
    ones left. Inside a source the smaller sets come first, and a larger one's rest goes to the
    cells that they leave."""
    ratios = np.full(len(weights), np.nan) if start is None else start.copy()
    set_by = np.full(len(weights), -1)
    for source, cells, total in sorted(figures, key=lambda one: (one.source, len(one.cells))):
        held = set_by[cells] == source
        rest = total - weights[cells[held]] @ ratios[cells[held]]
        if rest >= 0 and weights[cells[~held]].any():
            cells, total = cells[~held], rest
        weight, known = weights[cells], ~np.isnan(ratios[cells])
        usual = ratio(weight[known] @ ratios[cells[known]], weight[known].sum())
        mean = float(ratio(total, weight.sum()))
        pattern = np.where(known, ratios[cells], usual)
        ratios[cells] = scale(pattern, weight, mean) if usual > 0 else mean
        set_by[cells] = source
    return ratios
