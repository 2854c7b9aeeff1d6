"""Foreign partners: where they are, and their shares of each product's trade."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, positions, shares, to_array


@dataclass(frozen=True)
class Partners:
    """A large partner is several places, each with its weight and its own seaport."""

    places: pd.DataFrame  # partner, name, weight, lon, lat, port_lon, port_lat, overland
    trade: pd.DataFrame  # scope, product, partner, share

    @cached_property
    def codes(self) -> list[str]:
        return self.places["partner"].unique().tolist()

    def shares(self, scope: str, products: list[str]) -> Array:
        """Of exports or of imports, by product and partner."""
        rows = self.trade[(self.trade["scope"] == scope) & self.trade["product"].isin(products)]
        return to_array(rows, {"product": products, "partner": self.codes}, "share")

    @cached_property
    def owns(self) -> Array:
        """A 1 where a place belongs to a partner: by partner and place."""
        return np.eye(len(self.codes))[:, positions(self.places["partner"], self.codes)]

    @cached_property
    def spread(self) -> Array:
        """Each partner's trade over its places."""
        return shares(self.owns * self.places["weight"].to_numpy(), 1)
