"""Labour cost by zone and industry. What is left of value added is the surplus."""

import numpy as np
import pandas as pd

from filiera.accounts import observed
from filiera.accounts.per_job import pay_per_job, real_estate, valued_at_cost
from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.errors import InputError
from filiera.core.national import National
from filiera.core.zones import Zones


def local_pay(
    national: National,
    zones: Zones,
    jobs: Array,
    output: Array,
    business: pd.DataFrame,
    official: pd.DataFrame,
) -> Array:
    """By finest zone and industry, like `jobs` and `output`. `official` is all pay by zone.

    Pay follows business accounts where they tell. Elsewhere it follows output, as it does among
    Europe's regions (scripts/fits/public_pay.py), except that public pay scales are national and
    that rents are nobody's pay: there it follows jobs.
    """
    if not national.pay.any():
        if len(official):
            ledger.state(
                f"{official['file'].iloc[0]} is not used, as the national tables give no pay",
                warning=True,
            )
        return np.zeros(jobs.shape)
    by_jobs = valued_at_cost(national.industries) | real_estate(national.industries)
    key = shares(np.where(by_jobs & (jobs * output).any(0), jobs * (output > 0), output))
    per_job = pay_per_job(business, zones, national, jobs)
    told = np.nan_to_num(jobs * per_job) * (output > 0)
    key = np.where(told > 0, shares(told) * (key * (told > 0)).sum(0), key)
    pay = _within_value_added(key, shares(output), national) * national.pay
    if not len(official):
        return pay
    pay = _met(pay, official, zones, national)
    value_added = shares(output) @ national.value_added
    ledger.record(
        f"{official['file'].iloc[0]}: pay above all the value added of a {zones.top}",
        np.maximum(zones.add_up(pay.sum(1) - value_added, zones.top), 0).round(6),
        warning=True,
    )
    return pay


def _within_value_added(key: Array, output: Array, national: National) -> Array:
    """Shares of pay that leave no zone a loss, in an industry that makes none in the nation.

    Jobs and value added come from different sources, so such a loss would be their error. The
    excess goes to the industry's other zones.
    """
    most = output * np.maximum(ratio(national.value_added, national.pay), 1)
    ledger.record(
        "Pay above a zone's value added, moved to the industry's other zones",
        (np.maximum(key - most, 0) * national.pay).round(9),
    )
    full = np.zeros(key.shape, bool)
    while (over := (key > most * (1 + 1e-12)) & ~full).any():
        full |= over
        rest = np.where((key * ~full).any(0), key, output) * ~full
        key = np.where(full, most, shares(rest) * np.maximum(1 - (most * full).sum(0), 0))
    return key


def _met(pay: Array, official: pd.DataFrame, zones: Zones, national: National) -> Array:
    """With the official shares of the zones, and the nation's pay in each industry."""
    at_cost = valued_at_cost(national.industries)
    seed = pay * observed.scales_towards(official, zones, pay, at_cost)
    wanted = observed.spread(official, zones, seed.sum(1)) * pay.sum()
    try:
        met = fit(seed, wanted, pay.sum(0))
    except InputError:
        raise InputError(
            f"{official['file'].iloc[0]}: this pay cannot be met with the industries that the "
            "zones have.\nCheck its zone codes against the employment."
        ) from None
    ledger.record("Pay moved to meet official regional figures", np.maximum(met - pay, 0).sum(1))
    return met
