"""Several countries' tables as one economy, in which their trade with each other is internal."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from filiera.accounts.economy import Economy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array
from filiera.core.names import parted
from filiera.core.national import National

_ROUNDS = 50
_MUCH_LOST = 0.02  # of all the bilateral trade


@dataclass(frozen=True)
class Union:
    economy: Economy  # its top zones are the countries
    flows: Array  # product, origin, destination; a country's use of its own output is included


def unite(countries: dict[str, National], bilateral: pd.DataFrame) -> Union:
    """Every user of a product in a country takes the same share of its imports from the others."""
    tables = list(countries.values())
    own = np.array([country.domestic[:, :-1].sum(1) for country in tables]).T
    exports = np.array([country.domestic[:, -1] for country in tables]).T
    imports = np.array([country.imported[:, :-1].sum(1) for country in tables]).T
    # Where falling stocks exceed all use at home, there is no market to join to the others'.
    room = [np.maximum(side, 0) * (own >= 0) for side in (exports, imports)]
    between = within_margins(bilateral, tables[0].products.codes, list(countries), *room)
    nations = {
        code: _with_partners_inside(country, between[:, at].sum(1), between[:, :, at].sum(1))
        for at, (code, country) in enumerate(countries.items())
    }
    whole = National.sum_of(nations)
    parts = (
        np.array([getattr(nation, part) for nation in nations.values()])
        for part in ("make", "domestic", "imported")
    )
    flows = between + own[:, :, None] * np.eye(len(tables))
    return Union(Economy(whole, list(countries), *parts), flows)


def within_margins(
    bilateral: pd.DataFrame,
    products: Sequence[str],
    countries: Sequence[str],
    exports: Array,
    imports: Array,
) -> Array:
    """The bilateral figures by product and pair, as far as the national tables have room for them.

    A figure for several products is shared by what the seller exports and the buyer imports.
    """
    bilateral = bilateral[bilateral[["origin", "destination"]].isin(countries).all(axis=1)]
    sets = sorted(bilateral["products"].unique())
    given = to_array(bilateral, {"products": sets, "origin": countries, "destination": countries})
    member = np.array([np.isin(products, parted(codes)) for codes in sets], float)
    ledger.record("Products with no bilateral figures, traded only outside", ~member.any(0))
    flows = ratio(exports, exports.sum(1, keepdims=True))[:, :, None] * imports[:, None, :]
    for _ in range(_ROUNDS):
        flows *= np.tensordot(member.T, ratio(given, np.tensordot(member, flows, 1)), 1)
        flows *= np.minimum(ratio(exports, flows.sum(2), 1), 1)[:, :, None]
        flows *= np.minimum(ratio(imports, flows.sum(1), 1), 1)[:, None, :]
    lost = (given - np.tensordot(member, flows, 1)).round(6)
    ledger.record(
        "Bilateral trade left out, as it exceeds a national table's exports or imports",
        lost,
        warning=bool(lost.sum() > _MUCH_LOST * given.sum()),
    )
    return flows


def _with_partners_inside(country: National, sold: Array, bought: Array) -> National:
    """What it buys from the others becomes domestic, and what it sells them is no export."""
    from_partners = country.imported * ratio(bought, country.imported[:, :-1].sum(1))[:, None]
    from_partners[:, -1] = 0
    domestic = country.domestic + from_partners
    domestic[:, -1] -= sold
    return replace(country, domestic=domestic, imported=country.imported - from_partners)
