"""80 % intervals, from the errors made in countries that were left out of the fit.

An error has a part `common` to the whole country, and a part for the cell, `below` or `above` the
estimate. They are independent, so their squares add up. Each quantity has a scale of its own, on
which no bound is impossible.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from filiera.core.arrays import Array, ratio, to_frame
from filiera.trade.market import diagonals
from filiera.trade.parameters import Widths

# The cell's part is given at these points of `smallness`, and of an own flow's position.
POINTS = {
    "between": (-0.25, 0.5, 1.5),
    "own": (0.25, 0.6, 0.9, 0.98, 1.0),
    "totals": (0,),
    "multiplier": (0,),
}
MEASURES = ["interregional_exports", "interregional_imports", "self_sufficiency"]
_PASSED_ON = 0.5  # of an error in output, to shares and sums, where errors offset; an assumption
_WIDENING_ROUNDS = 6

Bounds = tuple[Array, Array]  # low and high


@dataclass(frozen=True)
class ErrorModel:
    """The sizes of the errors from which one level's intervals are worked out."""

    widths: Widths
    output: Array | None = None  # half the interval of its logarithm, by product and zone
    variance_left: Array | None = None  # the part of each flow's variance that evidence leaves
    limits: tuple[Array, Array] | None = None  # the user's own bounds on flows
    known_below: Array | float = 0.0  # the least that evidence at finer levels leaves each flow

    def half_widths(
        self, quantity: str, at: Array | float = 0.0, more: Array | float = 0.0
    ) -> Array:
        """How far the interval goes down and up, on the quantity's scale."""
        parts, points = self.widths[quantity], POINTS[quantity.partition(",")[0]]
        cell = (np.interp(at, points, parts[side]) for side in ("below", "above"))
        below, above = (np.sqrt(parts["common"][0] ** 2 + c**2 + np.square(more)) for c in cell)
        return np.array([-below, above])


def smallness(flows: Array) -> Array:
    """Powers of ten below the product's mean cell, from -0.5 to 3."""
    relative = ratio(np.abs(flows), np.abs(flows).mean((1, 2), keepdims=True))
    return -np.log10(np.clip(relative, 1e-3, 10**0.5))


def feasible_range(flows: Array) -> tuple[Array, Array]:
    """The least and the most that the margins allow each flow."""
    sales, purchases = flows.sum(2, keepdims=True), flows.sum(1, keepdims=True)
    least = np.maximum(sales + purchases - flows.sum((1, 2), keepdims=True), 0)
    return np.minimum(least, flows), np.maximum(np.minimum(sales, purchases), flows)


def position_in_range(own: Array, flows: Array) -> Array:
    """Where own flows lie between the least and the most possible, from 0 to 1."""
    least, most = map(diagonals, feasible_range(flows))
    return np.clip(ratio(own - least, most - least, 1), 0, 1)


def arcsine(position: Array) -> Array:
    """A scale on which errors are alike at any position, and can reach either end."""
    return np.arcsin(np.sqrt(position))


def flow_bounds(flows: Array, goods: Array, error_model: ErrorModel) -> tuple[Array, Array]:
    least, most = feasible_range(flows)
    bounds = np.empty((2, *flows.shape))
    for group, chosen in (("goods", goods), ("services", ~goods)):
        part = flows[chosen]
        output = (
            np.zeros(part.shape[:2]) if error_model.output is None else error_model.output[chosen]
        )
        left = (
            np.ones(part.shape)
            if error_model.variance_left is None
            else np.sqrt(error_model.variance_left[chosen])
        )
        reach = error_model.half_widths(f"between, {group}", smallness(part), output[:, :, None])
        ends = part * np.exp(reach * left)
        at = position_in_range(diagonals(part), part)
        reach = error_model.half_widths(f"own, {group}", at, _PASSED_ON * output) * diagonals(left)
        floor, ceiling = diagonals(least)[chosen], diagonals(most)[chosen]
        moved = np.sin(np.clip(arcsine(at) + reach, 0, np.pi / 2)) ** 2
        np.einsum("epii->epi", ends)[:] = floor + (ceiling - floor) * moved
        bounds[:, chosen] = ends
    # What a zone surely keeps it cannot sell, nor need buy.
    kept, between = diagonals(bounds[0]), ~np.eye(flows.shape[1], dtype=bool)
    spare = np.minimum((flows.sum(2) - kept)[:, :, None], (flows.sum(1) - kept)[:, None, :])
    most = np.where(between, np.minimum(most, spare), most)
    if error_model.limits:
        least, most = (
            np.maximum(least, error_model.limits[0]),
            np.minimum(most, error_model.limits[1]),
        )
    low, high = np.clip(bounds, np.maximum(least, np.minimum(error_model.known_below, most)), most)
    return np.minimum(low, flows), np.maximum(high, flows)


def nested_bounds(
    flows: Array, error_model: ErrorModel, bounds: Bounds, above: Bounds, parents: Array
) -> Bounds:
    """A finer level's bounds, made to fit those of the flows that they are parts of.

    The finer flows are fitted inside the estimate above, so they share its error: together they
    reach as far down and up as it does, and none of them alone goes beyond it.
    """
    inside = np.eye(above[0].shape[1])[parents]

    def summed(cells: Array) -> Array:
        return inside.T @ cells @ inside

    def spread(blocks: Array) -> Array:
        return blocks[:, parents][:, :, parents]

    (low, high), (least, most) = bounds, feasible_range(flows)
    if error_model.limits:
        least, most = (
            np.maximum(least, error_model.limits[0]),
            np.minimum(most, error_model.limits[1]),
        )
    settled = high - low <= 1e-9 * np.abs(flows)
    least = np.where(settled, low, np.minimum(np.maximum(least, error_model.known_below), low))
    most = np.where(settled, high, np.maximum(most, high))
    kept = ratio(above[0] - summed(least), summed(low - least), 1)
    low = least + (low - least) * spread(kept.clip(0, 1))
    for _ in range(_WIDENING_ROUNDS):  # what one flow has no room for goes to the others
        short, reach = (above[1] - summed(high)).clip(0), (high - flows) * (high < most)
        high = np.minimum(high + reach * spread(ratio(short, summed(reach))), most)
    # A part is the whole less the other parts.
    floor = spread(above[0] - summed(high)) + high
    ceiling = spread(above[1] - summed(low)) + low
    low, high = np.maximum(low, floor), np.minimum(high, ceiling)
    return np.minimum(low, flows), np.maximum(high, flows)


