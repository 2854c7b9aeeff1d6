"""The papers' estimators, fitted on a study and used in its long run."""

from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array
from filiera.core.errors import InputError
from filiera.core.zones import starts
from filiera.economy import estimators
from filiera.economy.baseline import Baseline
from filiera.economy.production import Production
from filiera.economy.state import State

_MOST_CHANGE = 2  # times a coefficient, up or down: a straight line soon leaves what is possible


def cost_sensitivity(baseline: Baseline, cost_shares: Array, logit: str) -> Array:
    """By product: how a supplier's share falls with the cost of transport as a share of the value.

    The logit is fitted on the base year's trade, and so on any surveys and known flows behind it.
    """
    flows, production = np.maximum(baseline.markets.trade.rows(slice(None)), 0), baseline.production
    jobs, added = (
        (production.output * production.rates[m]).sum(1) for m in ("jobs", "value_added")
    )
    found, fits = np.zeros(len(flows)), []
    for product in np.flatnonzero(cost_shares.any((1, 2)) & flows.any((1, 2))):
        trade, cost = flows[product], cost_shares[product]
        if logit == "comi-tardioli":
            fit = estimators.trade_logit(
                trade, estimators.comi_tardioli_attributes(jobs, np.maximum(added, 0), -cost)
            )
            found[product] = fit.parameters["logsum"]
        else:
            kept, prices = trade.diagonal(), np.zeros(len(trade))  # all 1 in the base year
            fit = estimators.trade_logit(
                trade, estimators.marzano_papola_attributes(cost, prices, trade.sum(1) - kept, kept)
            )
            found[product] = -fit.parameters["cost"]
        fits.append((found[product], fit.r_squared))
    sensitivity, r_squared = np.median(fits or [(0, 0)], axis=0)
    ledger.state(
        f"The {logit} trade logit is fitted on {len(fits)} products: the median sensitivity to "
        f"cost is {sensitivity:.3g}, and the median R² {r_squared:.2f}"
    )
    ledger.record(
        "Fitted sensitivities to cost of the wrong sign, set to zero",
        np.minimum(found, 0),
        warning=True,
    )
    return np.maximum(found, 0)


def regressed_production(baseline: Baseline, observed: pd.DataFrame, state: State) -> Production:
    """Technical coefficients that move with the state's jobs and GDP per worker, in proportion to
    Comi and Tardioli's regression on the observed ones. Each country has its own regression."""
    national = baseline.national
    if observed.empty or national.products.codes != national.industries.codes:
        raise InputError(
            "long_run.regress_coefficients needs observed coefficients, and a product for each "
            "industry.\nGive them in model.coefficients."
        )
    regions, production = _by_observed_level(baseline, observed)
    country = national.country_of(baseline.production.top[starts(production.top)])
    axes = {"zone": regions, "product": national.products.codes}
    given = to_array(observed, axes | {"industry": national.industries.codes})
    known = np.isin(regions, observed["zone"])
    base = {
        measure: production.output * production.rates[measure]
        for measure in ("jobs", "value_added")
    }
    before, after = (
        np.add.reduceat([measures["jobs"], measures["value_added"]], starts(production.top), axis=1)
        for measures in (base, state.measures)
    )
    wanted = np.ones(given.shape)
    for inside in (country == position for position in np.unique(country[known])):
        fits = estimators.coefficient_regression(given[known & inside], *before[:, known & inside])
        then, now = (
            estimators.predicted_coefficients(fits, *x[:, inside]) for x in (before, after)
        )
        wanted[inside] = np.where(then > 0, ratio(now, then), 1)
    scale = np.clip(wanted, 1 / _MOST_CHANGE, _MOST_CHANGE)
    ledger.record(
        "Changes in technical coefficients held to a half or to twice",
        (wanted - scale) * production.inputs,
        warning=True,
    )
    inputs = production.inputs * scale
    saved = (production.inputs - inputs).sum(1)[production.top]
    rates = production.rates | {"value_added": production.rates["value_added"] + saved}
    return replace(
        production, inputs=inputs, home_inputs=production.home_inputs * scale, rates=rates
    )


def _by_observed_level(baseline: Baseline, observed: pd.DataFrame) -> tuple[list[str], Production]:
    """The zones of the level at which coefficients were observed, and a technology for each."""
    zones, production = baseline.places.zones, baseline.production
    level = zones.table.set_index("zone")["level"][observed["zone"].iloc[0]]
    if zones.levels.index(level) > zones.levels.index(baseline.level):
        raise InputError(
            f"long_run.regress_coefficients works on the coefficients by {level}, and this "
            f"scenario is solved by {baseline.level}.\nGive it `level: {level}`."
        )
    top = zones.ancestors(zones.top, level)
    tables = {name: getattr(production, name)[top] for name in ("mix", "inputs", "home_inputs")}
    regions = zones.ancestors(level, baseline.level)
    return zones.codes(level), replace(production, top=regions, **tables)
