"""Samgods' weight of self-supply, by kind of product, and its decay."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from filiera.core.arrays import Array, ratio, wape
from filiera.trade.market import diagonals
from filiera.trade.parameters import Parameters
from filiera.trade.self_supply import around_diagonal, estimate_alpha
from filiera.validation.benchmark import Benchmark
from filiera_schemas.vocabulary import KINDS

_DECAYS = np.arange(0.4, 1.85, 0.1).round(1)


def with_samgods(benchmarks: Sequence[Benchmark], fit: Parameters) -> Parameters:
    alpha = {name: _alpha(benchmarks, name) for name in ("least_squares", "average")}
    errors = [_errors_by_decay(one) for one in benchmarks if one.known.all()]
    decay = float(_DECAYS[np.sum(errors, 0).argmin()]) if errors else fit.decay
    return replace(fit, alpha=alpha, samgods_decay=decay)


def _alpha(benchmarks: Sequence[Benchmark], estimator: str) -> dict[str, float]:
    """A kind that no benchmark has is treated like manufactured goods."""
    found = defaultdict(list)
    for one in benchmarks:
        estimates = estimate_alpha(one.market, one.flows)[estimator]
        weights = one.market.supply.sum(1) * ~np.isnan(estimates)
        for kind in dict.fromkeys(one.market.kinds.tolist()):
            part = weights * (one.market.kinds == kind)
            found[kind].append(float(ratio(np.nan_to_num(estimates) @ part, part.sum())))
    usual = found.get("manufactured") or next(iter(found.values()))
    return {kind: round(float(np.mean(found.get(kind, usual))), 2) for kind in KINDS}


@cache
def _errors_by_decay(benchmark: Benchmark) -> Array:
    """Of goods, given the true own flows."""
    goods = benchmark.goods | ~benchmark.goods.any()
    market, truth, km = benchmark.market.part(goods), benchmark.flows[goods], benchmark.country.km
    return np.array(
        [wape(around_diagonal(market, diagonals(truth), km**-d), truth) for d in _DECAYS]
    )
