"""The scores of a ranking, from a table of criteria or from a survey's raw answers."""

from dataclasses import replace

import pandas as pd

from filiera.core import ledger
from filiera.core.names import fold
from filiera.reading.rows import read_rows
from filiera_schemas.study.rankings import Ranking

_SUMMARIES = ("average", "mean", "median", "min", "max", "weight", "weights")


def read_scores(settings: Ranking, criteria: list[str]) -> pd.DataFrame:
    """One row an alternative, one column a criterion."""
    if settings.scores:
        # The weights pick the criteria, as `columns` would.
        columns = {criterion: [criterion] for criterion in criteria} | settings.scores.columns
        table = settings.scores.model_copy(update={"columns": columns})
        rows = read_rows(table, ["alternative"], criteria)
        names = rows.text("alternative")
        rows.refuse(names.map(fold).duplicated(), '"{alternative}" came before.', "Rename one.")
        rows.refuse(
            names.map(fold).isin(_SUMMARIES),
            '"{alternative}" looks like a summary of the other rows, and would change their order.',
            "Remove the row or, if it is an alternative, rename it.",
        )
        scores = {criterion: rows.numbers(criterion, signed=True) for criterion in criteria}
        return pd.DataFrame(scores, index=names.tolist())
    if not settings.answers:
        return pd.DataFrame()
    rows = read_rows(settings.answers, ["alternative", "question"], ["answer"])
    scale = {fold(words): f"{number:e}" for words, number in settings.answer_scale.items()}
    answers = rows.text("answer").map(lambda text: scale.get(fold(text), text))
    rows = replace(rows, frame=rows.frame.assign(answer=answers))
    values = pd.Series(rows.numbers("answer", signed=True, empty=True))
    ledger.record(f"{settings.answers.label}: questions left unanswered", values.isna())
    groups = values.groupby([rows.text("alternative"), rows.text("question")])
    summaries = {"mean": groups.mean().unstack(), "sd": groups.std().unstack()}
    return pd.concat([part.add_suffix(f"_{name}") for name, part in summaries.items()], axis=1)
