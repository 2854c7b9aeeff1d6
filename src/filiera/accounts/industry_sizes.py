"""How a broad sector's jobs are split among its industries, where no source says."""

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, ratio, shares
from filiera.core.classification import Classification, divisions
from filiera.core.files import resource
from filiera.core.national import National

_LEAST_VALUE_ADDED = 0.05  # of output, as an industry at a loss has workers too; an assumption
# A branch's share of jobs over its share of value added: the median of 23 EU countries in 2014.
_JOBS_FOR_VALUE_ADDED = {
    **{"A": 1.8, "B": 0.45, "C": 0.89, "D-E": 0.45, "F": 1.25, "G-I": 1.24},
    **{"J": 0.6, "K": 0.47, "L": 0.1, "M-N": 1.2, "O-Q": 1.3, "R-U": 1.68},
}


def usual_sizes(national: National) -> Array:
    """From pay or, with no pay at all, value added: output would crowd refineries with workers."""
    added = np.maximum(national.value_added, _LEAST_VALUE_ADDED * national.output)
    if not national.pay.any():
        for branch, rate in _JOBS_FOR_VALUE_ADDED.items():
            added[list(national.industries.find(branch)[0])] *= rate
        return added
    # Where pay is withheld, the lower guess: output overstates refineries, value added dwellings.
    guess = np.minimum(shares(national.output), shares(added)) * national.pay.sum()
    pay = np.where(national.pay > 0, national.pay, guess)
    return pay * jobs_for_pay(national.industries)


def jobs_for_pay(industries: Classification) -> Array:
    """Each industry's usual share of jobs over its share of pay. It is high where pay is low or
    many are self-employed. An industry that spans several rows has their geometric mean."""
    table = pd.read_csv(resource("jobs_for_pay.csv"))
    rows = [divisions(label)[0] for label in table["industry"]]
    own = [divisions(nace)[0] for nace in industries.table["nace"]]
    touches = np.array([[bool(some & row) for row in rows] for some in own])
    return np.exp(ratio(touches @ np.log(table["rate"].to_numpy()), touches.sum(1)))
