"""What evidence on finer flows says of the flows that hold them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.core.names import Gazetteer, parted

_CELL = ["products", "origins", "destinations", "both_ways"]


def known_below(
    known: pd.DataFrame, places: Gazetteer, level: str, products: Sequence[str]
) -> Array:
    """By product, origin and destination: the exact values and lower bounds inside each flow."""
    zones, size = places.zones, len(places.zones.codes(level))
    least, in_zone = np.zeros((len(products), size, size)), zones.ancestors(level)
    for finer in zones.levels[zones.levels.index(level) + 1 :]:
        rows = known[known["level"] == finer]
        exact = (rows["measure"] == "value") & rows["weight"].isna()
        rows = rows[exact | (rows["measure"] == "low")]
        # Single flows add up. A sum of several may overlap them, so it counts alone.
        singles, sums = np.zeros(least.shape), np.zeros(least.shape)
        rows = rows.sort_values("target").drop_duplicates(_CELL, keep="last")
        for product, *ends, both_ways, target in rows[[*_CELL, "target"]].to_numpy():
            origins, destinations = (np.unique(in_zone[places.leaves(parted(e))]) for e in ends)
            one_way = not both_ways or np.array_equal(origins, destinations)
            if one_way and len(origins) == len(destinations) == len(parted(product)) == 1:
                cell = products.index(parted(product)[0]), origins[0], destinations[0]
                if not both_ways and set(ends) <= set(zones.codes(finer)):
                    singles[cell] += target
                else:
                    sums[cell] = max(sums[cell], target)
        least = np.max([least, singles, sums], axis=0)
    return least
