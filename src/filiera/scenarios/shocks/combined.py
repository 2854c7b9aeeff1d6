"""From a list of shocks to the conditions under which the model is solved."""

from collections.abc import Sequence
from dataclasses import replace

from filiera.economy.baseline import Baseline
from filiera.economy.conditions import Conditions
from filiera.economy.sites import sites_of
from filiera.scenarios.shocks.demand import PartnerShares, with_demand
from filiera.scenarios.shocks.disruptions import weekly_losses, with_disruptions
from filiera.scenarios.shocks.growth import grown
from filiera.scenarios.shocks.plants import closed_shares, plants_of, with_plants
from filiera_schemas.study.scenarios import (
    DemandShock,
    DisruptionShock,
    GrowthShock,
    PlantShock,
    Shock,
)
from filiera_schemas.vocabulary import USES


def conditions_of(
    baseline: Baseline, shocks: Sequence[Shock], partner_shares: PartnerShares
) -> Conditions:
    """Growth comes first, and the other shocks add to it. Those to transport act on costs."""
    growth = [shock for shock in shocks if isinstance(shock, GrowthShock)]
    demand = [shock for shock in shocks if isinstance(shock, DemandShock)]
    plant_shocks = [shock for shock in shocks if isinstance(shock, PlantShock)]
    disruptions = [shock for shock in shocks if isinstance(shock, DisruptionShock)]

    demand_sites = sites_of(baseline, [s.zones for s in growth] + [s.zones for s in demand])
    trend, growth_factors = grown(demand_sites, growth)
    conditions = with_demand(demand_sites, trend, growth_factors, demand, partner_shares)
    if not plant_shocks and not disruptions:
        return conditions

    named = [*([shock.zone] for shock in plant_shocks), *(shock.zone for shock in disruptions)]
    sites = sites_of(baseline, named)
    plants = plants_of(sites, trend, plant_shocks)
    if not disruptions:
        return with_plants(conditions, plants)
    still_open = 1 - closed_shares(plants)
    losses = weekly_losses(baseline, disruptions, sites, still_open)
    conditions = with_plants(conditions, plants, working=1 - losses.at_the_site)
    return with_disruptions(sites, conditions, disruptions, losses, still_open)


def construction_of(baseline: Baseline, shocks: Sequence[Shock]) -> Conditions | None:
    """The base year with the investment that builds the plants, if there is any."""
    built = [shock for shock in shocks if isinstance(shock, PlantShock) and shock.construction]
    if not built:
        return None
    demand = baseline.final_demand.copy()
    sites = sites_of(baseline, [[shock.zone] for shock in built])
    for plant in plants_of(sites, baseline.conditions, built):
        demand[:, :, USES.index("investment")] += plant.construction
    return replace(baseline.conditions, final_demand=demand)
