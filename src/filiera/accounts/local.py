"""The accounts of the zones of any level (Zhang 2015, Table 2-8)."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from filiera.accounts.allocation import drawn_down_where_used
from filiera.accounts.economy import Economy
from filiera.core.arrays import Array, ratio, shares, to_array, to_frame
from filiera.core.zones import Zones
from filiera_schemas.vocabulary import FINAL_USES, USES


@dataclass(frozen=True)
class Accounts:
    output: Array  # zone, product
    domestic: Array  # zone, product, use (intermediate first, exports last)
    foreign: Array  # likewise

    @property
    def own_exports(self) -> Array:
        """Of the zone's own output."""
        return self.domestic[:, :, -1]

    @property
    def supply(self) -> Array:
        return self.output - self.own_exports

    @property
    def demand(self) -> Array:
        return self.domestic[:, :, :-1].sum(2)

    @property
    def exports(self) -> Array:
        """Re-exports included."""
        return self.own_exports + self.foreign[:, :, -1]

    @property
    def imports(self) -> Array:
        return self.foreign.sum(2)

    @property
    def imports_for_home_use(self) -> Array:
        """Without those that are exported again."""
        return self.foreign[:, :, :-1].sum(2)

    def added_up(self, zones: Zones, level: str) -> "Accounts":
        return Accounts(*(zones.add_up(getattr(self, f.name), level) for f in fields(self)))

    def to_frame(self, zones: list[str], products: list[str]) -> pd.DataFrame:
        """Cells that are zero get no row, except for output.

        The keys are categories: as text they would take seven times the memory of the values.
        """
        flows, sources = ["output", *USES], ["domestic", "foreign"]
        parts = []
        for values, first_flow, source in (
            (self.output[:, :, None], 0, 0),
            (self.domestic, 1, 0),
            (self.foreign, 1, 1),
        ):
            kept = (values != 0) | (first_flow == 0)
            places: tuple[Array, ...] = np.indices(values.shape, np.int32, sparse=True)
            zone, product, flow = (np.broadcast_to(place, values.shape)[kept] for place in places)
            columns = {
                "zone": pd.Categorical.from_codes(zone, zones),
                "product": pd.Categorical.from_codes(product, products),
                "flow": pd.Categorical.from_codes(flow + first_flow, flows),
                "source": pd.Categorical.from_codes(np.full(len(zone), source, np.int8), sources),
            }
            parts.append(pd.DataFrame(columns | {"value": values[kept]}, copy=False))
        return pd.concat(parts, ignore_index=True)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, zones: list[str], products: list[str]) -> "Accounts":
        flows, sources = ["output", *USES], ["domestic", "foreign"]
        cells = to_array(
            frame, {"source": sources, "zone": zones, "product": products, "flow": flows}
        )
        return cls(cells[0, :, :, 0], cells[0, :, :, 1:], cells[1, :, :, 1:])


def by_use(cells: Array) -> Array:
    """Add up the industries on the last axis into intermediate use."""
    count = cells.shape[-1] - len(FINAL_USES)
    return np.concatenate([cells[..., :count].sum(-1, keepdims=True), cells[..., count:]], axis=-1)


def finest_accounts(
    economy: Economy, zones: Zones, weights: Array, methods: list[str], visitors: Array
) -> Accounts:
    """Share each top zone's tables among its finest zones, by `weights` (zone, user).

    `methods` are by top zone. What `visitors` spend, by finest zone and product, stays where it is;
    households' weights share out the rest.
    """
    households = FINAL_USES.index("households")
    count = economy.make.shape[2]
    people = zones.people
    parts = []
    for top, code in enumerate(economy.zones):
        own = weights[zones.members[code]]
        output = own[:, :count] @ economy.make[top].T
        follows = shares(np.where(output.any(0), output, people[zones.members[code], None]))
        key = np.where(own[:, count:].any(0), own[:, None, count:], follows[:, :, None])
        bought = (economy.domestic[top] + economy.imported[top])[:, count + households]
        guests = visitors[zones.members[code]]
        theirs = ratio(guests, np.maximum(bought, guests.sum(0)))
        key[:, :, households] = key[:, :, households] * (1 - theirs.sum(0)) + theirs
        domestic, foreign = (
            np.dstack([own[:, :count] @ use[:, :count].T, key * use[:, count:]])
            for use in (economy.domestic[top], economy.imported[top])
        )
        if economy.finest_exports is not None:
            exported = np.moveaxis(economy.finest_exports[zones.members[code]], 2, 0)
            for cells, given in zip((domestic, foreign), exported):
                whole = cells[:, :, -1].sum(0)
                cells[:, :, -1] = np.where(given.any(0), shares(given) * whole, cells[:, :, -1])
        if methods[top] == "default":
            domestic = drawn_down_where_used(domestic, by_use(economy.domestic[top]), 1)
        parts.append((output, domestic, foreign))
    return Accounts(*map(np.concatenate, zip(*parts)))


def every_level(
    economy: Economy,
    zones: Zones,
    weights: pd.DataFrame,
    employment: pd.DataFrame,
    methods: list[str],
    visitors: Array,
) -> Iterator[dict[str, pd.DataFrame]]:
    """Each level's accounts, industries and margins, from the top down."""
    national, top = economy.national, zones.ancestors(zones.top)
    within = to_array(weights, {"zone": zones.codes(zones.finest), "user": national.users})
    finest = finest_accounts(economy, zones, within, methods, visitors)
    by_industry = {"output": economy.make.sum(1), "value_added": economy.value_added}
    for level in zones.levels:
        codes = zones.codes(level)
        accounts = finest if level == zones.finest else finest.added_up(zones, level)
        industries = to_frame(
            {"zone": codes, "industry": national.industries.codes},
            zeros=True,
            **{
                n: zones.add_up(within[:, : v.shape[1]] * v[top], level)
                for n, v in by_industry.items()
            },
        )
        margins = to_frame(
            {"zone": codes, "product": national.products.codes},
            supply=accounts.supply,
            demand=accounts.demand,
            exports=accounts.exports,
            imports=accounts.imports,
        )
        yield {
            "accounts": accounts.to_frame(codes, national.products.codes),
            "industries": industries.merge(employment.drop(columns="level")),
            "margins": margins,
        }
