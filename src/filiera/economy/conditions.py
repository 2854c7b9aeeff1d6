"""What is set from outside the model. Arrays are by zone, and then by product or industry."""

from dataclasses import dataclass, field, replace

import numpy as np

from filiera.core.arrays import Array
from filiera.economy.deliveries import Scaled, Shared
from filiera.economy.production import Production
from filiera.economy.state import State
from filiera.trade.factored import ListedTrade


@dataclass(frozen=True)
class Plants:
    """New plants, which come on top of their industries and do not respond to demand."""

    measures: dict[str, Array] = field(default_factory=dict)  # output, jobs and so on, by industry
    products: Array | float = 0.0  # their output by product
    exports: Array | float = 0.0
    inputs: Array | float = 0.0  # imports included
    home_inputs: Array | float = 0.0
    deliveries: tuple[Scaled | Shared, ...] = ()  # their sales in the country
    delivered: Array | float = 0.0  # the same, added up by buyer
    from_rivals: Array | float = 0.0  # the part of that which buyers no longer buy from others


@dataclass(frozen=True)
class Closures:
    """Parts of industries that are gone, as shares of what there would have been."""

    output: Array | float = 0.0  # by industry
    jobs: Array | float = 0.0
    exports: Array | float = 0.0  # by product
    home_sales: Array | float = 0.0
    to_rivals: Array | float = 0.0  # the home sales whose buyers turn to other suppliers
    to_imports: Array | float = 0.0  # and those whose buyers import instead


@dataclass(frozen=True)
class Disruption:
    """Capacity that is lost for a time. Losses are shares of a year's output, by site and
    industry; a site is a zone, or a part of one (see `economy.sites`)."""

    zone: Array  # each site's
    output_shares: Array  # each site's share of what is still open in its zone
    job_shares: Array
    at_the_site: Array  # the capacity that is lost
    lost: Array  # the same, with what is not made for want of inputs
    of_customers: Array  # the difference between the two, by zone and industry
    duration: float  # as a share of the year
    replaced: Array  # by product: the share of missing deliveries that buyers import
    held_income: Array | float = 0.0  # what that of the conditions would be with no disruption


@dataclass(frozen=True)
class Switches:
    """In the long run, buyers switch between suppliers in the country, and between inputs."""

    trade: ListedTrade  # the base year's purchases, from the suppliers that they now choose
    production: Production
    size_elasticity: float


@dataclass(frozen=True)
class PriceResponse:
    prices: Array | float = 0.0  # the change in producers' prices
    home_purchases: Array | float = 1.0  # scales what is bought in the country and not imported
    exports: Array | float = 1.0  # scales them
    switches: Switches | None = None


@dataclass(frozen=True)
class Conditions:
    final_demand: Array  # by product and use, at basic prices, with imports and exports
    usual_income: Array  # by home: the income at which households buy just that
    foreign_visitors: Array | float = 0.0  # by product: their part of households' demand
    spending_left: Array | float = 1.0  # by product: the share of residents' demand left by a cut
    responsive: Array | float = 1.0  # by home: the share of households who spend any extra income
    held_income: Array | float = 0.0  # by home: extra income that is spent whatever happens
    extra_imports: Array | float = 0.0  # by product and use, where the closure fixes imports
    trend_appeal: Array | float = 1.0  # by zone, as a column: scales its share of every market
    productivity: Array | float = 1.0  # by zone: output for a job, over the base year's
    partner_exports: Array | None = None  # by product and partner: the change tied to one
    plants: Plants = Plants()
    closures: Closures = Closures()
    disruption: Disruption | None = None
    price_response: PriceResponse = PriceResponse()
    gross: bool = False  # a plant takes nothing from its rivals, and is not said to

    def without_displacement(self) -> "Conditions":
        return replace(
            self,
            plants=replace(self.plants, from_rivals=0.0),
            closures=replace(self.closures, to_rivals=0.0),
            price_response=replace(self.price_response, switches=None),
        )

    def with_spending_held(self, state: State) -> "Conditions":
        """Households spend the income of that state, whatever they earn."""
        disruption = self.disruption and replace(
            self.disruption, held_income=state.undisrupted_income
        )
        return replace(self, responsive=0.0, held_income=state.extra_income, disruption=disruption)

    def without_disruption(self) -> "Conditions":
        assert self.disruption
        return replace(self, held_income=self.disruption.held_income, disruption=None)

    @property
    def displaces(self) -> bool:
        moved = np.any(self.plants.from_rivals) or np.any(self.closures.to_rivals)
        return bool(moved or self.price_response.switches)
