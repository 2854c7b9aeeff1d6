"""Which places and products sell to a market that raises its duty, beside what they lose."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, ratio, to_array
from filiera.core.names import fold
from filiera.core.words import capital, joined
from filiera.report.brief.economy import Effects
from filiera.report.brief.parts import Section, Table, column
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import SMALLEST, level_name, number, plural, with_article
from filiera.scenarios.shocks import tariff
from filiera.trade.partners import PartnerTrade, code_by_label
from filiera_schemas.study.price_shocks import TariffShock

_PRODUCTS = 12
_LISTED = 10  # places of the finer levels, in a document
_NAMED = 3  # in a sentence


def exposure(effects: Effects) -> Iterator[Section]:
    """For duties on exports to markets outside the study."""
    shocks = effects.result.scenario.shocks
    if duties := [duty for duty in tariff.KIND.among(shocks) if duty.flow == "exports"]:
        found = _Exposure(effects, duties)
        if found.sales.sum() >= SMALLEST:
            yield from found.sections()


@dataclass(frozen=True)
class _Exposure:
    effects: Effects
    duties: list[TariffShock]

    @property
    def result(self) -> ScenarioResult:
        return self.effects.result

    @cached_property
    def _trade(self) -> PartnerTrade:
        tables = self.result.tables
        listed = [level for level in tables.zones.levels if f"foreign_trade/{level}" in tables]
        return PartnerTrade.of(tables, listed[-1])

    def _partners(self, duty: TariffShock) -> Array:
        """By partner outside the study: whether it levies the duty."""
        if not duty.partners:
            return np.ones(len(self._trade.names), bool)
        known = code_by_label(self._trade.names)
        return self._trade.select([name for name in duty.partners if fold(name) in known])

    @cached_property
    def _levying(self) -> list[str]:
        levies = np.any([self._partners(duty) for duty in self.duties], axis=0)
        return [code for code, chosen in zip(self._trade.names, levies) if chosen]

    @property
    def market(self) -> str:
        if len(self._levying) == len(self._trade.names):
            return "the rest of the world"
        return joined((with_article(self._trade.names[code]) for code in self._levying), 4)

    def _accounts(self, flow: str) -> Array:
        """By zone and product, in the scenario's money. Re-exports are not among them."""
        trade = self._trade
        table = self.result.tables[f"accounts/{trade.level}"]
        rows = table[(table["flow"] == flow) & (table["source"] == "domestic")]
        axes = {"zone": trade.zones.codes(trade.level), "product": trade.products}
        return self.result.deflator * to_array(rows, axes)

    @cached_property
    def output(self) -> Array:
        return self._accounts("output")

    @cached_property
    def sales(self) -> Array:
        """By zone and product: the base year's exports on which a duty falls."""
        tables, level = self.result.tables, self._trade.level
        shares = self._trade.shares(0, level)
        dutiable = np.zeros(shares.shape)
        for duty in self.duties:
            goods = self.result.dutiable(duty)
            sellers = np.outer(tables.places.cover(duty.zones, level), goods)
            dutiable = np.maximum(dutiable, sellers[:, :, None] * self._partners(duty))
        return self._accounts("exports") * (shares * dutiable).sum(2)

    def sections(self) -> Iterator[Section]:
        levels = self.result.tables.zones.levels
        known = levels[: levels.index(self._trade.level) + 1]
        tables = [self._places(level) for level in self.result.levels if level in known]
        text = [self._in_words(table, plural(str(table.level))) for table in tables]
        yield Section("exposure", f"The places that sell to {self.market}", text, tables)
        products = self._products()
        title = f"The products that are sold to {self.market}"
        yield Section("exposed-products", title, [self._in_words(products, "products")], [products])

    def _in_words(self, table: Table, what: str) -> str:
        names = [self.result.with_country(zone) for zone in table.zones[:_NAMED]]
        shares = zip(names or table.names[:_NAMED], table.columns[0].values)
        most = joined(f"{name} ({number(share)}%)" for name, share in shares if share)
        return f"The {what} that sell the largest share of their output there are {most}."

    def _exposed(self, sales: Array, output: Array, codes: list[str]) -> pd.DataFrame:
        table = pd.DataFrame({"sales": sales, "output": output}, codes)
        table["share"] = 100 * ratio(sales, output)
        return table.sort_values("share", ascending=False, kind="stable")

    @property
    def _sales_heading(self) -> str:
        return f"Sales there in {self.result.study_year}"

    @property
    def _note(self) -> str:
        whole = 100 * self.sales.sum() / self.output.sum()
        return (
            f"Sales are the exports of {self.result.study_year} to {self.market} on which the "
            f"duty falls, without re-exports. They are {number(whole)}% of all output."
        )

    def _places(self, level: str) -> Table:
        result, zones = self.result, self.result.tables.zones
        sales, output = (
            zones.add_up(values.sum(1), level, self._trade.level)
            for values in (self.sales, self.output)
        )
        rows = self._exposed(sales, output, zones.codes(level))
        added = self.effects.at(level)["value_added"][rows.index]
        columns = [
            column(self._sales_heading, "% of output", rows["share"], "amount"),
            column("Change in value added", "%", self.effects.percent(added, level)),
            column(self._sales_heading, f"{result.money} a year", rows["sales"], "amount"),
            column("Change in value added", result.unit("value_added", self.effects.phase), added),
        ]
        return Table(
            f"exposure-{level}",
            f"Sales to {self.market}, by {level_name(level)}",
            capital(level_name(level)),
            result.row_names(level, rows.index),
            columns,
            f"{self._note} A place is also affected through the exporters that it supplies.",
            "map",
            level,
            rows.index.tolist(),
            drawn=(0, 1),
            listed=None if level == zones.top else _LISTED,
        )

    def _products(self) -> Table:
        result = self.result
        rows = self._exposed(self.sales.sum(0), self.output.sum(0), self._trade.products)
        rows = rows[rows["sales"] >= SMALLEST]
        cut = f" These {_PRODUCTS} sell the largest share there." if len(rows) > _PRODUCTS else ""
        rows = rows[:_PRODUCTS]
        exports = result.table("foreign_trade").query("direction == 'export'")
        there = exports[exports["partner"].isin(self._levying)].groupby("product")["change"].sum()
        change = there.reindex(rows.index, fill_value=0)
        columns = [
            column(self._sales_heading, "% of output", rows["share"], "amount"),
            column("Change in those sales", "% of output", 100 * change / rows["output"]),
            column(self._sales_heading, f"{result.money} a year", rows["sales"], "amount"),
            column("Change in those sales", result.unit("exports"), change),
        ]
        names = result.tables.product_list.table.set_index("code")["name"][rows.index].tolist()
        title = f"Sales to {self.market}, by product"
        return Table(
            "exposed-products",
            title,
            "Product",
            names,
            columns,
            self._note + cut,
            "bars",
            drawn=(0, 1),
        )
