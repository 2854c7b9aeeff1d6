"""What a unit of money weighs."""

import pandas as pd

from filiera.core.arrays import Array, to_array
from filiera.core.zones import Zones


def tonnes_per_value(
    commodities: pd.DataFrame, by_pair: pd.DataFrame, zones: Zones, level: str, products: list[str]
) -> Array:
    """By product and pair of zones: the commodity's figure times any surveyed difference."""
    top, codes = zones.ancestors(zones.top, level), zones.codes(zones.top)
    axes = {"product": products, "origin": codes, "destination": codes}
    relative = to_array(by_pair[by_pair["product"].isin(products)], axes, "relative", absent=1)
    mean = commodities.set_index("product")["tonnes_per_value"].reindex(products, fill_value=0)
    return mean.to_numpy()[:, None, None] * relative[:, top][:, :, top]
