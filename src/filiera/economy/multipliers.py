"""What one more unit of a zone's product brings about: there, elsewhere and in all."""

import numpy as np
import pandas as pd

from filiera.accounts.unknown import known_multipliers, unknown_measures
from filiera.core.arrays import Array, ratio, to_frame
from filiera.core.build import Build
from filiera.core.folder import Tables
from filiera.economy.baseline import Baseline, load_baseline
from filiera.economy.embodied import national_effects
from filiera.economy.leontief import own_zone_effects, refuse_unproductive
from filiera.trade.build import error_model_at
from filiera.trade.factored import chunks
from filiera.trade.intervals import ErrorModel, multiplier_bounds


def compute_multipliers(build: Build, level: str) -> Tables:
    table = multipliers(load_baseline(build, level), error_model_at(build, level))
    if build.national.summed and level == build.zones.top:
        # A country's own multiplier follows from its tables, and not from estimated trade.
        table["low"] = table["high"] = table["output_multiplier"]
    yield f"multipliers/{level}", known_multipliers(table, unknown_measures(build, level))


def multipliers(baseline: Baseline, error_model: ErrorModel) -> pd.DataFrame:
    """One row for each product that a zone makes."""
    refuse_unproductive_zones(baseline)
    columns, rates = {"output": baseline.accounts.output}, baseline.production.rates
    for induced, suffix in ((False, ""), (True, "_type2")):
        for (measure, rate), local in zip(rates.items(), local_effects(baseline, induced)):
            national = national_effects(baseline, rate, induced)
            columns[f"{measure}_multiplier{suffix}"] = local
            columns[f"{measure}_spillover{suffix}"] = national - local
            columns[f"{measure}_national{suffix}"] = national
    columns["low"], columns["high"] = multiplier_bounds(columns["output_multiplier"], error_model)
    axes = {"zone": baseline.zones, "product": baseline.national.products.codes}
    return to_frame(axes, zeros=False, **columns).drop(columns="output")


def local_effects(baseline: Baseline, induced: bool) -> Array:
    """By measure, zone and product: from each zone's own block, with no feedback from others."""
    production, households = baseline.production, baseline.households
    direct = np.stack([production.makers_mean(rate) for rate in production.rates.values()], axis=1)
    staying = baseline.taxable_rates * households.incomes.staying[:, None]
    local_income = production.makers_mean(staying)
    local_share, parts = baseline.markets.local_share, []
    for zones in chunks(len(local_share), 4 * local_share.shape[1] ** 2):
        made = production.mix[production.top[zones]] * production.output[zones, None, :]
        market_shares = ratio(made, production.product_output[zones, :, None])
        inputs = production.home_inputs[production.top[zones]] @ market_shares.swapaxes(1, 2)
        if induced:
            inputs += households.local_basket[zones, :, None] * local_income[zones, None, :]
        parts.append(own_zone_effects(local_share[zones, :, None] * inputs, direct[zones]))
    return np.concatenate(parts).swapaxes(0, 1)


def refuse_unproductive_zones(baseline: Baseline) -> None:
    economy = baseline.economy
    market_shares = ratio(economy.make, economy.make.sum(2, keepdims=True))
    for zone, shares, inputs in zip(economy.zones, market_shares, baseline.production.home_inputs):
        refuse_unproductive(shares.T @ inputs, economy.national.industries.codes, f" in {zone}")
