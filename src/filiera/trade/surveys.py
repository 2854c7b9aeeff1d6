"""Shipment surveys as one matrix (Anderstig and others, 5.3.1.1 and 6.2 to 6.4)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.balancing import entropy
from filiera.core.arrays import Array, positions, ratio, shares, to_frame
from filiera.core.zones import Zones

_NEARLY_HARD = 1e3  # a sparse survey may be unable to meet another's margins


class Surveyed(NamedTuple):
    level: str
    flows: Array  # product, origin, destination; NaN where unknown
    tonnes_per_value: Array  # by product and pair of top zones, over the product's mean


def through_wholesale(direct: Array, to_wholesale: Array, from_wholesale: Array) -> Array:
    """Producer-to-consumer flows: the mean of tracing shipments forwards and backwards."""
    inward, outward = np.nan_to_num(to_wholesale), np.nan_to_num(from_wholesale)
    return direct + (inward @ shares(outward, -1) + shares(inward, -2) @ outward) / 2


def merge_surveys(cells: pd.DataFrame, zones: Zones, products: list[str]) -> Surveyed:
    """Older surveys take the latest's regional margins; then sample sizes weigh them."""
    level = cells["level"].iloc[0]
    codes, groups = zones.codes(level), zones.ancestors(zones.top, level)
    shape = (len(products), len(codes), len(codes))

    def matrix(rows: pd.DataFrame, figure: str) -> Array:
        axes = {"product": products, "origin": codes, "destination": codes}
        array = np.zeros(shape)
        array[tuple(positions(rows[key], axis) for key, axis in axes.items())] = rows[figure]
        return array

    summed, weight, latest = np.zeros(shape), np.zeros(shape), np.full(shape, np.nan)
    weighed = np.zeros((2, *shape))
    for _, rows in sorted(cells.groupby(["year", "survey"]), key=lambda s: s[0], reverse=True):
        value, tonnes = (
            through_wholesale(*(matrix(rows[rows["leg"] == leg], f) for leg in ("PC", "PW", "WC")))
            for f in ("value", "tonnes")
        )
        for product in np.flatnonzero(np.nansum(value, (1, 2))):
            known, size = ~np.isnan(value[product]), rows["sample_size"].iloc[0]
            if np.isnan(latest[product]).all():
                latest[product] = flows = np.nan_to_num(value[product])
                both = known & (tonnes[product] > 0)
                weighed[:, product] = np.where(both, [flows, tonnes[product]], 0)
            else:
                flows = _normalised(np.nan_to_num(value[product]), latest[product], groups)
            summed[product] += size * flows
            weight[product] += size * known
    values, weights = zones.add_up_flows(weighed, zones.top, level)
    mean = ratio(weights.sum((1, 2)), values.sum((1, 2)))[:, None, None]
    return Surveyed(level, ratio(summed, weight, np.nan), ratio(weights, values * mean, 1))


def _normalised(old: Array, latest: Array, groups: Array) -> Array:
    totals = []
    for axis, ends in enumerate(np.meshgrid(groups, groups, indexing="ij")):
        sums = np.bincount(groups, latest.sum(1 - axis))
        targets = np.where(sums > 0, sums, np.nan)
        totals.append(entropy.grouped([""] * len(sums), ends, targets, _NEARLY_HARD))
    return entropy.solve(old * latest.sum() / old.sum(), totals).cells


def unit_weights(cells: pd.DataFrame, zones: Zones, products: list[str]) -> pd.DataFrame:
    """The pairs of top zones in which a unit of value weighs more or less than on average."""
    if cells.empty:
        return pd.DataFrame()
    axes = {"product": products} | dict.fromkeys(("origin", "destination"), zones.codes(zones.top))
    table = to_frame(axes, relative=merge_surveys(cells, zones, products).tonnes_per_value)
    return table[table["relative"] != 1]
