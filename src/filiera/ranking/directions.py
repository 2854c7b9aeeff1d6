"""Which way is better on each criterion of a study's ranking."""

import re
from collections.abc import Collection, Iterable
from unicodedata import normalize

from filiera.core.errors import InputError
from filiera_schemas.measures import OUTCOMES
from filiera_schemas.study.rankings import Ranking

# Words that mark a user's own criterion as a burden. They only ever make us ask.
_BURDEN = re.compile(
    r"\b(cost[sieo]?\d*|costos|couts?|\w*kosten|koszty?|custos?|prices?|prezz[oi]|prix|preis|precios?"
    r"|expenses?|expenditures?|spending|spes[ae]|capex|opex|outlays?|investments?|upkeep"
    r"|maintenance|budget|fees?|tolls?|debts?|deficit|subsid(y|ies)|payback"
    r"|\w*co ?2\w*|carbon|ghgs?|greenhouse|emission\w*|emision\w*|emitted"
    r"|pollut\w+|inquinamento|footprint"
    r"|nox|no2|sox|so2|ch4|methane|n2o|nh3|nmvoc|pm ?\d*|particulates?|waste|fuel|noise|rumore"
    r"|accidents?|crashes|deaths?|fatalities|casualties|injuries|damages?|loss|losses|lost"
    r"|risks?|delays?|congestion|time|duration|unemployment)\b"
)
# Words that turn a burden into a gain, as in `cost_savings`.
_RELIEF = re.compile(r"\b(sav(ed|ings?)|avoided|reduct\w+|abate\w+|benefits?|effectiveness)\b")
# But a cost of a gain is still a cost, as in `abatement_cost` or `cost_per_tonne_saved`.
_COST_OF_RELIEF = re.compile(
    r"\b(abatement|reduction) costs?\b(?! sav)|\bcosts? (per|of) |\bcost (to )?benefit ratio"
)
_WORK = re.compile(r"\b(jobs|employment|employees|workers|hours|income|wages|value added)\b")


def minimised(
    settings: Ranking, criteria: Iterable[str], extensions: Collection[str] = ()
) -> list[str]:
    """The criteria on which less is better. One whose direction is in doubt is refused.

    `extensions` are the measures of `model.extensions`.
    """
    if settings.scenarios and "losses" in settings.minimise:
        raise InputError(
            '"losses" is negative, so to minimise it would put the largest loss first.\n'
            "Take it out of `minimise`: the smallest loss then counts as the best."
        )
    better = {name: _better(name, settings, name in extensions) for name in criteria}
    if doubtful := [name for name, way in better.items() if way == "neither"]:
        names = ", ".join(doubtful)
        raise InputError(
            f"It is not clear whether more or less is better on {names}.\n"
            f"Add `minimise: [{names}]` if less is, or `maximise: [{names}]` if more is."
        )
    return [name for name, way in better.items() if way == "less"]


def _better(name: str, settings: Ranking, is_extension: bool) -> str:
    if name in settings.minimise:
        return "less"
    if name in settings.maximise:
        return "more"
    if (ours := OUTCOMES.get(name)) and (settings.scenarios or ours.better == "less"):
        return ours.better
    headings = settings.scores.columns.get(name, []) if settings.scores else []
    words = " ".join(map(_words, [name, *headings]))
    if _RELIEF.search(words) and not _COST_OF_RELIEF.search(words):
        return "more"
    # Most extensions are emissions or resources used, under names that we cannot foresee.
    in_doubt = _BURDEN.search(words) or (is_extension and not _WORK.search(words))
    return "neither" if in_doubt else "more"


def _words(name: str) -> str:
    """`totalCost`, `total_cost` and `Total cost (€)` all become `total cost`."""
    plain = re.sub("[\u0300-\u036f]", "", normalize("NFKD", name))  # without accents
    return re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", plain).lower()
