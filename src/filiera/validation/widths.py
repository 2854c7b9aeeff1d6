"""The widths of the intervals, from trials on countries that were left out of the fit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import lcm
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from filiera.core.arrays import Array
from filiera.trade import intervals
from filiera.trade.market import diagonals
from filiera.trade.parameters import Widths
from filiera.validation.trials import Trial

QUANTITIES = (
    "between, goods",
    "between, services",
    "own, goods",
    "own, services",
    "totals, goods",
    "totals, all",
    "multiplier",
)
_TAIL = 0.1
# Errors in a new country go further than a few others suggest. Chosen with the coverage in view.
_STRETCH = {"between": 1.1, "own": 1.1, "totals": 1.2, "multiplier": 1.1}
_LARGEST_LOG_ERROR = 7.0  # the logarithm of a ratio at which a true zero is counted


class Errors(NamedTuple):
    """Truth less estimate in one country, on a quantity's scale."""

    values: Array
    at: Array  # where each lies among the quantity's `POINTS`
    common: float


def errors_of(trial: Trial) -> dict[str, Errors]:
    with np.errstate(divide="ignore", invalid="ignore"):
        return {quantity: errors for quantity, errors in _errors(trial) if len(errors.values)}


def _errors(trial: Trial) -> Iterator[tuple[str, Errors]]:
    flows, truth, goods = trial.flows, trial.benchmark.flows, trial.benchmark.goods
    small, place = intervals.smallness(flows), intervals.position_in_range(diagonals(flows), flows)
    true_place = intervals.position_in_range(diagonals(truth), flows)
    own = intervals.arcsine(true_place) - intervals.arcsine(place)
    for name, chosen in (("goods", goods), ("services", ~goods)):
        cells = trial.notable_between & chosen[:, None, None]
        errors = _errors_where_known(np.log(truth[cells] / flows[cells]), small[cells])
        # Most flows are below their estimate even if the sum is right, so the median would mislead.
        of_sum = np.log(truth[cells].sum() / flows[cells].sum()).clip(
            -_LARGEST_LOG_ERROR, _LARGEST_LOG_ERROR
        )
        yield f"between, {name}", errors._replace(common=float(of_sum))
        cells = diagonals(trial.notable) & chosen[:, None]
        yield f"own, {name}", _errors_where_known(own[cells], place[cells])
    for chosen in (goods, np.ones_like(goods)):
        totals = trial.true_totals(chosen), intervals.totals_of(flows[chosen])
        true, ours = (intervals.local_odds(one, flows[chosen]) for one in totals)
        yield intervals.totals_quantity(goods, chosen), _errors_where_known(true - ours)
    if trial.multipliers is not None and (known := trial.benchmark.multipliers) is not None:
        indirect = np.where(trial.multipliers > 1, trial.multipliers - 1, np.nan)
        yield "multiplier", _errors_where_known(np.log(np.maximum(known - 1, 0) / indirect))


def _errors_where_known(errors: Array, at: Array | float = 0.0) -> Errors:
    known = ~np.isnan(errors)
    values = errors[known].clip(-_LARGEST_LOG_ERROR, _LARGEST_LOG_ERROR)
    common = float(np.median(values)) if len(values) else 0.0
    return Errors(values, np.broadcast_to(at, errors.shape)[known], common)


def widths_of(countries: Iterable[dict[str, Errors]], otherwise: Widths | None = None) -> Widths:
    """A quantity that none of these countries shows is taken from `otherwise`."""
    samples = defaultdict(list)
    for errors in countries:
        for quantity, sample in errors.items():
            samples[quantity].append(sample)
    return {
        q: _common_and_cell_widths(samples[q], q)
        if samples[q]
        else (otherwise or {}).get(q, _assumed_widths(q))
        for q in QUANTITIES
    }


def _points(quantity: str) -> Array:
    return np.array(intervals.POINTS[quantity.partition(",")[0]])


def _assumed_widths(quantity: str) -> dict[str, list[float]]:
    """An assumption: the common part is a factor of 1.6, and the cell's one of 2.7."""
    cell = [1.0] * len(_points(quantity))
    return {"common": [0.5], "below": cell, "above": cell}


def _common_and_cell_widths(samples: list[Errors], quantity: str) -> dict[str, list[float]]:
    """For the common part, Student's t allows for how few countries there are."""
    points, stretch = _points(quantity), _STRETCH[quantity.partition(",")[0]]
    centres = np.array([sample.common for sample in samples])
    common = stretch * stdtrit(len(centres), 1 - _TAIL) * np.sqrt(np.mean(centres**2))
    deviations = [sample.values - centre for sample, centre in zip(samples, centres)]
    nearest = [np.abs(sample.at[:, None] - points).argmin(1) for sample in samples]
    tails = []
    for point in range(len(points)):
        near = [
            deviation[at == point]
            for deviation, at in zip(deviations, nearest)
            if (at == point).any()
        ]
        tails.append([pooled_quantile(near or deviations, tail) for tail in (_TAIL, 1 - _TAIL)])
    below, above = (stretch * np.abs(tails)).round(2).T.tolist()
    return {"common": [round(float(common), 2)], "below": below, "above": above}


def pooled_quantile(parts: list[Array], share: float) -> float:
    """Each part counts equally, whatever its size."""
    whole = lcm(*(part.size for part in parts))  # whole weights break ties exactly
    weights = np.concatenate([np.full(part.size, whole / part.size) for part in parts])
    return float(np.quantile(np.concatenate(parts), share, weights=weights, method="inverted_cdf"))
