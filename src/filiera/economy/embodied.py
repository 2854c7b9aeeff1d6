"""What a unit of a product brings about in the whole country."""

from filiera.core.arrays import Array
from filiera.economy.baseline import Baseline
from filiera.economy.rounds import settle


def national_effects(baseline: Baseline, rate: Array, induced: bool) -> Array:
    """By zone and product. The model is solved backwards, from the measure to what causes it, so
    that one solution serves every zone and product."""
    production, households = baseline.production, baseline.households

    def next_round(effects: Array) -> Array:
        of_a_purchase = baseline.markets.suppliers_mean(effects)
        passed_on = production.by_industry(production.home_inputs, of_a_purchase)
        if induced:
            of_earnings = households.incomes.homes_mean(households.purchases_mean(of_a_purchase))
            passed_on += baseline.taxable_rates * of_earnings[:, None]
        return production.makers_mean(rate + passed_on)

    return settle(next_round, production.makers_mean(rate), baseline.markets.trade.tolerance)[0]
