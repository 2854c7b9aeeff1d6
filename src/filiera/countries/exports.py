"""Regions' exports, split between the study's other countries and the rest of the world."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from filiera.accounts.foreign import exports_of, exports_table
from filiera.accounts.foreign_figures import Blocks, sums_by
from filiera.accounts.readers.foreign import REST, WORLD
from filiera.core.arrays import Array, shares, to_array, to_frame
from filiera.core.folder import Tables
from filiera.core.names import fold, parted
from filiera.core.zones import Zones
from filiera.countries.union import Union
from filiera.trade.foreign import DIRECTIONS
from filiera.trade.partner_fit import figures_by_partner, fit_partners, nearness
from filiera.trade.partners import code_by_label, named


def split_exports(
    zones: Zones, union: Union, bilateral: pd.DataFrame, table: pd.DataFrame, rows: pd.DataFrame
) -> Tables:
    """`table` has the finest zones' exports to the world, and `rows` the countries' figures."""
    countries, products = union.economy.zones, union.economy.national.products.codes
    outside, abroad = _outside_shares(bilateral, countries, products)
    names = named([*countries, *([REST] if outside == [WORLD] else outside)])
    exports, level = exports_of(table, zones, products), zones.levels[1]
    inside = rows["partner"].map(fold).isin(code_by_label(named(countries)))
    sold = [pd.DataFrame(columns=["product", "origin", "destination", "value"])]
    regions = zones.at(level)
    places = regions.assign(partner=regions["parent"], weight=regions["population"])
    for code, own in rows.groupby("country"):
        at, leaves = countries.index(str(code)), np.array(zones.members[str(code)])
        if outside == [WORLD]:  # nothing else is known of the partners that the figures name
            own = own[inside[own.index]]
        figures = [one.of_zones(leaves) for one in figures_by_partner(own, zones, products, names)]
        blocks = Blocks.of(zones.ancestors(level)[leaves], figures)
        region = zones.ancestors(level)[leaves][blocks.first]
        between = union.flows[:, at] * (np.arange(len(countries)) != at)
        beyond = np.abs(union.economy.domestic[at, :, -1:]) * abroad[0, at]
        totals = blocks.add_up(exports[leaves, :, 0])
        split = fit_partners(
            totals,
            shares(np.hstack([between, beyond]), 1),
            nearness(regions.iloc[region], places, list(names)),
            [one.of_zones(blocks.first) for one in figures],
            list(names),
        )[:, :, : len(countries)]
        exports[leaves, :, 0] *= np.maximum(1 - split.sum(2), 0)[blocks.of_zone]
        sales = sums_by(region - region.min(), totals[:, :, None] * split)
        axes = {"origin": regions["zone"].iloc[np.unique(region)], "product": products}
        sold.append(to_frame(axes | {"destination": countries}, zeros=False, value=sales))
    yield "work/finest_exports", exports_table(exports, zones, products)
    yield "work/sales_abroad", pd.concat(sold)
    axes = {"direction": DIRECTIONS, "zone": countries, "product": products, "partner": outside}
    yield "work/outside_trade", to_frame(axes, zeros=False, value=abroad)
    yield "work/foreign_figures", rows[~inside].drop(columns="country")


def _outside_shares(
    bilateral: pd.DataFrame, countries: Sequence[str], products: Sequence[str]
) -> tuple[list[str], Array]:
    """The partners outside the study, and their shares by direction, country and product."""
    ends = bilateral[["origin", "destination"]]
    if not (partners := sorted(set(ends.to_numpy().ravel()) - set(countries))):
        return [WORLD], np.ones((2, len(countries), len(products), 1))
    sets = sorted(bilateral["products"].unique())
    member = np.array([np.isin(products, parted(codes)) for codes in sets], float)
    values = []
    for ours, theirs in (("origin", "destination"), ("destination", "origin")):
        rows = bilateral[ends[theirs].isin(partners)]
        given = to_array(rows, {ours: countries, "products": sets, theirs: partners})
        by_product = member.T @ given
        values.append(
            np.where(by_product.any(2, keepdims=True), by_product, given.sum(1, keepdims=True))
        )
    found = shares(np.array(values), 3)
    if (unknown := ~found.any(3, keepdims=True)).any():
        return [*partners, REST], np.concatenate([found, unknown], axis=3)
    return partners, found
