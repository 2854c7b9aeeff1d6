"""A scenario's path over its years."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from filiera.core.words import moves
from filiera.report.brief.budget import who_pays
from filiera.report.brief.parts import Section, Table, column
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import SMALLEST, measure_name, number, plural, signed
from filiera.scenarios.shocks.registry import kind_of

_SHOWN = ("value_added", "jobs", "real_income", "unemployed", "public_revenue")
_PLACES = 5  # of a level, that are followed year by year
_STANDS_OUT = 1.1  # times the last year's change in jobs


@dataclass(frozen=True)
class TimePath:
    result: ScenarioResult

    @cached_property
    def totals(self) -> pd.DataFrame:
        """By year, with a column for each measure that is known for the whole study area."""
        table = self.result.table("yearly").groupby(["year", "measure"])["change"].sum().unstack()
        return table[table.columns.intersection(list(self.result.change))]

    @cached_property
    def _sizes(self) -> pd.Series:
        """By year: the zones' gains and losses together, which a budget does not cancel."""
        added = self.result.table("yearly").query("measure == 'value_added'")
        return added["change"].abs().groupby(added["year"]).sum()

    @cached_property
    def peak(self) -> int:
        active = self._sizes >= self._sizes.max() / 2
        return int(self.totals["value_added"][active].abs().idxmax())

    @cached_property
    def has_faded(self) -> bool:
        """Whether the last year, to which the other tables belong, shows only an aftermath."""
        first, last = self.totals.index[[0, -1]]
        ended = [
            (shock.to_year or ((shock.from_year or first) if kind.is_event else last)) < last
            for shock in self.result.scenario.shocks
            if not (kind := kind_of(shock)).is_trend
        ]
        if not any(ended) or self._sizes.max() < SMALLEST:
            return False
        all_ended = sum(ended) == len(self.result.scenario.shocks)
        return all_ended or bool(self._sizes[last] < self._sizes.max() / 2)

    @property
    def span(self) -> str:
        return f"{self.totals.index[0]} to {self.totals.index[-1]}"

    def at_its_peak(self) -> str:
        added, jobs = self.totals.loc[self.peak][["value_added", "jobs"]]
        return (
            f"The effect peaks in {self.peak}, when value added in the study area {moves(added)} "
            f"by {number(abs(added))} {self.result.money}, and employment {moves(jobs)} by "
            f"{number(abs(jobs))} jobs."
        )

    def jobs_at_its_peak(self) -> list[str]:
        """Where they change most. The total may hide that, if the other places pay for it."""
        top = self.result.tables.zones.top
        jobs = self._jobs_at(top)[self.peak]
        if len(jobs) == 1 or jobs.abs().max() < 1:
            return []
        zone = str(jobs.abs().idxmax())
        place = self.result.with_country(zone)
        return [f"In that year jobs change most in {place} ({signed(jobs[zone])})."]

    def in_sum(self) -> str:
        added, jobs = self.totals[["value_added", "jobs"]].sum()
        return (
            f"Over the years {self.span} the changes add up to {signed(added)} "
            f"{self.result.money} of value added, and {signed(jobs)} job-years."
        )

    def largest_year(self) -> list[str]:
        """Nothing if the last year, which the headline gives, is about as large as any."""
        jobs = self.totals["jobs"]
        year = jobs.abs().idxmax()
        if abs(jobs[year]) <= max(_STANDS_OUT * abs(jobs.iloc[-1]), 1):
            return []
        return [
            f"Employment changes most in {year}, when it {moves(jobs[year])} by "
            f"{number(abs(jobs[year]))} jobs."
        ]

    def _jobs_at(self, level: str) -> pd.DataFrame:
        """By zone, with a column for each year."""
        result, zones = self.result, self.result.tables.zones
        jobs = result.table("yearly").query("measure == 'jobs'")
        solved = jobs.pivot_table("change", "zone", "year", "sum")
        solved = solved.reindex(zones.codes(result.level), fill_value=0)
        sums = zones.add_up(solved.to_numpy(), level, result.level)
        return pd.DataFrame(sums, zones.codes(level), solved.columns)

    def _jobs_by_place(self) -> Iterator[Table]:
        """For each level, the places with the largest gains or losses over the years."""
        result = self.result
        for level in result.levels:
            places = self._jobs_at(level)
            sizes = places.abs().sum(axis=1)
            if len(places) == 1 or sizes.max() < 1:
                continue
            largest = sizes.nlargest(_PLACES).index
            columns = [column(result.with_country(z), "jobs", places.loc[z]) for z in largest]
            if len(others := places.drop(largest)):
                columns.append(column("All others", "jobs", others.sum()))
            yield Table(
                f"years-{level}",
                f"The change in jobs each year, in the {plural(level)} where it is largest",
                "Year",
                [str(year) for year in places.columns],
                columns,
                "Jobs are counted where people work. The workbook has every place.",
                period=self.span,
            )

    def section(self) -> Section:
        result, totals = self.result, self.totals
        shown = [name for name in (*_SHOWN, "industry_co2_tonnes") if name in totals]
        table = Table(
            "years",
            "The change in each year",
            "Year",
            [str(year) for year in totals.index],
            [column(measure_name(name), result.unit(name), totals[name]) for name in shown],
            "Each year is compared with the same year without the scenario, for the whole study "
            "area. Sums over the years are not discounted."
            + " Public revenue is before anything that the scenario spends or hands back."
            * bool("public_revenue" in totals and who_pays(result)),
            "line",
            period=self.span,
            drawn=tuple(range(len(shown))),
        )
        text = [self.in_sum()]
        if self.has_faded and result.moves_the_economy:
            text.append(
                "After a change has ended, wages, buyers and workers take years to return to where "
                "they were. So its effect lingers, and may even change its sign."
            )
        return Section("years", "Year by year", text, [table, *self._jobs_by_place()])


def path_of(result: ScenarioResult) -> TimePath | None:
    return TimePath(result) if result.years and len(result.years) > 1 else None
