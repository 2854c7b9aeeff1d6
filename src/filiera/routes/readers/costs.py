"""The times and costs that a study gives in place of the estimates."""

import numpy as np
import pandas as pd

from filiera.core.names import Gazetteer
from filiera.places.given_matrices import ENDS
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import MODES


def read_costs(table: Table | None, places: Gazetteer, level: str) -> pd.DataFrame:
    if not table:
        return pd.DataFrame()
    rows = read_rows(table, [*ENDS, "mode"], ["euro", "hours"], known=[places]).unique(
        *ENDS, "mode"
    )
    codes = np.array(places.zones.codes(level))
    ends = {end: codes[rows.zone_positions(end, places, level)] for end in ENDS}
    figures = {figure: rows.numbers(figure) for figure in ("hours", "euro")}
    return pd.DataFrame(ends | figures | {"mode": rows.choice("mode", MODES)})
