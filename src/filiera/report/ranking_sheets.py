"""The workbook of rankings."""

from collections.abc import Iterator

import pandas as pd

from filiera.report.brief.words import measure_name, measure_unit, with_unit
from filiera.report.excel import Sheet
from filiera.report.scenario_sheets import described
from filiera.report.sheet_headings import headed
from filiera.report.view import View

_NOTE = (
    "Rank 1 is best, and ties share a rank. One alternative outranks another if it is at least as "
    "good on enough of the criteria and much worse on none. It dominates the other if it is not "
    "outranked in return."
)
_HEADINGS = {
    "dominates": "Others that it dominates",
    "dominated_by": "Others that dominate it",
    "indifferent": "Others that are as good",
    "incomparable": "Others that cannot be compared",
    "rank_tightened": "Rank with stricter thresholds",
    "rank_loosened": "Rank with laxer thresholds",
}


def rankings(view: View) -> Iterator[Sheet]:
    for name in (name.partition("/")[2] for name in view.names("rankings/*")):
        ranks = view[f"rankings/{name}"]
        table = headed(ranks.rename(columns=_HEADINGS))
        scenarios = ranks["alternative"].map(described(view))
        if scenarios.notna().any():
            table.insert(1, "Scenario", scenarios)
        table = table.join(_scores(view, name), on="Alternative")
        yield Sheet(name, f"The ranking “{name}”", _NOTE, table, basis="")


def _scores(view: View, ranking: str) -> pd.DataFrame:
    """By alternative. A criterion's heading gives its unit and its weight."""
    columns = {}
    for criterion, rows in view[f"work/scores/{ranking}"].groupby("criterion", sort=False):
        name = with_unit(measure_name(str(criterion)), measure_unit(str(criterion), view.unit))
        better = "less" if rows["minimised"].iloc[0] else "more"
        heading = f"{name}: weight {rows['weight'].iloc[0]:.3g}, {better} is better"
        columns[heading] = rows.set_index("alternative")["score"]
    return pd.DataFrame(columns)
