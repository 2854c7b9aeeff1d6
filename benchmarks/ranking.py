"""ELECTRE on 1,000 synthetic alternatives and 5 criteria."""

import warnings

import numpy as np
import pandas as pd
from timing import timed

import filiera

SCORES = pd.DataFrame(np.random.default_rng(0).random((1000, 5)))
WEIGHTS = dict(enumerate([0.3, 0.25, 0.2, 0.15, 0.1]))


def ours(method, **thresholds):
    return {"seconds": timed(lambda: method(SCORES, WEIGHTS, **thresholds), 3)[0]}


def peer(name):
    import skcriteria
    from skcriteria.agg import electre

    warnings.simplefilter("ignore")
    matrix = skcriteria.mkdm(SCORES.to_numpy(), [max] * 5, weights=list(WEIGHTS.values()))
    return {"seconds": timed(lambda: getattr(electre, name)().evaluate(matrix), 3)[0]}


MEASUREMENTS = {
    "Filiera, ELECTRE I": lambda _: ours(filiera.electre_i, concordance=0.65, discordance=0.35),
    "scikit-criteria, ELECTRE I": lambda _: peer("ELECTRE1"),
    "Filiera, ELECTRE II": lambda _: ours(
        filiera.electre_ii, concordance=[0.35, 0.5, 0.65], discordance=[0.35, 0.65]
    ),
    "scikit-criteria, ELECTRE II": lambda _: peer("ELECTRE2"),
}
