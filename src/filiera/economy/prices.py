"""The long run: costs pass into prices, and buyers respond (Marzano and Papola 2004, 3.2).

Every logit is applied as a change from the base year's shares, and prices are changes in their
logarithms, so that no shock gives no change. Arrays are by zone and product unless they say.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from filiera.core.arrays import Array, ratio
from filiera.core.errors import NotConverged
from filiera.economy.baseline import Baseline
from filiera.economy.conditions import PriceResponse, Switches
from filiera.economy.production import Production
from filiera.economy.rounds import settle
from filiera.economy.substitution import substituted
from filiera.trade.factored import ListedTrade
from filiera_schemas.study.scenarios import LongRun

_MOST_CHANGE = 5  # in the logarithm of a price; beyond it the shares are lost in the rounding
_UNSETTLED = (
    "Prices did not settle.\nLower the elasticities under `long_run`, or make the shock smaller."
)


class CostChange(NamedTuple):
    """The change in the cost of transport, as a share of the goods' value."""

    trade: Array | float = 0.0  # product, origin, destination
    exports: Array | float = 0.0  # zone, product
    imports: Array | float = 0.0


def price_response(
    baseline: Baseline,
    costs: CostChange,
    settings: LongRun,
    production: Production | None = None,
    cost_sensitivity: Array | None = None,
    max_elasticity: Array | float = np.inf,
) -> PriceResponse:
    """`production` has any other technology. `cost_sensitivity`, by product, is a fitted response
    to the cost of transport in place of the assumed one. `max_elasticity`, by product, limits that
    assumed response, and the one between home and foreign supply."""
    production = production or baseline.production
    buyers = _Buyers(baseline, costs, settings, cost_sensitivity, max_elasticity)

    def passed_on(prices: Array) -> Array:
        paid = buyers.price_of_inputs(prices)
        return production.makers_mean(production.by_industry(production.inputs, paid))

    prices = passed_on(np.zeros(production.product_output.shape))
    if np.abs(prices).max() > 1e-14:
        # As indices, so that the tolerance is one of prices and not of their small changes.
        prices = (
            settle(lambda index: 1 + passed_on(index - 1), 1 + prices, 1e-14, _UNSETTLED)[0] - 1
        )
    if not np.isfinite(buyers.price_of_inputs(prices)).all() or np.abs(prices).max() > _MOST_CHANGE:
        raise NotConverged(_UNSETTLED)
    switches = Switches(
        buyers.trade(prices),
        substituted(
            baseline, production, buyers.price_of_inputs(prices), settings.input_elasticity
        ),
        settings.size_elasticity,
    )
    exports = np.exp(-settings.export_elasticity * (prices + costs.exports))
    return PriceResponse(
        prices, buyers.home_purchases(buyers.home_price(prices)), exports, switches
    )


@dataclass(frozen=True)
class _Buyers:
    baseline: Baseline
    costs: CostChange
    settings: LongRun
    cost_sensitivity: Array | None
    max_elasticity: Array | float

    @cached_property
    def elasticity(self) -> float:
        return max(self.settings.trade_elasticity, 1e-4)  # the logit's price divides by it

    @cached_property
    def flows(self) -> Array:
        return self.baseline.markets.trade.rows(slice(None))

    @cached_property
    def after_transport(self) -> tuple[Array, Array]:
        """Each buyer's shares of its suppliers once they respond to transport alone, by product,
        origin and destination; and what that transport adds to its price."""
        assumed = np.minimum(self.elasticity, self.max_elasticity)
        given = assumed if self.cost_sensitivity is None else self.cost_sensitivity
        sensitivity = np.reshape(np.maximum(given, 1e-4), (-1, 1))
        bought = np.maximum(self.flows, 0)
        exponent = np.clip(-sensitivity[:, :, None] * self.costs.trade, -300, 300)
        weights = bought * np.exp(exponent)
        price = -np.log(ratio(weights.sum(1), bought.sum(1), 1)) / sensitivity
        return ratio(weights, weights.sum(1, keepdims=True)), price.T

    def home_price(self, prices: Array) -> Array:
        """The logit's composite price of a product bought in the country, delivered."""
        shares, transport = self.after_transport
        gain = (np.expm1(-self.elasticity * prices).T[:, None, :] @ shares)[:, 0].T
        return transport - np.log1p(gain) / self.elasticity

    @cached_property
    def home_share(self) -> Array:
        accounts = self.baseline.accounts
        imports_for_home_use = np.maximum(accounts.imports_for_home_use, 0)
        return np.clip(ratio(accounts.demand, accounts.demand + imports_for_home_use, 1), 0, 1)

    def home_purchases(self, home_price: Array) -> Array:
        """Their new share of all purchases, over the old one."""
        elasticity = 0.0 if self.baseline.fixed_imports else self.settings.import_elasticity
        odds = np.exp(
            -np.minimum(elasticity, self.max_elasticity) * (home_price - self.costs.imports)
        )
        return odds / (self.home_share * odds + 1 - self.home_share)

    def price_of_inputs(self, prices: Array) -> Array:
        """Home and imported together, weighted by the mean of the old and the new shares."""
        home_price = self.home_price(prices)
        share = self.home_share * (1 + self.home_purchases(home_price)) / 2
        return share * home_price + (1 - share) * self.costs.imports

    def trade(self, prices: Array) -> ListedTrade:
        weights = self.after_transport[0] * np.exp(-self.elasticity * prices).T[:, :, None]
        scale = ratio(np.maximum(self.flows, 0).sum(1), weights.sum(1))
        return ListedTrade(np.minimum(self.flows, 0) + weights * scale[:, None, :])
