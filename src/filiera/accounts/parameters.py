"""The fitted and assumed numbers behind the accounts."""

from dataclasses import dataclass, field

import pandas as pd

from filiera.accounts.commuting import Gravity, fitted_gravity
from filiera.accounts.small_area import fitted_powers

# Of demand towards supply, by kind of product. Fitted once, on Japan's regional tables.
PULL = {
    "primary": 0.4,
    "manufactured": 0.0,
    "utility": 0.1,
    "construction": 1.0,
    "trade_transport": 0.0,
    "market_service": 0.3,
    "public_service": 1.0,
}


@dataclass(frozen=True)
class AccountParameters:
    commuting: Gravity = field(default_factory=fitted_gravity)
    small_area: pd.DataFrame = field(default_factory=fitted_powers, compare=False, repr=False)
    # An assumption, at basic prices: so shops' margins stand apart from the goods that they sell.
    visitors_basket: dict[str, float] = field(
        default_factory=lambda: {
            "I": 0.48,  # hotels and restaurants
            "L": 0.08,  # holiday lets
            "H": 0.07,
            "N": 0.02,  # car hire and travel agents
            "R": 0.05,
            "G": 0.15,
            "C10-15": 0.12,  # food and clothes
            "C19": 0.03,
        }
    )
