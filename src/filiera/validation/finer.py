"""A benchmark's zones as a finer level: fitted inside the true flows between groups of them."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward

from filiera.balancing.newton import fit_each
from filiera.core.arrays import Array, wape
from filiera.core.zones import starts
from filiera.places.geography import on_sphere
from filiera.trade.gravity import gravity_seeds, inside_blocks, own_weights
from filiera.trade.market import Deterrence, Market, diagonals
from filiera.trade.parameters import Parameters
from filiera.validation.benchmark import Benchmark

DECAYS = np.arange(0.6, 2.05, 0.1).round(1)
_LEAST_ZONES = 20
_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Grouped:
    """A benchmark with its zones in the order of their groups."""

    order: Array
    groups: Array
    km: Array
    truth: Array

    def flows(self, market: Market, decay: float, own: Array) -> Array:
        first = starts(self.groups)
        blocks = np.add.reduceat(np.add.reduceat(self.truth, first, 1), first, 2)
        between = self.km**-decay * (1 - np.eye(len(self.km)))
        return inside_blocks(market, between, own, self.groups, blocks, _TOLERANCE)


def can_be_grouped(benchmark: Benchmark) -> bool:
    complete = benchmark.known.all() or benchmark.only_between
    return bool(complete) and len(benchmark.country.zones) >= _LEAST_ZONES


def groups_of(benchmark: Benchmark) -> Array:
    """Ward's clusters of the zones' points, with five zones to a group on average."""
    points = on_sphere(benchmark.country.places.zones.table)
    return np.asarray(fcluster(ward(points), len(points) // 5, "maxclust") - 1)


@cache
def _grouped(benchmark: Benchmark) -> Grouped:
    groups = groups_of(benchmark)
    order = np.argsort(groups, kind="stable")
    truth = np.nan_to_num(benchmark.flows)[:, order][:, :, order]
    return Grouped(order, groups[order], benchmark.country.km[np.ix_(order, order)], truth)


def nested(benchmark: Benchmark, parameters: Parameters) -> Array:
    """The flows that a study would give this level, in the benchmark's order of zones."""
    level = _grouped(benchmark)
    market = benchmark.country.market_of(level.truth.sum(2), level.truth.sum(1))
    decay = Deterrence("power", parameters.finer_decay, spacing_km=market.spacing_km(level.km))
    outside = decay(level.km) * (1 - np.eye(len(level.km))) @ market.size
    own = own_weights(market, decay(level.km.diagonal()), outside, parameters, decay)
    own *= diagonals(benchmark.known)[:, level.order]
    back = np.argsort(level.order)
    return level.flows(market, decay.value, own)[:, back][:, :, back]


@cache
def errors_by_decay(benchmark: Benchmark) -> Array:
    """For the goods that move between zones, which the home bias does not touch."""
    level = _grouped(benchmark)
    level = replace(level, truth=level.truth[benchmark.goods] * (1 - np.eye(len(level.km))))
    market = Market.of(level.truth.sum(2).T, level.truth.sum(1).T, "manufactured")
    return np.array([wape(level.flows(market, d, 0 * market.supply), level.truth) for d in DECAYS])


def between_zones(benchmark: Benchmark, parameters: Parameters) -> Array:
    """The top level's flows, given the margins of those that are known."""
    market, decay = benchmark.market, Deterrence("power", parameters.decay)
    seeds = gravity_seeds(market, benchmark.country.km, decay, parameters, by_product=True)
    return fit_each(seeds * benchmark.known, market.supply, market.demand)
