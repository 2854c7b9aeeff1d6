"""Trade inside the level above converges on any ordinary geography."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from filiera.balancing.factors import balance_factors
from filiera.core.arrays import to_array, wape
from filiera.core.errors import NotConverged
from filiera.places.geography import Geography
from filiera.trade.gravity import nested_flows
from filiera.trade.market import Market
from filiera.trade.methods import estimate
from filiera.trade.parameters import fitted
from filiera_schemas.study.trade import TradeSettings


@pytest.fixture(scope="module")
def misses(demo):
    """The worst product's miss on its margins and its parents, once the towns are changed."""
    zones, ports, markets = demo.zones, demo["work/ports"], {}
    for level in zones.levels:
        axes = {"zone": zones.codes(level), "product": demo.products}
        sides = (to_array(demo[f"work/margins/{level}"], axes, s) for s in ("supply", "demand"))
        markets[level] = Market.of(*sides, demo.product_list.table["kind"])

    def worst(towns, **decay):
        found, flows = [], None
        for level, market in markets.items():
            places = zones.at(level).copy()
            for column in ("lon", "lat"):
                places[column] = zones.add_up(towns[column].to_numpy() * zones.people, level)
                places[column] /= zones.add_up(zones.people, level)
            places["area_km2"] = zones.add_up(towns["area_km2"].to_numpy(), level)
            km = Geography(places, ports, 1.25).km()
            if flows is None:
                flows, used = estimate(market, km, TradeSettings(decay=decay), fitted())
                continue
            above, parent = flows, zones.above(level)
            flows = nested_flows(market, km, used, fitted(), zones.ancestors(parent, level), above)
            found += map(wape, flows.sum(2), market.supply)
            found += map(wape, flows.sum(1), market.demand)
            found += map(wape, zones.add_up_flows(flows, parent, level), above)
        return max(found)

    return worst


def displaced(towns, seed):
    north, east = np.random.default_rng(seed).normal(0, 20, (2, len(towns))) / 111.2
    east /= np.cos(np.radians(towns["lat"]))
    return towns.assign(lon=towns["lon"] + east, lat=towns["lat"] + north)


def test_a_hundred_displacements_of_the_demos_towns_all_converge(demo, misses):
    towns = demo.zones.at("municipality")
    assert max(misses(displaced(towns, seed)) for seed in range(100)) < 1e-10


@pytest.mark.parametrize("decay", [{}, {"value": 3}, {"form": "exponential", "value": 0.02}])
def test_towns_with_no_area_converge(demo, misses, decay):
    assert misses(demo.zones.at("municipality").assign(area_km2=np.nan), **decay) < 1e-10


def test_rounding_in_the_level_above_is_absorbed_and_a_real_gap_is_not():
    kernel, groups = (1 - np.eye(4)).__getitem__, np.array([0, 0, 1, 1])
    margins, blocks = np.array([[1.0, 2, 3, 4]]), np.array([[[2.0, 1], [1, 6]]])

    def balanced(gap):
        moved = blocks + gap * np.array([[1, 0], [0, -1]])
        factors = balance_factors(kernel, np.ones((1, 4)), groups, margins, margins, moved, 1e-12)
        return factors.rows(kernel, slice(None))

    assert_allclose(balanced(1e-9).sum(2), margins, rtol=1e-8)
    with pytest.raises(NotConverged, match="do not add up"):
        balanced(0.1)
