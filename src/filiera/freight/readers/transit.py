"""Tonnes that cross the country, from one gateway to another."""

import numpy as np
import pandas as pd

from filiera.core.classification import Classification
from filiera.places.given_matrices import ENDS
from filiera.reading.rows import read_rows
from filiera_schemas.study.freight import FreightSettings


def read_transit(settings: FreightSettings, products: Classification) -> pd.DataFrame:
    if not settings.transit:
        return pd.DataFrame()
    rows = read_rows(settings.transit, ["product", *ENDS], ["tonnes"], known=[products]).unique(
        "product", *ENDS
    )
    at = rows.item_positions("product", products)
    rows.refuse(
        ~products.table["physical"].to_numpy()[at], '"{product}" is not physical.', "Correct it."
    )
    ends = {end: rows.choice(end, list(settings.gateways)) for end in ENDS}
    frame = pd.DataFrame(
        ends | {"product": np.array(products.codes)[at], "tonnes": rows.numbers("tonnes")}
    )
    return frame.groupby(["product", *ENDS], as_index=False).sum()
