"""A ranking that explains itself: who wins, why, and how firmly."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from filiera.core import ledger
from filiera.core.words import joined
from filiera.ranking.rank import Ranked, rank
from filiera.report.brief.parts import Table, column
from filiera.report.brief.words import lower_first, measure_name, measure_unit
from filiera.report.view import OF_AN_EVENT
from filiera_schemas.study.rankings import Ranking

_REWEIGHED_UP_TO = 2_000  # scores; with more, ranking again for each weight takes too long
_GRAPHED = 10  # alternatives


@dataclass(frozen=True)
class Arc:
    """Between positions in the table of scores."""

    better: int
    worse: int
    strength: str


@dataclass(frozen=True)
class Explained:
    """A ranking as its readers get it."""

    title: str
    unlike: list[str]  # why the alternatives cannot be compared like with like, if that is so
    why: list[str]
    firmness: list[str]
    method: str
    scores: Table  # the rank, and then the criteria from the weightiest down
    weights: Table
    ranks: Table
    outranking: list[Arc]


@dataclass(frozen=True)
class RankingBrief:
    """Works out what `Explained` holds."""

    title: str
    ranked: Ranked
    settings: Ranking
    titles: Mapping[str, str]  # of the alternatives that are scenarios
    money: str
    shares: pd.Series | None = None  # of the draws in which each comes first
    periods: Mapping[str, str] = field(default_factory=dict)  # what each one's outcomes are of

    def explained(self) -> Explained:
        method = "I" if self.settings.method == "electre_i" else "II"
        return Explained(
            self.title,
            list(self.unlike()),
            list(self.why()),
            list(self.firmness()),
            f"The method is ELECTRE {method}. One alternative outranks another if it is at least "
            "as good on criteria that carry enough of the weight, and far worse on none. So a "
            "great strength does not make up for a great weakness, and equals share a rank.",
            self.table_of_scores(),
            self.table_of_weights(),
            self.table_of_ranks(),
            self.arcs(),
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.ranked.table.set_index("alternative")

    @cached_property
    def criteria(self) -> pd.DataFrame:
        first = self.ranked.scores.groupby("criterion", sort=False)[["weight", "minimised"]].first()
        return first.sort_values("weight", ascending=False, kind="stable")

    @cached_property
    def scores(self) -> pd.DataFrame:
        wide = self.ranked.scores.pivot(index="alternative", columns="criterion", values="score")
        return wide.loc[self.table.index, self.criteria.index]

    @cached_property
    def winners(self) -> list[str]:
        return _first(self.table["rank"])

    @property
    def names(self) -> list[str]:
        return [self.titles.get(name, name) for name in self.table.index]

    def _named(self, alternatives: list[str]) -> str:
        return joined((f"“{self.titles.get(name, name)}”" for name in alternatives), 4)

    def unlike(self) -> Iterator[str]:
        if len(set(self.periods.values())) > 1:
            yield f"These scenarios cannot be compared like with like. {self._when()}"
            yield (
                "The ranking takes the figures as they stand. For a fair one, give the scenarios "
                "the same years, or ask for the long run of each."
            )

    def why(self) -> Iterator[str]:
        if len(self.table) == 1:
            yield f"{self._named(self.winners)} is the only alternative."
            return
        first, second = self.table.index[:2]
        if len(self.winners) == 1:
            yield (
                f"{self._named([first])} comes first. Beside the next, {self._named([second])}, it "
                f"is {self._against(first, second)}."
            )
        else:
            yield (
                f"{self._named(self.winners)} share first place. Beside {self._named([second])}, "
                f"{self._named([first])} is {self._against(first, second)}."
            )
        yield from self._less_harm(first, second)
        arcs = self.ranked.relation
        if not arcs[["alternative", "outranks"]].isin([first, second]).all(axis=1).any():
            yield (
                f"By this method {self._named([first, second])} cannot be compared: neither "
                "outranks the other, as each is too weak where the other is strong."
                + " Their order comes from how they fare against the rest."
                * (len(self.winners) == 1)
            )
        if len(self.table) == 2:
            return
        beats, beaten = (
            set(arcs[other][arcs[own] == first])
            for own, other in (("alternative", "outranks"), ("outranks", "alternative"))
        )
        count, others = len(beats - beaten), len(self.table) - 1
        some = "all the others" if count == others else f"{count or 'none'} of the other {others}"
        yield (
            f"{self._named([first])} outranks {some}, and is outranked by "
            f"{len(beaten - beats) or 'none'}."
        )

    def _less_harm(self, first: str, second: str) -> Iterator[str]:
        """Two things that surprise a reader in a winner among scenarios."""
        if not self.settings.scenarios or "value_added" not in self.scores:
            return
        if (self.scores["value_added"] < 0).all():
            yield "All of them lower value added, so first place means least harm."
        if "co2_tonnes" not in self.scores:
            return
        pair = self.scores.loc[[first, second]].sort_values("value_added")[
            ["value_added", "co2_tonnes"]
        ]
        loser = str(pair.index[0])
        if loser in self.winners and (pair.iloc[0] < pair.iloc[1].clip(upper=0)).all():
            yield (
                f"{self._named([loser])} scores well on CO2 while it loses more value added: when "
                "less is made, less is carried. Each criterion counts by its weight, however small "
                "or large the gap."
            )

    def _against(self, first: str, second: str) -> str:
        lead = self.scores.loc[first] - self.scores.loc[second]
        lead = lead.where(~self.criteria["minimised"], -lead)
        tie = 1e-12 * self.scores.abs().max()
        sides = [
            f"{word} on {joined(lower_first(measure_name(name)) for name in lead.index[side])} "
            f"({self.criteria['weight'][side].sum():.0%} of the weight)"
            for word, side in (("better", lead > tie), ("worse", lead < -tie))
            if side.any()
        ]
        return ", and ".join(sides) or "the same on every criterion"

    def firmness(self) -> Iterator[str]:
        if len(self.table) == 1:
            return
        if self.shares is not None:
            often = self.shares[(self.shares > 0) | self.shares.index.isin(self.winners)][:4]
            places = (f"{self._named([str(name)])} in {share:.0%}" for name, share in often.items())
            yield (
                f"Over the random draws, first place goes to {joined(places)} of them"
                + ", shared places counted" * bool(self.shares.sum() > 1 + 1e-9)
                + "."
            )
        yield self._sensitivity(
            "First place stays the same with stricter and with laxer thresholds.",
            {
                "With stricter thresholds": _first(self.table["rank_tightened"]),
                "With laxer thresholds": _first(self.table["rank_loosened"]),
            },
        )
        if len(self.criteria) > 1 and self.scores.size <= _REWEIGHED_UP_TO:
            yield self._sensitivity(
                "First place stays the same if any one weight is halved or doubled.",
                dict(self._with_other_weights()),
            )
        if len(tied := self.table.index[self.table["choice"] == "tied"]):
            yield f"{self._named(list(tied))} all have a claim to one of the first two places."

    def _with_other_weights(self) -> Iterator[tuple[str, list[str]]]:
        """On the scores and directions as they were ranked."""
        weights, less = self.criteria["weight"].to_dict(), self.criteria["minimised"]
        ways = {"minimise": list(less.index[less]), "maximise": list(less.index[~less])}
        settings = self.settings.model_copy(update=ways | {"scenarios": []})
        for name, weight in weights.items():
            for word, factor in (("half", 0.5), ("twice", 2)):
                changed = {"weights": weights | {name: factor * weight}, "cards": [], "choose": []}
                with ledger.collecting():  # a trial's ties are not the study's
                    table = rank(self.scores, settings.model_copy(update=changed)).table
                trial = f"With {word} the weight on {lower_first(measure_name(name))}"
                yield trial, _first(table.set_index("alternative")["rank"])

    def _sensitivity(self, if_firm: str, trials: dict[str, list[str]]) -> str:
        changed = {
            trial: firsts for trial, firsts in trials.items() if set(firsts) != set(self.winners)
        }
        outcomes = (
            f"{trial}, "
            + (
                "all share first place."
                if len(firsts) == len(self.table)
                else f"{self._named(firsts)} {'share first place' if firsts[1:] else 'is first'}."
            )
            for trial, firsts in changed.items()
        )
        return " ".join(outcomes) or if_firm

    def table_of_scores(self) -> Table:
        columns = [column("Rank", "", self.table["rank"], "whole")]
        for name, weight, minimised in self.criteria.itertuples():
            once = set(self.periods.values()) == {OF_AN_EVENT}
            unit = measure_unit(name, self.money, once) if self.settings.scenarios else ""
            notes = [unit, f"weight {weight:.0%}", "less is better" * minimised]
            unit = "; ".join(filter(None, notes))
            scores = column(measure_name(name), unit, self.scores[name], "amount")
            # A scenario's score is a change, and so has its sign.
            columns.append(replace(scores, form="change") if self.settings.scenarios else scores)
        return Table("scores", "Ranks and scores", "Alternative", self.names, columns, self._when())

    def _when(self) -> str:
        return periods_in_words(self.periods, self._named)

    def table_of_weights(self) -> Table:
        names = [
            measure_name(str(name)) + " (less is better)" * minimised
            for name, minimised in self.criteria["minimised"].items()
        ]
        weights = column("Weight", "%", 100 * self.criteria["weight"], "amount")
        return Table("weights", "Weights", "Criterion", names, [weights])

    def table_of_ranks(self) -> Table:
        headings = {
            "rank": "Rank",
            "rank_tightened": "With stricter thresholds",
            "rank_loosened": "With laxer thresholds",
        }
        columns = [column(text, "", self.table[key], "whole") for key, text in headings.items()]
        if self.shares is not None:
            shares = (100 * self.shares[self.table.index]).round()
            columns.append(column("First in the draws", "%", shares, "whole"))
        note = "The stricter the thresholds, the fewer pairs outrank and the more share a rank."
        return Table("ranks", "How firm the ranks are", "Alternative", self.names, columns, note)

    def arcs(self) -> list[Arc]:
        """Among the first few. Mutual ones are left out."""
        at = {name: index for index, name in enumerate(self.table.index[:_GRAPHED])}
        arcs = {
            (at[better], at[worse], strength)
            for better, worse, strength in self.ranked.relation.itertuples(index=False)
            if better in at and worse in at
        }
        return [Arc(*arc) for arc in sorted(arcs) if (arc[1], arc[0], arc[2]) not in arcs]


def periods_in_words(periods: Mapping[str, str], named: Callable[[list[str]], str]) -> str:
    """`periods` says of each scenario what its outcomes are of."""
    sharing: dict[str, list[str]] = {}
    for name, period in periods.items():
        sharing.setdefault(period, []).append(name)
    if len(sharing) <= 1:
        return "".join(f"The outcomes are of {period}." for period in sharing)
    groups = (f"{period} for {named(names)}" for period, names in sharing.items())
    return f"The outcomes are not of the same time: {'; '.join(groups)}."


def _first(ranks: pd.Series) -> list[str]:
    return ranks.index[ranks == ranks.min()].tolist()
