"""The step that gives every zone its foreign partners."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.accounts.foreign_figures import Blocks, Figures, sums_by
from filiera.accounts.readers.foreign import REST, WORLD
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array
from filiera.core.build import Build
from filiera.core.folder import Folder, Tables
from filiera.core.names import fold, parted
from filiera.trade.foreign import DIRECTIONS
from filiera.trade.partner_fit import figures_by_partner, fit_partners, nearness
from filiera.trade.partners import PartnerTrade, named, partner_names


class _Known(NamedTuple):
    """What is known of the partners before any zone's own figures."""

    names: dict[str, str]
    shares: Array | None  # by direction, top zone, product and partner


def share_partners(build: Build, level: str) -> Tables:
    """At the finest level that is listed, and at the top."""
    trade, estimated = partner_trade(build.tables, level), build.tables["work/foreign_trade"]
    yield f"foreign_trade/{level}", trade.to_frame(level)
    if partner_names(build.tables) and (estimated["partner"] != WORLD).any():
        ledger.state(
            f"foreign_trade has the partners of `evidence`, and foreign_trade/{level} those of "
            "`freight`, which scenarios use"
        )
        yield "foreign_trade", estimated
    else:
        yield "foreign_trade", trade.to_frame(build.zones.top)


def partner_trade(tables: Folder, level: str, *, by_distance: bool = True) -> PartnerTrade:
    """With `by_distance`, a zone trades more with near partners, if they have places."""
    zones, products, rows = tables.zones, tables.products, tables["work/foreign_figures"]
    known, base = _known(tables, rows), zones.finest if len(rows) else level
    partners, margins = list(known.names), tables[f"work/margins/{base}"]
    at_level, top = zones.ancestors(level, base), zones.ancestors(zones.top, base)
    near = np.ones((len(zones.at(level)), len(partners)))
    if by_distance and partner_names(tables):
        near = nearness(zones.at(level), tables["work/partner_places"], partners)
    country = tables.national.country_of(top)
    of_rows = country[[zones.members[parted(names)[0]][0] for names in rows["zones"]]]
    axes = {"zone": zones.codes(base), "product": products}
    values = np.zeros((2, len(near), len(products), len(partners)))
    for way, direction in enumerate(DIRECTIONS):
        traded = to_array(margins, axes, f"{direction}s")
        for at in np.unique(country):
            leaves = np.flatnonzero(country == at)
            own = rows[(of_rows == at) & (rows["direction"] == direction)]
            figures = figures_by_partner(own, zones, products, known.names)
            blocks = Blocks.of(at_level[leaves], [one.of_zones(leaves) for one in figures])
            first, totals = leaves[blocks.first], blocks.add_up(traded[leaves])
            figures, listed = [one.of_zones(first) for one in figures], at_level[first]
            if known.shares is None:
                usual = _observed_shares(figures, np.abs(totals), partners)[None]
            else:
                usual = known.shares[way, top[first]]
            fitted = fit_partners(totals, usual, near[listed], figures, partners, imports=way == 1)
            values[way, np.unique(listed)] = sums_by(listed - listed[0], totals[..., None] * fitted)
    return PartnerTrade(zones, level, products, known.names, values)


def _known(tables: Folder, rows: pd.DataFrame) -> _Known:
    """From the first of `freight.partners`, `evidence.partners` and `bilateral` that is given."""
    tops = tables.zones.codes(tables.zones.top)
    if names := partner_names(tables):
        axes = {"scope": DIRECTIONS, "product": tables.products, "partner": names}
        national = to_array(tables["work/partner_trade"], axes, "share")
        return _Known(names, np.repeat(national[:, None], len(tops), axis=1))
    for name in ("work/foreign_trade", "work/outside_trade"):
        if (table := tables.get(name)) is not None and (table["partner"] != WORLD).any():
            names = named(sorted(table["partner"].unique()))
            axes = {"direction": DIRECTIONS, "zone": tops, "product": tables.products}
            return _Known(names, shares(np.abs(to_array(table, axes | {"partner": names})), 3))
    given = {*rows["partner"].groupby(rows["partner"].map(fold)).first()} - {WORLD}
    return _Known(named(sorted({*given, REST if given else WORLD})), None)


def _observed_shares(figures: list[Figures], totals: Array, partners: list[str]) -> Array:
    """With nothing else known, a partner has the share of a sector that it has where observed."""
    found = np.zeros((totals.shape[1], len(partners)))
    for one in figures:
        traded = one.sums(totals[:, one.products].sum(1)).sum()
        found[one.products, partners.index(one.partner)] = ratio(one.values.sum(), traded)
    found[:, partners.index(REST if REST in partners else WORLD)] += np.maximum(1 - found.sum(1), 0)
    return shares(found, 1)
