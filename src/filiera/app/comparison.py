"""Several scenarios side by side, and their ranking."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from filiera.app.refusals import Problem, Refused
from filiera.app.session import Session, Solved
from filiera.app.titles import different_titles, unused_name
from filiera.core import progress
from filiera.core.words import joined
from filiera.ranking.rank import rank
from filiera.report.brief.economy import ALL_YEARS
from filiera.report.brief.parts import Table, column
from filiera.report.brief.ranking import Explained, RankingBrief, periods_in_words
from filiera.report.brief.words import measure_name, measure_unit
from filiera.report.view import OF_AN_EVENT, period_of
from filiera.scenarios.money import in_one_years_money, money_in
from filiera_schemas.measures import MEASURES
from filiera_schemas.study.base import NonNegative, Section
from filiera_schemas.study.rankings import Ranking

MOST_COMPARED = 12
CRITERIA = [name for name, measure in MEASURES.items() if measure.compared]


class Request(Section):
    scenarios: Annotated[list[Any], Field(min_length=1, max_length=MOST_COMPARED)]
    weights: dict[str, Annotated[NonNegative, Field(le=1e6)]] = {}


@dataclass(frozen=True)
class Comparison:
    solved: dict[str, Solved]  # by a name of its own
    weights: dict[str, float]
    money: str

    @classmethod
    def of(cls, session: Session, request: Request) -> "Comparison":
        solved: dict[str, Solved] = {}
        for count, asked in enumerate(request.scenarios, 1):
            with progress.step(f"Scenario {count} of {len(request.scenarios)}"):
                one = session.solved(asked)
            taken = [*solved, *session.study.scenario_names]
            solved[unused_name(one.name, taken) if one.scenario else one.name] = one
        weights = {name: weight for name, weight in request.weights.items() if weight}
        return cls(solved, weights, session.view.unit)

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        summaries = in_one_years_money({name: one.summary for name, one in self.solved.items()})
        changes = {name: table.set_index("measure")["change"] for name, table in summaries.items()}
        return pd.DataFrame(changes).T.reindex(columns=CRITERIA).dropna(axis=1, how="all")

    @cached_property
    def titles(self) -> dict[str, str]:
        return different_titles({name: one.brief for name, one in self.solved.items()})

    @cached_property
    def periods(self) -> dict[str, str]:
        return {name: period_of(one.tables, one.name) for name, one in self.solved.items()}

    def obstacles(self) -> list[str]:
        """Why no ranking of these would mean anything, if that is so."""
        once = [name for name, period in self.periods.items() if period == OF_AN_EVENT]
        lasting = [name for name in self.solved if name not in once]
        found = []
        if once and lasting:
            found.append(
                f"{self._named(once)} cannot be compared with {self._named(lasting)}. A "
                "disruption's losses come once, and the other figures come every year. Compare "
                "disruptions with each other, or multiply the yearly figures in the table by how "
                "long each change would last."
            )
        for name, one in self.solved.items():
            if one.brief.phases[0].key == ALL_YEARS and len(self.solved) > 1:
                found.append(
                    f"{self._named([name])} cannot be compared by these figures: they are of "
                    f"{self.periods[name]}, when its effect has faded. Its own page gives the peak "
                    "and the sum. To rank it, end its years while it still runs."
                )
        return found

    def _named(self, names: list[str]) -> str:
        return joined((f"“{self.titles[name]}”" for name in names), 4)

    def table(self) -> Table:
        events = [period == OF_AN_EVENT for period in self.periods.values()]
        columns = [
            column(measure_name(measure), self._unit(measure, events), changes)
            for measure, changes in self.outcomes.items()
        ]
        note = (
            "These are changes in the whole study area, and in the CO2 inside it. Construction is "
            "left out. Each scenario's page has its caveats."
        )
        years = {
            money_in(one.summary, one.tables.about["price_year"]).year
            for one in self.solved.values()
        }
        note += f" Money is of {years.pop() if len(years) == 1 else 'the base year'}."
        note += f" {periods_in_words(self.periods, self._named)}"
        names = [
            f"{title} (once)" if is_event and not all(events) else title
            for title, is_event in zip(self.titles.values(), events)
        ]
        return Table(
            "compared", "Side by side", "Scenario", names, columns, note, "bars", basis="Modelled"
        )

    def _unit(self, measure: str, events: list[bool]) -> str:
        unit = measure_unit(measure, self.money, once=all(events))
        return unit.replace("a year", "a year, or once") if any(events) else unit

    @cached_property
    def settings(self) -> Ranking | None:
        """As a study would have them."""
        if len(self.solved) < 2 or not self.weights or self.obstacles():
            return None
        if lacking := [name for name in self.weights if name not in self.outcomes.dropna(axis=1)]:
            message = f"{measure_name(lacking[0])} is not known for each of these scenarios."
            raise Refused(Problem([f"weights.{lacking[0]}"], f"{message} Give it no weight."))
        return Ranking(
            title="The scenarios, by their outcomes",
            scenarios=list(self.solved),
            weights=self.weights,
        )

    def ranking(self) -> Explained | None:
        if not (settings := self.settings):
            return None
        ranked = rank(self.outcomes, settings)
        return RankingBrief(
            settings.title, ranked, settings, self.titles, self.money, periods=self.periods
        ).explained()


def criteria_of(measures: Sequence[str]) -> list[dict[str, Any]]:
    return [
        {"key": key, "name": measure_name(key), "minimised": MEASURES[key].better == "less"}
        for key in CRITERIA
        if key in measures
    ]
