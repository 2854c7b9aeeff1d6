"""The fit and the score of the decay by which a zone trades less with partners that are far."""

import pandas as pd
from scipy.optimize import minimize_scalar

from filiera.core.arrays import Array, shares, wape
from filiera.trade.partner_fit import fit_partners, nearness


def error(exports: pd.DataFrame, sites: pd.DataFrame, places: pd.DataFrame, decay: float) -> float:
    """WAPE on `exports`, by site and partner, given only their totals both ways."""
    observed: Array = exports.to_numpy()
    totals, usual = observed.sum(1, keepdims=True), shares(observed.sum(0))[None, None]
    near = nearness(sites, places, list(exports), decay)
    return 100 * wape(totals * fit_partners(totals, usual, near, [], [])[:, 0], observed)


def best_decay(exports: pd.DataFrame, sites: pd.DataFrame, places: pd.DataFrame) -> float:
    return float(minimize_scalar(lambda d: error(exports, sites, places, d), bounds=(0, 2)).x)