def trade_table(
    flows: Array, bounds: Bounds, products: list[str], zones: list[str]
) -> pd.DataFrame:
    axes = {"product": products, "origin": zones, "destination": zones}
    return to_frame(axes, value=flows, low=bounds[0], high=bounds[1])


def zone_totals(own: Array, sales: Array, purchases: Array) -> Array:
    """The `MEASURES` by zone, from what each buys from itself, sells and buys in all."""
    return np.stack([sales - own, purchases - own, np.clip(ratio(own, purchases), 0, 1)], -2)


def local_odds(totals: Array, flows: Array) -> Array:
    """The logarithm of the odds of trading locally that each of the `MEASURES` stands for."""
    exports, imports, local = totals
    kept = [1 - ratio(exports, flows.sum((0, 2))), 1 - ratio(imports, flows.sum((0, 1))), local]
    return np.asarray(logit(np.clip(kept, 0, 1)))


def totals_of(flows: Array) -> Array:
    return zone_totals(diagonals(flows).sum(0), flows.sum((0, 2)), flows.sum((0, 1)))


def totals_quantity(goods: Array, chosen: Array) -> str:
    return "totals, goods" if goods[chosen].all() else "totals, all"


def total_bounds(
    flows: Array, goods: Array, chosen: Array, error_model: ErrorModel
) -> tuple[Array, Array]:
    """Errors offset in a sum, so totals have widths of their own."""
    part = flows[chosen]
    sales, purchases, totals = part.sum((0, 2)), part.sum((0, 1)), totals_of(part)
    output, left = np.zeros(len(sales)), np.ones(len(sales))
    if error_model.output is not None:
        output = ratio((error_model.output[chosen] * part.sum(2)).sum(0), sales)
    if error_model.variance_left is not None:
        own = np.abs(diagonals(part))
        left = np.sqrt(
            ratio((diagonals(error_model.variance_left)[chosen] * own).sum(0), own.sum(0), 1)
        )
    reach = error_model.half_widths(totals_quantity(goods, chosen), more=_PASSED_ON * output) * left
    kept, local, _ = expit(local_odds(totals, part)[:, None] + reach)
    least, most = (diagonals(bound).sum(0) for bound in feasible_range(part))
    selling, buying = (
        zone_totals(np.clip(own, least, most), sales, purchases)
        for own in (kept * sales, local * purchases)
    )
    ends = np.concatenate([selling[:, :1], buying[:, 1:]], axis=1)
    return np.minimum(ends.min(0), totals), np.maximum(ends.max(0), totals)


def bounds_of_totals(flows: Array, goods: Array, error_model: ErrorModel, bounds: Bounds) -> Array:
    """By end, goods or all products, measure and zone. `bounds` are those of the flows.

    Neither end of a total lies below that of one of its parts: a flow, a product or the goods.
    """
    between, own = ~np.eye(flows.shape[1], dtype=bool), np.array([*map(diagonals, bounds)])
    # By end, exports or imports, product and zone. What is not kept is traded.
    of_products = np.array([flows.sum(2), flows.sum(1)]) - own[::-1, None]
    of_flows = np.array([[(end * between).max(axis) for axis in (2, 1)] for end in bounds])
    of_parts = np.maximum(of_products, of_flows)
    found, least = [], np.zeros((2, 2, flows.shape[1]))
    for chosen in (goods, np.ones_like(goods)):
        ends = np.array(total_bounds(flows, goods, chosen, error_model))
        least = np.maximum(least, of_parts[:, :, chosen].max(2, initial=0))
        traded = np.maximum(ends[:, :2], least)
        traded[0] = np.minimum(traded[0], totals_of(flows[chosen])[:2])
        fewer_local = ratio(traded - ends[:, :2], flows[chosen].sum((0, 1)))[::-1, 1]
        found.append(np.hstack([traded, (ends[:, 2] - fewer_local).clip(0, 1)[:, None]]))
        least = traded
    return np.stack(found, 1)


def totals_table(
    flows: Array, goods: Array, error_model: ErrorModel, bounds: Bounds, zones: list[str]
) -> pd.DataFrame:
    """The totals that people quote."""
    low, high = bounds_of_totals(flows, goods, error_model, bounds)
    value = np.array([totals_of(flows[goods]), totals_of(flows)])
    axes = {"products": ["goods", "all"], "measure": MEASURES, "zone": zones}
    return to_frame(axes, value=value, low=np.minimum(low, value), high=np.maximum(high, value))


def multiplier_bounds(multipliers: Array, error_model: ErrorModel) -> tuple[Array, Array]:
    """By zone and product. Only the part above 1 is uncertain."""
    output = (
        np.zeros(len(multipliers)) if error_model.output is None else error_model.output.mean(0)
    )
    reach = error_model.half_widths("multiplier", more=_PASSED_ON * output[:, None])
    low, high = multipliers + np.maximum(multipliers - 1, 0) * np.expm1(reach)
    return low, high
