"""The default's decay and home bias, fitted to all countries at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.optimize import minimize

from filiera.balancing.newton import fit_each, seed_gradient
from filiera.core.arrays import Array, ratio
from filiera.trade.gravity import bias_terms, gravity_seeds
from filiera.trade.market import Deterrence, Market, diagonals
from filiera.trade.methods import market_of
from filiera.trade.parameters import Parameters
from filiera.trade.products import SERVICE_CLASSES
from filiera.validation.benchmark import Benchmark
from filiera.validation.trials import economy_of
from filiera_schemas.vocabulary import GOODS, KINDS

# Where a search starts, and what holds for a term on which no benchmark bears.
_GOODS = dict.fromkeys(GOODS, 2.0) | {
    "value per tonne": 0.0,
    "unevenness of goods": 0.0,
    "unevenness of goods with no code": 0.0,
    "size, for goods": -0.5,
}
_SERVICES = (
    {kind: 4.0 for kind in KINDS if kind not in GOODS}
    | dict.fromkeys(SERVICE_CLASSES, 0.0)
    | {"size, for services": -0.5, "spacing of zones": 0.0}
)
_START = Parameters(1.0, 0.0, 1.0, _GOODS | _SERVICES)
_RIDGE = 3e-4  # keeps the home bias finite where a table books a product as wholly local
_STEP = 1e-6
# A miss within this share of the flow counts by its square. The loss is then smooth; for services,
# whose shares crowd at 1, a smaller one leaves it with several minima.
_ROUNDED = {"goods": 0.05, "services": 0.3}


@dataclass(frozen=True)
class Sample:
    """The goods or the services of one benchmark."""

    nation: str
    market: Market
    km: Array
    truth: Array
    weights: Array  # of each cell's miss; zero where the truth is unknown

    @cached_property
    def spacing_km(self) -> float:
        return self.market.spacing_km(self.km)

    @cached_property
    def terms(self) -> dict[str, Array]:
        return bias_terms(self.market, self.spacing_km)

    def seeds(self, parameters: Parameters, level: float) -> Array:
        decay = Deterrence("power", parameters.decay, level, self.spacing_km)
        return gravity_seeds(self.market, self.km, decay, parameters, by_product=True)

    def loss(self, seeds: Array) -> tuple[float, Array]:
        """The error, and its gradient by the logarithm of each cell of the kernel."""
        flows = fit_each(seeds, self.market.supply, self.market.demand, 1e-9)
        miss = self.market.net(flows) - self.truth
        rounded = _ROUNDED["goods" if self.market.goods.any() else "services"]
        size = np.hypot(miss, rounded * self.truth + 1e-9 * self.truth.mean())
        return (self.weights * size).sum(), seed_gradient(flows, self.weights * miss / size)


def fit_gravity(benchmarks: Sequence[Benchmark]) -> Parameters:
    """Each country's goods have a level of their own, whose mean goes into each kind's term.

    Services have none, so that what sets countries apart is put down to the spacing of their zones.
    """
    goods, services = (
        [sample for one in benchmarks for sample in _samples(one, group)]
        for group in ("goods", "services")
    )
    fit, levels = _START, {}
    if goods:
        fit, found = _fitted(goods, fit, ["decay", "decay_by_value"], list(_GOODS))
        usual = float(np.mean(list(found.values())))
        moved = {kind: fit.home_bias[kind] + usual for kind in GOODS}
        fit = replace(fit, home_bias=fit.home_bias | moved)
        levels = {nation: round(level - usual, 2) for nation, level in found.items()}
    if services:
        fit, _ = _fitted(services, fit, [], list(_SERVICES))
    return Parameters(
        round(fit.decay, 2),
        round(fit.decay_by_value, 2),
        round(fit.decay, 2),
        {name: round(value, 2) for name, value in fit.home_bias.items()},
        levels=levels,
    )


@cache
def _samples(benchmark: Benchmark, group: str) -> list[Sample]:
    """With its products' codes and without, since the fit must serve users who have none."""
    if not benchmark.has_margins and not (group == "services" and benchmark.tables):
        return []
    market = benchmark.market
    if not benchmark.has_margins:
        market = market_of(economy_of(benchmark, "default", dict.fromkeys(KINDS, 0.0)))
    truth = np.nan_to_num(benchmark.flows)
    chosen = (market.goods == (group == "goods")) & (truth.sum((1, 2)) > 0)
    if group == "services":
        chosen &= diagonals(truth).any(1)
    if not chosen.any() or len(benchmark.country.zones) < 2:
        return []
    truth, weights = truth[chosen], 1.0 * benchmark.known[chosen]
    if group == "services":
        # A multiplier rests on its zone's own purchases, so each zone's count alike. The root keeps
        # housing and government from drowning what firms buy.
        weights *= np.diag(ratio(1, market.size)) / np.sqrt(truth.sum((1, 2), keepdims=True))
    weights /= 2 * (weights * truth).sum()
    coded = market.part(chosen)
    views = coded, replace(coded, nace=np.full(chosen.sum(), ""))
    return [Sample(benchmark.nation, view, benchmark.country.km, truth, weights) for view in views]


def _fitted(
    samples: list[Sample], start: Parameters, decays: list[str], terms: list[str]
) -> tuple[Parameters, dict[str, float]]:
    """The least summed error, with each benchmark counting equally. Only goods have levels."""
    nations = list(dict.fromkeys(one.nation for one in samples if one.market.goods.any()))
    edges = np.cumsum([len(decays), len(terms)])
    first = np.array(
        [
            *(getattr(start, d) for d in decays),
            *map(start.home_bias.get, terms),
            *[0] * len(nations),
        ]
    )

    def unpacked(x: Array) -> tuple[Parameters, dict[str, float]]:
        powers, bias, levels = (part.tolist() for part in np.split(x, edges))
        fit = replace(start, home_bias=start.home_bias | dict(zip(terms, bias)))
        return replace(fit, **dict(zip(decays, powers))), dict(zip(nations, levels))

    def loss(x: Array) -> tuple[float, Array]:
        fit, levels = unpacked(x)
        total, gradient = _RIDGE * ((x - first) ** 2).sum(), 2 * _RIDGE * (x - first)
        for sample in samples:
            seeds = sample.seeds(fit, level := levels.get(sample.nation, 0.0))
            error, by_cell = sample.loss(seeds)
            total += error
            for index, name in enumerate(decays):
                nudged = sample.seeds(replace(fit, **{name: getattr(fit, name) + _STEP}), level)
                gradient[index] += (by_cell * np.log(nudged / seeds)).sum() / _STEP
            own = diagonals(by_cell)
            gradient[edges[0] : edges[1]] += [(own * sample.terms[name]).sum() for name in terms]
            if sample.nation in levels:
                gradient[edges[1] + nations.index(sample.nation)] += own.sum()
        return total, gradient

    # A decay moves the error far more than a term of the bias does.
    guess = np.diag(np.where(np.arange(len(first)) < edges[0], 1.0, 20.0))
    options = {"gtol": 1e-5, "hess_inv0": guess}
    return unpacked(minimize(loss, first, jac=True, method="BFGS", options=options).x)
