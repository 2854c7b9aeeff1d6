"""Technical coefficients observed in some zones of the top level."""

import numpy as np
import pandas as pd

from filiera.core.classification import Classification
from filiera.core.names import Gazetteer
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table


def read_coefficients(
    table: Table | None, places: Gazetteer, products: Classification, industries: Classification
) -> pd.DataFrame:
    if not table:
        return pd.DataFrame()
    keys, top = ["zone", "product", "industry"], places.zones.top
    rows = read_rows(table, keys, ["value"]).unique(*keys)
    value = rows.numbers("value")
    rows.refuse(value >= 1, "a coefficient is 1 or more.", "Divide the purchases by the output.")
    cells = {
        "zone": np.array(places.zones.codes(top))[rows.zone_positions("zone", places, top)],
        "product": np.array(products.codes)[rows.item_positions("product", products)],
        "industry": np.array(industries.codes)[rows.item_positions("industry", industries)],
    }
    return pd.DataFrame(cells | {"value": value}).groupby(keys, as_index=False).sum()
