"""The multi-regional model (Marzano and Papola 2004), solved in levels and never as a matrix.

Output needs inputs and pays wages; inputs and wages spent add to the final demand; markets send
that demand to suppliers; and their sales are output. The state is where that circle closes.

The circle is linear but for two limits, which large falls meet. Residents cannot cut more spending
than they have. And some of the base year's demand is met by running down stocks: where too few
buyers are left for that, the goods stay in stock, so that no purchase or sale falls below zero.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from filiera.core.arrays import Array, ratio, shares
from filiera.economy.baseline import Baseline
from filiera.economy.capacity import unmet_demand, with_output_lost
from filiera.economy.conditions import Conditions
from filiera.economy.deliveries import Deliveries, Own
from filiera.economy.markets import Markets
from filiera.economy.production import Production
from filiera.economy.rounds import settle
from filiera.economy.state import State
from filiera_schemas.vocabulary import USES

_HOUSEHOLDS, _EXPORTS = USES.index("households"), USES.index("exports")
_INVENTORIES = USES.index("inventories")
_LONG_RUN_TOLERANCE = 1e-13  # of all output
_ROUNDING = 1e-14  # likewise
_UNSETTLED = (
    "Trade shares did not settle.\n"
    "Lower the elasticities under `long_run`, or make the shock smaller."
)


def solve(baseline: Baseline, conditions: Conditions) -> State:
    if conditions.disruption:
        return _solve_disrupted(baseline, conditions)
    circuit = _Circuit(baseline, conditions)
    return circuit.state(*circuit.settle())


def _solve_disrupted(baseline: Baseline, conditions: Conditions) -> State:
    """What is made depends on demand, and demand on what is made, so both settle together."""
    disruption = conditions.disruption
    assert disruption
    undisrupted = _Circuit(baseline, conditions.without_disruption())
    usual, rounds = undisrupted.settle()
    capacity, production = undisrupted.production.output, undisrupted.production
    # Nobody loses more than the sales of the weeks that the disruption lasts.
    usual_sales = undisrupted.sold_for(usual).sales
    least_sales = (1 - disruption.duration) * ratio(usual_sales, production.product_output)

    def limited(fall: Array) -> tuple[_Circuit, Array]:
        """For a fall in the demand for each industry: the economy, and the share that is met."""
        unmet = unmet_demand(disruption, ratio(fall, usual))
        closed = with_output_lost(baseline.production, conditions, unmet)
        circuit = _Circuit(baseline, closed, least_sales)
        return circuit, ratio(circuit.production.output, capacity)

    # Falls in demand are weighted by the capacity that is left, or else their rounding would count
    # where next to nothing is made. The lost capacity is added, since demand may not fall at all.
    left = limited(0 * usual)[1]
    lost, weights = usual * (1 - left), left * (left > 1e-12)

    def next_round(weighted: Array) -> Array:
        fall = ratio(weighted - lost, weights)
        circuit, met = limited(fall)
        demanded = ratio(circuit.next_round((usual - fall) * met), met)
        return lost + weights * (usual - demanded)

    tolerance = undisrupted.tolerance(lost, beside=usual - baseline.production.output)
    fall = ratio(settle(next_round, lost, tolerance)[0] - lost, weights)
    circuit, met = limited(fall)
    state = circuit.state((usual - fall) * met, rounds)
    return replace(state, undisrupted_income=undisrupted.further_income(usual))


def first_round(baseline: Baseline, conditions: Conditions, start: State) -> dict[str, Array]:
    """The measures of the output that the conditions call for, while industries still buy the
    inputs, and households still spend the income, of another state."""
    conditions = conditions.with_spending_held(start)
    if disruption := conditions.disruption:
        conditions = with_output_lost(baseline.production, conditions, disruption.at_the_site)
    circuit = _Circuit(baseline, conditions)
    sold = circuit.sold(circuit.markets, start.home_inputs, start.further_income)
    demand = circuit.final_demand(start.further_income, sold.left_in_stock)
    return circuit.measures(circuit.production.makers(sold.sales), demand)


class _Round(NamedTuple):
    """By zone and product."""

    purchases: Array  # in the country, before new plants take any of them
    sales: Array
    bought_for_stock: Array  # the part of the purchases that keeps them at zero
    made_for_stock: Array  # and that of the sales

    @property
    def left_in_stock(self) -> Array:
        return self.bought_for_stock + self.made_for_stock


def _below_zero(values: Array, base: Array) -> Array:
    """How far figures are below zero, unless they were so in the base year too."""
    return np.maximum(-values, 0) * (base >= -_ROUNDING * np.abs(base).max())


@dataclass(frozen=True)
class _Circuit:
    """`output` here is by zone and industry, and leaves out the new plants."""

    baseline: Baseline
    conditions: Conditions
    least_sales: Array | float = 0.0  # as a share of the base year's, for what is still open

    @cached_property
    def production(self) -> Production:
        switches = self.conditions.price_response.switches
        whole = switches.production if switches else self.baseline.production
        return replace(whole, output=whole.output * (1 - self.conditions.closures.output))

    @cached_property
    def markets(self) -> Markets:
        markets, closures = self.baseline.markets, self.conditions.closures
        if switches := self.conditions.price_response.switches:
            moved = (switches.trade.flows - markets.trade.rows(slice(None))).sum(2).T
            markets = replace(markets, trade=switches.trade, supply=markets.supply + moved)
        return replace(
            markets,
            own_exports=markets.own_exports * (1 - closures.exports),
            still_open=1 - closures.home_sales,
            to_rivals=closures.to_rivals,
            to_imports=closures.to_imports,
            lost_to_plants=self.conditions.plants.from_rivals,
        )

    # One round

    @cached_property
    def further_final_demand(self) -> Array:
        """By product and use: how much more than in the base year is sought in the country."""
        change = self.conditions.final_demand - self.baseline.final_demand
        return change * self.baseline.home_shares - self.conditions.further_imports

    @cached_property
    def exports_asked(self) -> Array:
        return self.baseline.markets.own_exports + self.further_final_demand[:, :, _EXPORTS]

    @cached_property
    def exports_before_prices(self) -> Array:
        """Once a zone's own exports are gone, a further fall is one in its re-exports."""
        asked = self.exports_asked
        return asked + _below_zero(asked, self.baseline.markets.own_exports)

    @cached_property
    def home_exports(self) -> Array:
        exports, response = self.exports_before_prices, self.conditions.price_response.exports
        return np.where(exports > 0, exports * response, exports) * (
            1 - self.conditions.closures.exports
        )

    @cached_property
    def demand_without_inputs(self) -> Array:
        further = self.further_final_demand[:, :, :_EXPORTS].sum(2)
        return self.baseline.markets.demand - self.baseline.intermediate_home_use + further

    def further_income(self, output: Array) -> Array:
        """By home: what households have to spend beyond their usual income."""
        pay = output * self.production.rates["pay"] + self.conditions.plants.measures.get("pay", 0)
        income = self.baseline.households.incomes.net(pay)
        further = (income - self.conditions.usual_income) * self.conditions.responsive
        return further + self.conditions.held_income

    @cached_property
    def largest_cut(self) -> Array:
        """By product: what residents buy, and so can give up."""
        households = self.conditions.final_demand[:, :, _HOUSEHOLDS]
        residents = np.maximum(households - self.conditions.foreign_visitors, 0)
        return np.where(self.baseline.final_demand[:, :, _HOUSEHOLDS] < 0, np.inf, residents)

    def spending_asked(self, further_income: Array) -> Array:
        return self.baseline.households.purchases(further_income) * self.conditions.spending_left

    def induced_spending(self, further_income: Array) -> Array:
        return np.maximum(self.spending_asked(further_income), -self.largest_cut)

    def home_inputs(self, output: Array) -> Array:
        return self.production.home_use(output) + self.conditions.plants.home_inputs

    def sold(self, markets: Markets, home_inputs: Array, further_income: Array) -> _Round:
        spending = self.induced_spending(further_income) * self.baseline.households.home_share
        sought = self.demand_without_inputs + home_inputs + spending
        purchases = sought * self.conditions.price_response.home_purchases
        bought = markets.purchases_below_zero(purchases, self.home_exports)
        sales = markets.sales(purchases + bought, self.home_exports)
        spare = sales - self.least_sales * self.production.product_output
        made = _below_zero(spare, self.baseline.production.product_output)
        return _Round(purchases + bought, sales + made, bought, made)

    def sold_for(self, output: Array) -> _Round:
        return self.sold(
            self.markets_at(output), self.home_inputs(output), self.further_income(output)
        )

    @property
    def size_elasticity(self) -> float:
        switches = self.conditions.price_response.switches
        return switches.size_elasticity if switches else 0

    def markets_at(self, output: Array) -> Markets:
        """In the long run, a supplier that grows wins a larger share."""
        if not self.size_elasticity:
            return self.markets
        production = self.production
        size = ratio(production.by_product(production.mix, output), production.product_output, 1)
        return replace(self.markets, appeal=np.maximum(size, 1e-6) ** self.size_elasticity)

    def next_round(self, output: Array) -> Array:
        return self.production.makers(self.sold_for(output).sales)

    def further_round(self, further_output: Array) -> Array:
        """What some further output adds to `next_round`, while no limit is met."""
        households, conditions = self.baseline.households, self.conditions
        income = households.incomes.net(further_output * self.production.rates["pay"])
        spending = self.spending_asked(income * conditions.responsive) * households.home_share
        sought = self.production.home_use(further_output) + spending
        purchases = sought * conditions.price_response.home_purchases
        return self.production.makers(self.markets.further_sales(purchases))

    # All the rounds

    def settle(self) -> tuple[Array, int]:
        """The output, and the rounds that the long run took."""
        if not self.size_elasticity:
            return self.settle_with_fixed_shares(), int(
                bool(self.conditions.price_response.switches)
            )
        return self.settle_with_sizes()

    def settle_with_fixed_shares(self) -> Array:
        """The rounds are summed as changes, which keeps a small shock exact beside a large
        economy. That sum is the result, unless it meets a limit."""
        start = self.production.output
        first = self.next_round(start) - start
        if np.abs(first).sum() <= 1e-15 * start.sum():
            return start
        tolerance = self.markets.trade.tolerance
        linear, _ = settle(lambda more: first + self.further_round(more), first, tolerance)
        change, _ = settle(
            lambda more: self.next_round(start + more) - start, linear, self.tolerance(linear)
        )
        return start + change

    def settle_with_sizes(self) -> tuple[Array, int]:
        """Shares and output settle together. The base year is added to what is compared, since
        the shocks may leave no output to measure the rounds against."""
        base = self.baseline.production.output
        both, rounds = settle(
            lambda both: base + self.next_round(both - base),
            base + self.production.output,
            _LONG_RUN_TOLERANCE / 2,
            _UNSETTLED,
        )
        return both - base, rounds

    def tolerance(self, change: Array, beside: Array | float = 0.0) -> float:
        """As a share of a change in output. It carries the rounding of the levels, and that of
        the trade which follows from it and from any other change `beside` it."""
        size = np.abs(change).sum()
        of_levels = _ROUNDING * self.baseline.production.output.sum()
        of_trade = 2 * self.markets.trade.tolerance * (size + np.abs(beside).sum())
        return float(ratio(max(of_levels, of_trade), size, 1))

    # The accounts of the result

    def final_demand(self, further_income: Array, left_in_stock: Array) -> Array:
        """By product and use, with induced spending and the exports that are really made."""
        demand = self.conditions.final_demand.copy()
        demand[:, :, _HOUSEHOLDS] += self.induced_spending(further_income)
        demand[:, :, _INVENTORIES] += left_in_stock
        demand[:, :, _EXPORTS] += (
            self.home_exports - self.exports_before_prices + self.conditions.plants.exports
        )
        return demand

    def measures(self, output: Array, final_demand: Array) -> dict[str, Array]:
        baseline, plants, closures = self.baseline, self.conditions.plants, self.conditions.closures
        measures = {name: output * rate for name, rate in self.production.rates.items()}
        # What closes in one town may have more or fewer jobs for its output than the zone's rest.
        staffing = ratio(1 - closures.jobs, 1 - closures.output, 1)
        measures["jobs"] *= staffing / np.reshape(self.conditions.productivity, (-1, 1))
        measures = {name: value + plants.measures.get(name, 0) for name, value in measures.items()}
        # Taxes on final demand are shown under the industries that make the product.
        on_final_use = (final_demand * baseline.valuation.taxes).sum(2)
        makers = shares(np.abs(baseline.national.make) + 1e-12, 1)
        taxes = measures["output"] * baseline.valuation.on_inputs + on_final_use @ makers
        fiscal = baseline.households.incomes.measures(measures["pay"]) | {"product_taxes": taxes}
        return measures | {name: value for name, value in fiscal.items() if name not in measures}

    def state(self, output: Array, rounds: int) -> State:
        baseline, plants = self.baseline, self.conditions.plants
        markets, income = self.markets_at(output), self.further_income(output)
        sold = self.sold(markets, self.home_inputs(output), income)
        deliveries, lapsed, no_supplier = markets.deliveries(sold.purchases, self.home_exports)
        demand = self.final_demand(income, sold.left_in_stock)
        intermediate_use = self.production.use(output) + plants.inputs
        bought_at_home = sold.purchases + sold.made_for_stock - no_supplier
        imports = intermediate_use + demand[:, :, :_EXPORTS].sum(2) - bought_at_home
        imported_for_stock = _below_zero(imports, baseline.accounts.foreign[:, :, :_EXPORTS].sum(2))
        demand[:, :, _INVENTORIES] += imported_for_stock
        measures, home_exports = self.measures(output, demand), self.home_exports + plants.exports
        return State(
            measures,
            products=sold.sales + plants.products,
            intermediate_use=intermediate_use,
            home_inputs=self.home_inputs(output),
            further_income=income,
            undisrupted_income=income,
            final_use=demand[:, :, :_EXPORTS].sum(2),
            plants_demand=plants.delivered - plants.from_rivals - lapsed,
            home_exports=home_exports,
            re_exports=demand[:, :, _EXPORTS] - home_exports,
            imports_for_home_use=imports + imported_for_stock,
            taxes_on_inputs=(measures["output"] * baseline.valuation.on_inputs).sum(1),
            taxes_on_final_use=(demand * baseline.valuation.taxes).sum((1, 2)),
            deliveries=Deliveries(
                (*deliveries.parts, Own(sold.made_for_stock), *plants.deliveries)
            ),
            prices=self.conditions.price_response.prices,
            rounds=rounds,
            adjustments={
                "Goods left in stock for want of buyers": sold.left_in_stock + imported_for_stock,
                "Cuts in households' spending kept within what they buy": (
                    self.induced_spending(income) - self.spending_asked(income)
                ),
                "Purchases imported, as a closed supplier's rivals are too small": (
                    markets.beyond_rivals
                ),
                "Falls in exports taken from re-exports, once a zone's own are gone": (
                    self.exports_before_prices - self.exports_asked
                ),
            },
            base_output=baseline.production.output.sum(),
        )
