"""Observed traffic, as it was read."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class TrafficInputs:
    traffic: pd.DataFrame
    concordance: pd.DataFrame  # from products to its groups
    border_traffic: pd.DataFrame
