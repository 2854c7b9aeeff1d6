"""What a study knows of its trade."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Evidence:
    known_flows: pd.DataFrame
    surveys: pd.DataFrame
    partners: pd.DataFrame
    unit_weights: pd.DataFrame
    zone_figures: pd.DataFrame  # consumption and wholesale
    observed_flows: pd.DataFrame  # to calibrate the decay
