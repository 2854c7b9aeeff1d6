"""A country given as data frames: one level of zones, and one industry for each product."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from filiera.accounts.allocation import allocate
from filiera.accounts.economy import Economy
from filiera.core.arrays import Array, ratio, shares
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer
from filiera.core.national import National
from filiera.economy.leontief import own_zone_effects, refuse_unproductive
from filiera.national.cells import read_matrix
from filiera.national.classifications import read_classification
from filiera.places.geography import Geography, locate_crossings
from filiera.places.zone_list import read_zones
from filiera.reading.rows import Rows, read_rows
from filiera.trade import intervals
from filiera.trade.market import Market
from filiera.trade.methods import estimate, market_of
from filiera.trade.parameters import Parameters
from filiera.trade.regional_accounts import local_shares
from filiera_schemas.study.economy import AccountSettings
from filiera_schemas.study.table import Table
from filiera_schemas.study.trade import TradeSettings
from filiera_schemas.study.zones import ZoneSettings
from filiera_schemas.vocabulary import GOODS


def _named(name: str, **columns: list[str]) -> Table:
    return Table(file=Path(name), columns=columns, decimal=".")


@dataclass(frozen=True)
class Country:
    """One level of zones and a list of products, to which the other tables are matched."""

    places: Gazetteer
    products: Classification
    km: Array

    @classmethod
    def of(cls, zones: pd.DataFrame, products: pd.DataFrame) -> "Country":
        if not isinstance(zones, pd.DataFrame) or "level" in zones and zones["level"].nunique() > 1:
            raise InputError("zones must be a data frame with the zones of one level.")
        settings = ZoneSettings(levels=["zone"], table=_named("zones"))
        places = read_zones(settings, zones.drop(columns=["level", "parent"], errors="ignore"))
        geography = Geography(places.zones.table.assign(island=""), locate_crossings([], places), 1)
        return cls(
            places, read_classification(_named("products"), "product", products), geography.km()
        )

    @property
    def zones(self) -> list[str]:
        return self.places.zones.codes("zone")

    @property
    def goods(self) -> Array:
        return np.isin(self.products.table["kind"], GOODS)

    def market_of(self, supply: Array, demand: Array) -> Market:
        """From margins by product and zone. Demand is scaled to each product's supply."""
        demand, listing = shares(demand, 1) * supply.sum(1, keepdims=True), self.products.table
        return Market.of(supply.T, demand.T, listing["kind"], listing["nace"])

    def rows(
        self, table: Table, keys: list[str], figures: list[str], given: pd.DataFrame | None = None
    ) -> Rows:
        known = self.places, self.products
        return read_rows(table, keys, figures, known=known, given=given).unique(*keys)

    def cells(self, rows: Rows, item: str, figure: str, *ends: str) -> Array:
        """A figure by product and one or two zones."""
        places = [rows.zone_positions(end, self.places, "zone") for end in ends]
        array = np.zeros((len(self.products.codes), *[len(self.zones)] * len(ends)))
        np.add.at(array, (rows.item_positions(item, self.products), *places), rows.numbers(figure))
        return array

    def market(self, margins: pd.DataFrame) -> Market:
        rows = self.rows(_named("margins"), ["product", "zone"], ["supply", "demand"], margins)
        supply, demand = (
            self.cells(rows, "product", side, "zone") for side in ("supply", "demand")
        )
        for code, made, used in zip(self.products.codes, supply.sum(1), demand.sum(1)):
            if abs(made - used) > 1e-6 * max(made, used):
                raise InputError(
                    f"margins: the supply of {code} adds up to {made:.12g} and its demand to "
                    f"{used:.12g}.\nMake them agree; leave out foreign trade."
                )
        return self.market_of(supply, demand)

    def national(self, cells: pd.DataFrame) -> National:
        industries = replace(self.products, what="industry")
        matrix = read_matrix(_named("national"), self.products, industries, given=cells)
        if any(matrix.column(name) is not None for name in ("imports", "margins", "taxes")):
            raise InputError(
                "national: it should hold uses of domestic output alone.\nLeave out "
                "imports and taxes."
            )
        use, nothing = matrix.block, np.zeros(len(industries.codes))
        output = use.sum(1)
        if (output < 0).any():
            negative = listed(np.array(industries.codes)[output < 0])
            raise InputError(
                f"national: the uses of {negative} add up to less than 0.\nCorrect them."
            )
        refuse_unproductive(ratio(use[:, : len(output)], output), industries.codes)
        return National(
            self.products, industries, np.diag(output), use, 0 * use, 0 * use[0], nothing, nothing
        )

    def activity(self, output: pd.DataFrame) -> Array:
        table = _named("activity", industry=["industry", "sector"])
        rows = self.rows(table, ["zone", "industry"], ["output"], output)
        return self.cells(rows, "industry", "output", "zone").T

    def economy(
        self, national: National, activity: Array, method: str, pull: Mapping[str, float]
    ) -> Economy:
        if (idle := (national.output > 0) & ~activity.any(0)).any():
            raise InputError(
                f"activity: no zone makes {listed(np.array(self.products.codes)[idle])}, which the "
                "national table uses.\nAdd its rows."
            )
        accounts = AccountSettings(method="thesis" if method == "thesis" else "default")
        keys = pd.DataFrame(columns=["series"])
        return allocate(national, self.places.zones, activity, keys, accounts, pull)[0]

    def regionalised(
        self, economy: Economy, settings: TradeSettings, parameters: Parameters
    ) -> tuple[Array, Array]:
        """Flows, and multipliers by zone and product."""
        market = market_of(economy)
        flows = market.net(estimate(market, self.km, settings, parameters, economy=economy)[0])
        count = len(self.products.codes)
        local = local_shares(economy, flows, settings) * economy.domestic[:, :, :-1]
        coefficients = ratio(local[:, :, :count], economy.make.sum(1, keepdims=True))
        return flows, own_zone_effects(coefficients, np.ones((len(local), 1, count)))[:, 0]

    def trade_table(self, flows: Array, error_model: intervals.ErrorModel) -> pd.DataFrame:
        bounds = intervals.flow_bounds(flows, self.goods, error_model)
        return intervals.trade_table(flows, bounds, self.products.codes, self.zones)
