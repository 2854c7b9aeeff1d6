"""What a profile shows of every place: jobs, products, incomes, commuters and trade abroad."""

from typing import Any

import numpy as np
from scipy import sparse

from filiera.accounts.readers.foreign import REST, WORLD
from filiera.core.arrays import Array, positions, shares, to_array
from filiera.core.folder import Folder
from filiera.report.page.largest import largest, largest_of_sparse
from filiera.report.page.maps import shown_levels
from filiera.report.page.packs import Packs
from filiera.report.view import NOT_COUNTED
from filiera.trade.partners import PartnerTrade
from filiera_schemas.vocabulary import HOW

_PARTNERS = 8


def packs(tables: Folder) -> Packs:
    zones, abroad = tables.zones, PartnerTrade.of(tables, tables.listed_levels[-1])
    commuting = _commuting(tables)
    if has_partners := list(abroad.names) != [WORLD]:
        names = ["Other countries" if name == REST else name for name in abroad.names.values()]
        by_top = np.array([abroad.shares(direction, zones.top) for direction in (0, 1)])
        yield "abroad", {"names": names, "shares": by_top}
    for level in shown_levels(zones):
        codes = zones.codes(level)
        industries, accounts = _industries(tables, level), _accounts(tables, level)
        how = _how_by_product(industries, shares(tables.national.make, 0).T)
        by_product = accounts if level in tables.listed_levels else ("makes", "uses")
        yield f"products/{level}", {key: accounts[key] for key in by_product} | {"how": how}
        yield f"industries/{level}", {key: industries[key] for key in ("jobs", "how")}
        totals = {key: industries[key].sum(1) for key in ("jobs", "value_added")}
        totals |= {key: values.sum(1) for key, values in accounts.items()}
        totals |= {
            str(m): to_array(rows, {"zone": codes}, absent=np.nan)
            for m, rows in tables[f"incomes/{level}"].groupby("measure")
        }
        if len(labour := tables[f"labour/{level}"]):
            labour = labour.assign(unemployed_counted=labour["how"] == "counted")
            totals |= {
                key: to_array(labour, {"zone": codes}, key, absent=np.nan)
                for key in ("employed", "unemployed", "unemployed_counted")
            }
        yield f"totals/{level}", totals
        yield f"commuters/{level}", _commuters(commuting, zones.ancestors(level))
        if has_partners:
            goods = tables["products"]["physical"].to_numpy()
            for scope, chosen in (("all", 1), ("goods", goods)):
                sides = (accounts["exports"] * chosen, accounts["imports"] * chosen)
                partners = [_foreign_partners(abroad, level, *pair) for pair in enumerate(sides)]
                yield f"abroad/{level}/{scope}", partners


def _industries(tables: Folder, level: str) -> dict[str, Array]:
    table = tables[f"industries/{level}"]
    table = table.assign(jobs=table["employment"], how=positions(table["how"], HOW))
    axes = {"zone": tables.zones.codes(level), "industry": tables.industry_list.codes}
    return {key: to_array(table, axes, key) for key in ("jobs", "output", "value_added", "how")}


def _how_by_product(industries: dict[str, Array], mix: Array) -> Array:
    """How the jobs behind most of a product were got: first counted or not, and then which way."""
    kinds = np.arange(len(HOW))[:, None, None]
    made = (industries["output"] * (industries["how"] == kinds)) @ mix
    guessed = np.array([how in NOT_COUNTED for how in HOW])
    estimated = made[guessed].sum(0) > made[~guessed].sum(0)
    return np.where(guessed[:, None, None] == estimated, made, -np.inf).argmax(0)


def _accounts(tables: Folder, level: str) -> dict[str, Array]:
    """By zone and product. Re-exports are left out, so that what is made and used adds up."""
    table = tables[f"accounts/{level}"]
    made, exported = table["flow"] == "output", table["flow"] == "exports"
    foreign = table["source"] == "foreign"
    parts = {
        "makes": made,
        "uses": ~made & ~exported,
        "exports": exported & ~foreign,
        "imports": ~exported & foreign,
    }
    axes = {"zone": tables.zones.codes(level), "product": tables.products}
    cells = table[["zone", "product", "value"]]
    return {key: to_array(cells[rows], axes) for key, rows in parts.items()}


def _commuting(tables: Folder) -> sparse.coo_array:
    table, codes = tables["commuting"], tables.zones.codes(tables.zones.finest)
    ends = tuple(positions(table[end], codes) for end in ("origin", "destination"))
    return sparse.coo_array((table["workers"].to_numpy(), ends), shape=(len(codes),) * 2)


def _commuters(finest: sparse.coo_array, ancestors: Array) -> dict[str, Any]:
    home, work, size = ancestors[finest.row], ancestors[finest.col], ancestors.max() + 1
    away = home != work
    moving = sparse.coo_array((finest.data[away], (home[away], work[away])), shape=(size, size))
    moving.sum_duplicates()
    return {
        "staying": np.bincount(home[~away], finest.data[~away], size),
        "leaving": largest_of_sparse(moving, _PARTNERS),
        "arriving": largest_of_sparse(moving.T, _PARTNERS),
    }


def _foreign_partners(
    abroad: PartnerTrade, level: str, direction: int, traded: Array
) -> dict[str, Any]:
    zones = abroad.zones
    known = min(level, abroad.level, key=zones.levels.index)
    parents, by_zone = zones.ancestors(known, level), abroad.shares(direction, known)
    values = np.concatenate([traded[parents == at] @ part for at, part in enumerate(by_zone)])
    return largest(values, _PARTNERS)
