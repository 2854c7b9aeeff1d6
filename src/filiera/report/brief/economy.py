"""A phase's effects: on places, on industries, on incomes and along supply chains."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.core.words import capital, joined, moves
from filiera.report.brief.parts import Column, Section, Table, column, in_order
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import (
    SMALLEST,
    level_name,
    measure_name,
    number,
    plural,
    signed,
    size_in_words,
)
from filiera_schemas.measures import FROM_PAY, MEASURES
from filiera_schemas.vocabulary import EFFECTS

ALL_YEARS = "years"  # as a phase: the sum over a scenario's years
CO2 = "industry_co2_tonnes"
_PATHS = 10
_LISTED = 10  # rows in a document, of a table that is not its main one
_FELT_PERCENT = 0.01  # of a zone's value added
_MANY_ZONES = 300  # of more zones than this, one cannot be seen on a map of them all
_CENTRE = 0.25  # of all gains and losses, in the zone on which the map then closes in
_DISRUPTION_LOSSES = {
    "site": "In the plants that are stopped",
    "customers": "At their customers",
    "suppliers": "At their suppliers",
}


@dataclass(frozen=True)
class Effects:
    result: ScenarioResult
    phase: str

    @cached_property
    def rows(self) -> pd.DataFrame:
        if self.phase == ALL_YEARS:
            return self.result.table("yearly")
        return self.result.impacts[self.result.impacts["phase"] == self.phase]

    def by(self, key: str) -> pd.DataFrame:
        """Net changes, with a column for each measure. What is not known is NaN."""
        table = self.rows.groupby([key, "measure"])["change"].sum().unstack()
        unknown = table.columns.union(FROM_PAY).difference(list(self.result.change))
        if key == "zone":  # some countries may have what others lack
            return table.reindex(columns=table.columns.union(unknown))
        return table.assign(**dict.fromkeys(unknown, np.nan))

    @cached_property
    def _by_zone(self) -> pd.DataFrame:
        return self.by("zone")

    @cached_property
    def total(self) -> pd.Series:
        return self._by_zone.sum(skipna=False)

    def at(self, level: str) -> pd.DataFrame:
        zones = self.result.tables.zones
        solved = self._by_zone.reindex(zones.codes(self.result.level), fill_value=0)
        sums = zones.add_up(solved.to_numpy(), level, self.result.level)
        table = pd.DataFrame(sums, zones.codes(level), solved.columns)
        return in_order(table, "value_added")

    def _columns(self, table: pd.DataFrame, *measures: str) -> list[Column]:
        known = [m for m in measures if m in table and table[m].notna().any()]
        return [column(measure_name(m), self.result.unit(m, self.phase), table[m]) for m in known]

    def winners_and_losers(self, level: str) -> str:
        added, name = self.at(level)["value_added"], self.result.with_country
        gains, losses = added[added >= SMALLEST], added[added <= -SMALLEST]

        def first(changes: pd.Series, unit: str = "") -> str:
            """The unit is given once, with the largest."""
            largest = changes.sort_values(key=abs, ascending=False, kind="stable")[:3]
            figures = [signed(value) for value in largest]
            figures[0] = f"{figures[0]} {unit}".strip()
            return joined(f"{name(zone)} ({text})" for zone, text in zip(largest.index, figures))

        def side(changes: pd.Series, verb: str) -> str:
            if len(changes) <= 3:
                return f"It {verb} in {first(changes)}."
            return f"It {verb} in {len(changes):,}, most of all in {first(changes)}."

        unit, zones = self.result.unit("value_added", self.phase), f"{len(added):,} {plural(level)}"
        sides = [(gains, "rises"), (losses, "falls")][:: -1 if added.iloc[0] < 0 else 1]
        (most, verb), (others, other_verb) = sides
        count = f"all {zones}" if len(most) == len(added) else f"{len(most):,} of the {zones}"
        text = f"Value added {verb} in {count}"
        if len(most):
            text += f"{', most of all in' if len(most) > 3 else ':'} {first(most, unit)}"
        text += f". {side(others, other_verb)}" if len(others) else "."
        percent = self.percent(added, level).dropna()
        if len(percent) > 1 and percent.abs().max() >= _FELT_PERCENT:
            zone = percent.abs().idxmax()
            text += (
                f" For its size, {name(zone)} {moves(percent[zone], 'gains', 'loses')} most: "
                f"{number(abs(percent[zone]))}% of its value added in {self.result.study_year}"
                f"{', in an average year' * (self.phase == ALL_YEARS)}."
            )
        return text

    def percent(self, added: pd.Series, level: str) -> pd.Series:
        """Of the base year's value added. A sum over years is taken at its yearly mean."""
        base = self.result.base_value_added(level)
        years = self.rows["year"].nunique() if self.phase == ALL_YEARS else 1
        return 100 * added / years / base.where(base > 0).reindex(added.index)

    def sections(self) -> Iterator[Section]:
        yield self.places()
        yield self._industries()
        yield from self._emissions_section()
        yield self._causes()
        yield self._incomes()
        # A change in prices or in transport spreads too thinly for ten chains to explain it.
        spreads = self.result.sets_prices or self.result.is_about_transport
        if self.phase == "operation" and not spreads and len(paths := self.result.table("paths")):
            yield self._paths(paths[:_PATHS])

    def places(self) -> Section:
        levels = self.result.levels
        return Section(
            "places",
            "Who gains and who loses",
            [self.winners_and_losers(level) for level in levels],
            [self._level(level) for level in levels],
        )

    def _level(self, level: str) -> Table:
        table = self.at(level)
        share = self.percent(table["value_added"], level)
        of_base = "%, in an average year" if self.phase == ALL_YEARS else "%"
        added, *others = self._columns(table, "value_added", "jobs", "household_income")
        sizes = table["value_added"].abs()
        in_one_place = sizes.max() > _CENTRE * sizes.sum()
        centred = in_one_place and len(table) > _MANY_ZONES
        return Table(
            f"places-{level}",
            f"Net change by {level_name(level)}",
            capital(level_name(level)),
            self.result.row_names(level, table.index),
            [added, column("Value added", of_base, share), *others],
            f"Percentages are of the place's value added in {self.result.study_year}. Value added "
            "and jobs are counted where people work"
            + ", and take-home pay where they live" * (len(others) > 1)
            + ".",
            "map",
            level,
            table.index.tolist(),
            str(sizes.idxmax()) if centred else None,
            # A map of a widespread effect in money would only show which places are large.
            drawn=(0,) if in_one_place else (1,),
        )

    def _industries(self) -> Section:
        table = in_order(self.by("industry"), "value_added")
        names = self.result.tables.industry_list.table.set_index("code")["name"][table.index]
        columns = self._columns(table, "value_added", "jobs", "output", CO2)
        title = "Net change by industry"
        listing = Table(
            "industries", title, "Industry", names.tolist(), columns, chart="bars", listed=_LISTED
        )
        text = []
        if self.phase == "operation" and self.result.moves_prices:
            text.append(
                "Government and investors are assumed to spend the same sums as before. So public "
                "services and construction can grow where wages fall, and shrink where prices rise."
            )
        if self.phase == "operation" and self.result.is_about_transport:
            text.append(
                "An industry's value added includes what it saves on transport, or spends more. "
                "So it can move further than its output, or the other way."
            )
        return Section("industries", "By industry", text, [listing])

    def emissions(self) -> list[str]:
        if not abs(tonnes := self.total.get(CO2, 0)) >= 1:
            return []
        text = (
            f"CO2 from industries {moves(tonnes)} by {size_in_words(tonnes)} "
            f"{self.result.unit(CO2, self.phase)}."
        )
        if self.phase == "operation" and "co2_tonnes" in self.result.change:
            text += (
                " That includes hauliers' fuel, so do not add freight's CO2 to it. This figure "
                "follows sales, and freight's follows the km driven, so the two need not agree."
            )
        return [text]

    def _emissions_section(self) -> Iterator[Section]:
        if not (text := self.emissions()):
            return
        by_industry = in_order(self.by("industry"), CO2)
        names = self.result.tables.industry_list.table.set_index("code")["name"]
        note = "What the industries emit themselves. The fuel that households burn is not counted."
        tables = [
            Table(
                "co2",
                "CO2 by industry",
                "Industry",
                names[by_industry.index].tolist(),
                [self._tonnes(by_industry[CO2])],
                note,
                "bars",
                listed=0,
            )
        ]
        if self.result.prices_carbon:
            top = self.result.tables.zones.top
            by_place = in_order(self.at(top), CO2)
            tables.append(
                Table(
                    "co2-places",
                    f"CO2 by {level_name(top)}",
                    capital(level_name(top)),
                    self.result.zone_names[by_place.index].tolist(),
                    [self._tonnes(by_place[CO2])],
                    note,
                    "map",
                    top,
                    by_place.index.tolist(),
                    listed=_LISTED,
                )
            )
        yield Section("emissions", "CO2 from industries", text, tables)

    def _tonnes(self, tonnes: pd.Series) -> Column:
        """In millions where they run to tens of millions, so that they fit beside a bar."""
        unit = self.result.unit(CO2, self.phase)
        if tonnes.abs().max() >= 1e7:
            tonnes, unit = (tonnes / 1e6).round(4), f"million {unit}"
        return column(measure_name(CO2), unit, tonnes)

    def _causes(self) -> Section:
        by_effect = self.by("effect").reindex(list(EFFECTS))
        own = [measure for measure in by_effect if measure not in MEASURES]
        sizes = self.rows["change"].abs().groupby(self.rows["effect"]).sum()
        idle = [effect for effect in ("budget", "prices") if sizes.get(effect, 0) < SMALLEST]
        by_effect = by_effect.drop(idle)
        by_effect.loc["net"] = by_effect.sum(min_count=1)
        unspent = bool(by_effect.loc["induced"].isna().all())
        meanings = {
            "direct": "Direct: the change itself",
            "indirect": "Indirect: at suppliers, and at their suppliers",
            "induced": "Induced: from what households can buy, as their pay and prices change"
            if self.result.sets_prices and not unspent
            else "Induced: from workers spending their pay" + ", not known" * unspent,
            "displaced": "Displaced: what buyers switch or give up as costs change"
            if self.result.sets_prices
            else "Displaced: sales that move between rivals, places or inputs",
            "budget": "Budget: from paying for it, or from handing its revenue back",
            "prices": "Prices: the response to changed wages, and to the prices that follow them",
            "net": "Net change",
        }
        names = [meanings[effect] for effect in by_effect.index]
        columns = self._columns(by_effect, "value_added", "jobs", "output", CO2, *own)
        note = "The rows above “Prices” are worked out with wages unchanged." * (
            "prices" not in idle
        )
        tables = [Table("effects", "The parts of the net change", "Effect", names, columns, note)]
        if self.phase == "operation" and len(losses := self.result.table("disruption")):
            lost = losses.groupby("loss")[["value_added", "output"]].sum()
            tables.append(
                Table(
                    "disruption",
                    "Where the disruption is felt",
                    "Loss",
                    list(_DISRUPTION_LOSSES.values()),
                    self._columns(lost.reindex(list(_DISRUPTION_LOSSES), fill_value=0), *lost),
                    "These are the direct and indirect effects. Workers' spending is left out.",
                )
            )
        return Section("effects", "How the effect builds up", [], tables)

    def _incomes(self) -> Section:
        total, unit = self.total, self.result.unit("pay", self.phase)
        also = ""
        if "self_employed_earnings" in self.result.change:
            own = signed(total["self_employed_earnings"])
            also = f", and the earnings of the self-employed by {own}"
        text = (
            f"Labour cost changes by {signed(total['pay'])} {unit}{also}. That divides into "
            f"{signed(total['household_income'])} in take-home pay, {signed(total['income_tax'])} "
            f"in income tax and {signed(total['social_contributions'])} in social contributions. "
            f"Taxes on products change by {signed(total['product_taxes'])}."
            if "pay" in self.result.change
            else "The changes in labour cost, take-home pay, income tax and social contributions "
            "are not known for the whole study area. Taxes on products change by "
            f"{signed(total['product_taxes'])} {unit}."
        )
        text += " Profits, and the taxes on them, are not estimated."
        listings = [self._incomes_at(level) for level in self.result.levels]
        return Section("incomes", "Incomes and taxes", [text], listings)

    def _incomes_at(self, level: str) -> Table:
        by = "household_income" if "pay" in self.result.change else "product_taxes"
        table = in_order(self.at(level), by)
        shown = ("household_income", "income_tax", "social_contributions", "product_taxes")
        measures = [m for m in shown if m in table]
        return Table(
            f"incomes-{level}",
            f"Incomes and taxes by {level_name(level)}",
            capital(level_name(level)),
            self.result.row_names(level, table.index),
            self._columns(table, *measures),
            "Taxes on products are counted where they are paid, and the rest where the earners "
            "live. They are what the place pays, and not what its own government receives."
            + _one_tax_rate(table),
            level=level,
            zones=table.index.tolist(),
            listed=_LISTED if level == self.result.tables.zones.top else 0,
        )

    def _paths(self, paths: pd.DataFrame) -> Section:
        unit, sums = self.result.unit("value_added"), paths["value_added"].sum()
        text = (
            "Each chain starts with the direct effect, and an arrow reads “buys from”. The figure "
            f"is what the last seller adds. Together these {len(paths)} come to {signed(sums)} "
            f"{unit}; they are part of the effects above."
        )
        added = column("Value added", unit, paths["value_added"])
        table = Table("paths", "The largest chains", "Chain", paths["path"].tolist(), [added])
        return Section("paths", "The main supply chains", [text], [table])


def _one_tax_rate(incomes: pd.DataFrame) -> str:
    """A sentence, if all places have the same rate of income tax."""
    if "income_tax" not in incomes:
        return ""
    taxable = incomes["income_tax"] + incomes["household_income"]
    rates = (incomes["income_tax"] / taxable)[taxable.abs() >= SMALLEST].round(3).unique()
    return (
        f" Income tax is taken to be {number(100 * rates[0])}% everywhere."
        if len(rates) == 1
        else ""
    )
