"""What a unit of money weighs."""

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, to_array
from filiera.core.zones import Zones

_REFERENCE_KM = 350  # where the effect of distance leaves the US survey's tonnes unchanged


def tonnes_per_value(
    commodities: pd.DataFrame,
    by_pair: pd.DataFrame,
    zones: Zones,
    level: str,
    products: list[str],
    km: Array,
) -> Array:
    """By product and pair of zones. Within a product the cheap tonnes go the shorter way; where a
    survey shows the difference between pairs, it is used instead."""
    top, codes = zones.ancestors(zones.top, level), zones.codes(zones.top)
    axes = {"product": products, "origin": codes, "destination": codes}
    surveyed = to_array(by_pair[by_pair["product"].isin(products)], axes, "relative")
    surveyed = surveyed[:, top][:, :, top]
    mean, exponent = (
        to_array(commodities, {"product": products}, column)[:, None, None]
        for column in ("tonnes_per_value", "distance_exponent")
    )
    return mean * np.where(surveyed > 0, surveyed, (km / _REFERENCE_KM) ** -exponent)
