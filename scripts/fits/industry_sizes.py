"""The fit and the score of resources/jobs_for_pay.csv. Each country counts equally."""

import numpy as np
import pandas as pd

from filiera.core.arrays import wape

BRANCHES = ("BDE", "GHI", "MN", "OPQ", "RST")  # the sections that regional accounts count together


def fitted_rates(jobs: pd.DataFrame, pay: pd.DataFrame) -> pd.Series:
    """An industry's share of jobs over its share of pay: the geometric mean of the countries that
    count it. Both tables are of industries by countries."""
    pay = pay.where(jobs > 0)
    jobs = jobs.where(pay > 0)
    logs = ((jobs / jobs.sum()) / (pay / pay.sum())).apply(np.log)
    return pd.Series(np.exp(logs.mean(axis=1)))


def with_parts(rates: pd.Series, parts: dict[str, pd.Series]) -> pd.Series:
    """Some sections' rates are refined by those of their industries, fitted inside the section."""
    refined = [rates[section] * inside for section, inside in parts.items()]
    return pd.concat([rates.drop(list(parts)), *refined]).sort_index()


def error_within_branches(jobs: pd.Series, sizes: pd.Series) -> float:
    """WAPE of one country's jobs by section, when the sizes split each branch's true total."""
    true, estimated = [], []
    for members in BRANCHES:
        counted = jobs[list(members)].dropna()
        true.append(counted)
        estimated.append(counted.sum() * sizes[counted.index] / sizes[counted.index].sum())
    return wape(pd.concat(estimated).to_numpy(), pd.concat(true).to_numpy())
