"""The zones that a figure is observed for."""

import pandas as pd

from filiera.core.names import Gazetteer, joined
from filiera.reading.labels import each
from filiera.reading.rows import Rows


def zone_sets(rows: Rows, field: str, places: Gazetteer) -> pd.Series:
    """Each row's zones as one `joined` text; empty for a territory outside every zone."""
    return pd.Series(each(pd.Series(rows.zones(field, places)), joined), dtype="str")
