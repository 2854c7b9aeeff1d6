"""Trade with other countries: each place's partners, and each market's exposed places."""

from typing import Any

import numpy as np

from filiera.accounts.readers.foreign import REST, WORLD
from filiera.core.arrays import Array
from filiera.core.folder import Folder
from filiera.report.brief.words import with_article
from filiera.report.page.largest import largest
from filiera.report.page.maps import shown_levels
from filiera.report.page.packs import Packs
from filiera.report.page.places import accounts_by_product
from filiera.report.page.provenance import exports_fitted
from filiera.report.view import has_countries
from filiera.trade.partners import PartnerTrade

_OTHERS = "Other countries"
_PARTNERS = 8  # kept for each place and product
_COUNTRIES = 12  # of the study's own, likewise
_PRODUCTS = 8  # kept for each place and market


def packs(tables: Folder) -> Packs:
    abroad = PartnerTrade.of(tables, tables.listed_levels[-1])
    has_partners = list(abroad.names) != [WORLD]
    names = {
        code: _OTHERS if name.lower() in (REST, "rest of the world") else name
        for code, name in abroad.names.items()
    }
    if has_partners:
        yield "abroad", {"names": list(names.values())}
    for level in shown_levels(tables.zones):
        accounts = accounts_by_product(tables, level)
        traded = accounts["exports"], accounts["imports"]
        if has_partners:
            for key, chosen in _selections(tables, level).items():
                sides = [
                    _foreign_partners(abroad, level, direction, values, chosen)
                    for direction, values in enumerate(traded)
                ]
                yield f"abroad/{level}/{key}", sides
        if level in tables.listed_levels and (has_partners or has_countries(tables)):
            exports = accounts["exports"][:, :, None] * abroad.shares(0, level)
            yield from _markets(tables, level, names, exports)
        if level in tables.listed_levels[1:] and has_countries(tables):
            yield from _by_country(tables, level)


def _selections(tables: Folder, level: str) -> dict[str, Array]:
    """The products behind each pack. Where trade is listed, each product has its own too."""
    every = np.arange(len(tables.products))
    groups = {"all": every, "goods": every[tables.product_list.goods]}
    singles = {str(at): every[[at]] for at in every if level in tables.listed_levels}
    return groups | singles


def _foreign_partners(
    abroad: PartnerTrade, level: str, direction: int, traded: Array, chosen: Array
) -> dict[str, Any]:
    """A zone below the listed levels has the partners of the one that holds it."""
    zones = abroad.zones
    known = min(level, abroad.level, key=zones.levels.index)
    parents, by_zone = zones.ancestors(known, level), abroad.shares(direction, known)[:, chosen]
    parts = [traded[parents == at][:, chosen] @ part for at, part in enumerate(by_zone)]
    return largest(np.concatenate(parts), _PARTNERS)


def _markets(tables: Folder, level: str, names: dict[str, str], exports: Array) -> Packs:
    """`exports` is by zone, product and partner. The study's own countries are markets too."""
    zones = tables.zones
    markets: list[dict[str, Any]] = [
        {"code": code, "name": name, "named": name not in (_OTHERS, WORLD), "inside": False}
        for code, name in names.items()
    ]
    if has_countries(tables):
        sales = zones.add_up(tables.flows(level), zones.top, level, axis=2).swapaxes(0, 1)
        abroad = zones.ancestors(zones.top, level)[:, None] != np.arange(sales.shape[2])
        exports = np.concatenate([exports, sales * abroad[:, None]], axis=2)
        markets += [
            {"code": code, "name": name, "named": True, "inside": True}
            for code, name in zones.at(zones.top)[["zone", "name"]].to_numpy()
        ]
    if level == tables.listed_levels[-1]:
        totals = exports.sum(0).T
        for market, total in zip(markets, totals):
            said = f"“{_OTHERS}”" if market["name"] == _OTHERS else with_article(market["name"])
            market |= {"products": total, "in_a_sentence": said}
        yield "markets", markets
    by_market = exports.swapaxes(1, 2).reshape(-1, exports.shape[1])
    fitted = np.column_stack([exports_fitted(tables, level, market["code"]) for market in markets])
    yield f"markets/{level}", {"products": largest(by_market, _PRODUCTS), "fitted": fitted}


def _by_country(tables: Folder, level: str) -> Packs:
    """Each zone's sales to other zones and its purchases from them, added up by their country."""
    zones = tables.zones
    between = tables.flows(level) * (1 - np.eye(zones.sizes[level]))
    sides = {
        name: zones.add_up(flows, zones.top, level, axis=2)
        for name, flows in (("sales", between), ("purchases", between.swapaxes(1, 2)))
    }
    for key, chosen in _selections(tables, level).items():
        summed = {name: largest(flows[chosen].sum(0), _COUNTRIES) for name, flows in sides.items()}
        yield f"by_country/{level}/{key}", summed
