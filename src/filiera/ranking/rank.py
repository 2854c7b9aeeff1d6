"""A study's ranking: weights, standard scores, sensitivity and the two scenario variables."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, to_frame
from filiera.core.errors import InputError, listed
from filiera.ranking import electre
from filiera.ranking.directions import minimised
from filiera.ranking.methods import electre_i, electre_ii, oriented
from filiera_schemas.measures import OUTCOMES
from filiera_schemas.study.rankings import Ranking, Thresholds

_HALF_DEVIATION = 2**0.5 / 2  # of the difference between two standard scores
_ROUNDING = 5e-7  # a scenario's change that is smaller is shown as zero, and ranked as zero


class Ranked(NamedTuple):
    table: pd.DataFrame
    relation: pd.DataFrame  # alternative, outranks, strength
    scores: pd.DataFrame  # alternative, criterion, score, weight, minimised


def simos_weights(cards: Sequence[int | list[str]]) -> dict[str, float]:
    """Each criterion weighs its card's position; equals share their mean position."""
    weights: dict[str, float] = {}
    laid = 0
    for card in cards:
        if isinstance(card, list):
            weights |= dict.fromkeys(card, laid + (len(card) + 1) / 2)
        laid += card if isinstance(card, int) else len(card)
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def weights_of(settings: Ranking) -> dict[str, float]:
    """A criterion that weighs nothing is left out, or it could still veto."""
    weights = settings.weights or simos_weights(settings.cards)
    return {name: weight for name, weight in weights.items() if weight} or weights


def standard_scores(scores: pd.DataFrame) -> pd.DataFrame:
    scores = scores.apply(lambda column: electre.without_noise(column.to_numpy(float)))
    return ((scores - scores.mean()) / scores.std().where(scores.nunique() > 1)).fillna(0)


def rank(scores: pd.DataFrame, settings: Ranking) -> Ranked:
    weights, scores = weights_of(settings), scores.sort_index()
    if settings.scenarios:
        scores = _without_rounding(scores, list(weights))
    named = [*settings.minimise, *settings.maximise]
    # This refuses misspelt names, and gaps before they can become zeros.
    oriented(scores, weights, [name for name in named if name not in settings.weights])
    minimise = minimised(settings, weights)
    used = standard_scores(scores[list(weights)]) if settings.standardise else scores
    least, most, step = _usual_thresholds(settings, used, weights, minimise)

    def outrank(given: Thresholds, shift: float) -> tuple[pd.DataFrame, pd.DataFrame]:
        method = electre_i if settings.method == "electre_i" else electre_ii
        result = method(
            used,
            weights,
            concordance=given.concordance or least,  # type: ignore[arg-type]
            discordance=given.discordance or most + shift * np.nan_to_num(step),  # type: ignore[arg-type]
            minimise=minimise,
        )
        strength = result[0] * 2 + (result[1] if settings.method == "electre_ii" else 0)
        return result.table.set_index("alternative"), strength

    table, strength = outrank(settings, 0)
    table["rank_tightened"] = outrank(settings.tightened, -1)[0]["rank"]
    table["rank_loosened"] = outrank(settings.loosened, 1)[0]["rank"]
    table["choice"] = _choice(table, settings.choose)
    pairs = {"alternative": scores.index, "outranks": scores.index}
    relation = to_frame(pairs, zeros=False, strength=strength.to_numpy(int))
    relation["strength"] = np.where(relation["strength"] == 2, "strong", "weak")
    criteria = to_frame(
        {"alternative": scores.index, "criterion": weights},
        score=scores[list(weights)].to_numpy(float),
        weight=np.array(list(weights.values())) / sum(weights.values()),
        minimised=np.isin(list(weights), minimise),
    )
    return Ranked(table.reset_index(), relation.astype("str"), criteria)


def _usual_thresholds(
    settings: Ranking, scores: pd.DataFrame, weights: dict[str, float], minimise: list[str]
) -> tuple[list[float], Array, Array]:
    """Concordance, discordance, and the step by which the latter is tightened and loosened."""
    least, most = settings.concordance, settings.discordance
    if settings.method == "electre_i":
        mean = electre.discordance(oriented(scores, weights, minimise)[0]).mean()
        discordance = np.array(most or [mean])
        return least or [0.6], discordance, discordance / 2
    deviation = 1 if settings.standardise else scores[list(weights)].std().mean()
    discordance = np.array(most or [0, _HALF_DEVIATION])
    return least or [0.5, 0.6, 0.8], discordance, np.array(_HALF_DEVIATION * deviation)


def _without_rounding(scores: pd.DataFrame, criteria: list[str]) -> pd.DataFrame:
    """Scenarios' outcomes without their rounding, which standard scores would magnify."""
    ours = scores[[name for name in criteria if name in OUTCOMES and name in scores]]
    for name, changes in ours.items():
        if changes.isna().any():
            raise InputError(
                f'"{name}" is not known for {listed(changes.index[changes.isna()])}.\n'
                "Rank on criteria that every scenario has."
            )
    return scores.assign(**ours.mask(ours.abs() < _ROUNDING, 0).to_dict("series"))


def _choice(table: pd.DataFrame, settled: list[str]) -> pd.Series:
    """`chosen` for the first two, and `tied` where more than two have a claim to those places."""
    places = table[[name for name in table if name.startswith("rank_by")] or ["rank"]]
    best = places.min(axis=1)
    # Being outranked by none is no claim for one that the other pre-order puts far down.
    ahead_of_the_rest = ~(table["rank"] >= table["rank"][best > 2].min())
    near = (table["rank"] <= 2) | (best <= 2) & ahead_of_the_rest
    claims = near & ((table["rank"] <= 2) | (best == 1) | (table["dominated_by"] < 2))
    # Three that share a first place are all candidates, as in Zhang (2015, 1.4).
    winners = (places == 1).all(axis=1) & ((best[claims] == 1).sum() <= 2)
    sure = claims & ((claims.sum() <= 2) | winners)
    if sure.sum() == 2:
        claims = sure
    if settled:
        first_two = list(dict.fromkeys([*settled, *table.index[sure]]))[: max(2, len(set(settled)))]
        if not set(settled) <= set(table.index[near]) or len(first_two) != min(2, len(table)):
            raise InputError(
                f"A ranking's `choose` must settle the first two places among: "
                f"{listed(table.index[near])}.\nName those that should have them."
            )
        claims = sure = table.index.isin(first_two)
    if (claims & ~sure).any():
        ledger.state(f"Tied for the first two places: {listed(table.index[claims & ~sure])}")
    return pd.Series(np.select([sure, claims], ["chosen", "tied"], "no"), table.index, "str")


def with_outcomes(scores: pd.DataFrame, summaries: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Scenarios as alternatives: their national changes, beside the user's own criteria."""
    if not summaries:
        return scores
    outcomes = pd.DataFrame(
        {name: s.set_index("measure")["change"] for name, s in summaries.items()}
    )
    unranked = ~scores.index.isin(summaries)
    ledger.record("Rows of the scores that are none of the ranking's scenarios, left out", unranked)
    return outcomes.T.join(scores)
