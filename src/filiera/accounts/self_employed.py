"""What the self-employed earn by their work. Arrays are by finest zone and industry."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit, logit

from filiera.accounts.nested_figures import Figure, meet_in_turn
from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.names import leaves_of, parted
from filiera.core.zones import Zones

_MOST = 0.99  # of jobs: the rest are the employees whose pay the self-employed's is taken from
_FEWEST = 0.001  # of jobs: figures in thousands would give less


def share_of_jobs(figures: pd.DataFrame, zones: Zones, industries: list[str], jobs: Array) -> Array:
    """NaN where no figure tells it."""
    position = {code: at for at, code in enumerate(industries)}
    wanted, persons = [], []
    for row in figures[figures["series"].str.startswith("self_employed")].to_dict("records"):
        columns = [position[code] for code in parted(row["items"])]
        cells = (leaves_of(row["zones"], zones)[:, None] * len(industries) + columns).ravel()
        total, all_jobs = row["value"], jobs.flat[cells].sum()
        if row["series"] == "self_employed_share":
            total *= all_jobs
        else:
            persons.append((row["file"], total, all_jobs))
        wanted.append(Figure(row["source"], cells, total))
    _warn_of_wrong_units(pd.DataFrame(persons, columns=["file", "persons", "jobs"]))
    found = meet_in_turn(wanted, jobs.ravel(), scale=_with_odds_scaled).reshape(jobs.shape)
    beyond = np.nan_to_num(np.maximum(found - _MOST, 0)) * jobs
    ledger.record(f"The self-employed kept within {_MOST:.0%} of an industry's jobs", beyond)
    return np.minimum(found, _MOST)


def _warn_of_wrong_units(rows: pd.DataFrame) -> None:
    for file, persons, jobs in rows.groupby("file").sum().itertuples():
        if persons and not _FEWEST * jobs <= persons <= jobs:
            ledger.state(
                f"{file} has {persons:,.0f} self-employed among {jobs:,.0f} jobs. If its figures "
                "are not persons, give the table a `scale`",
                warning=True,
            )


def _with_odds_scaled(pattern: Array, jobs: Array, mean: float) -> Array:
    """So no share passes 1, and an industry that has no self-employed gets none."""
    log_odds, weights = logit(np.minimum(pattern, _MOST)), jobs / jobs.sum()

    def excess(shift: float) -> float:
        return float(weights @ expit(log_odds + shift)) - mean

    if not excess(-30) < 0 < excess(30):
        return np.full(len(pattern), mean)
    return expit(log_odds + brentq(excess, -30, 30))


def earnings(share: Array, pay: Array, value_added: Array) -> Array:
    """Each earns what an employee of the same industry and zone costs, if the surplus allows."""
    imputed = pay * share / (1 - share)
    earned = np.minimum(imputed, np.maximum(value_added - pay, 0))
    ledger.record("The self-employed's earnings kept within the surplus", earned - imputed)
    return earned
