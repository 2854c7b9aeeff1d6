"""The fit of the trade parameters. Each benchmark counts equally, whatever its size."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import lcm
from typing import get_args

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from filiera.accuracy.benchmark import Benchmark
from filiera.accuracy.scores import notable, trials
from filiera.core.arrays import Array, ratio, wape
from filiera.trade import intervals
from filiera.trade.market import diagonals
from filiera.trade.methods import estimate
from filiera.trade.parameters import Parameters
from filiera.trade.self_supply import estimate_alpha
from filiera_schemas.study.trade import Method, TradeSettings
from filiera_schemas.vocabulary import GOODS, KINDS

_RIDGE = 0.001  # keeps the home bias finite where a table books a kind as wholly local
_TAILS = (0.1, 0.9)
_WIDENING = 1.1  # errors in the sample understate those in another country
_LEAST_MULTIPLIER_WIDTH = 0.2  # there is one country's evidence on multipliers


def refit(benchmarks: Sequence[Benchmark]) -> Parameters:
    """Goods settle the shared parameters; then each other kind gets its own home bias."""
    seen = [k for k in KINDS if any(k in b.market.kinds for b in benchmarks)]
    shared = [kind for kind in seen if kind in GOODS] or seen
    nothing = dict.fromkeys(KINDS, 0.0)

    def with_shared(x: Array) -> Parameters:
        bias = _borrowing(dict(zip(shared, x[3:].tolist())))
        return Parameters(float(x[0]), bias, float(x[1]), float(x[2]), nothing, {}, 1.0, {})

    start = np.array([1.0, -0.5, -0.5, *[1.0] * len(shared)])
    best = minimize(
        lambda x: _error(benchmarks, shared, "default", with_shared(x)),
        start,
        method="L-BFGS-B",
        bounds=[(0, 4), (-2, 0), (-2, 0), *[(-5, 10)] * len(shared)],
        options={"eps": 1e-3, "maxiter": 30},
    )
    fit = with_shared(best.x.round(2))
    for kind in (kind for kind in seen if kind not in shared):

        def biased(value: float, kind: str = kind, fit: Parameters = fit) -> Parameters:
            return replace(fit, home_bias=fit.home_bias | {kind: value})

        def error(value: float, kind: str = kind, usual: float = fit.home_bias[kind]) -> float:
            return (
                _error(benchmarks, [kind], "default", biased(value)) + _RIDGE * (value - usual) ** 2
            )

        fit = biased(_least(error, -2, 9))
    fit = _with_samgods(benchmarks, shared, _with_pull(benchmarks, seen, fit))
    widths = {method: _widths(benchmarks, method, fit) for method in get_args(Method)}
    names = " and ".join(benchmark.name for benchmark in benchmarks)
    return replace(fit, intervals=widths, origin=f"filiera refit, on {names}")


def _borrowing(by_kind: dict[str, float]) -> dict[str, float]:
    """A kind that no benchmark has is treated like manufactured goods."""
    usual = by_kind.get("manufactured", next(iter(by_kind.values())))
    return {kind: by_kind.get(kind, usual) for kind in KINDS}


def _least(error: Callable[..., float], low: float, high: float) -> float:
    return round(float(minimize_scalar(error, bounds=(low, high), options={"xatol": 0.01}).x), 2)


def _error(
    benchmarks: Sequence[Benchmark], kinds: list[str], method: Method, parameters: Parameters
) -> float:
    total, settings = 0.0, TradeSettings(method=method)
    for benchmark in benchmarks:
        if (chosen := np.isin(benchmark.market.kinds, kinds)).any():
            market = benchmark.market.part(chosen)
            flows, _ = estimate(market, benchmark.country.km, settings, parameters)
            total += wape(flows, benchmark.flows[chosen])
    return total


def _with_pull(benchmarks: Sequence[Benchmark], seen: list[str], fit: Parameters) -> Parameters:
    """Kinds hardly interact, so one run a step of the grid serves them all."""
    grid = np.linspace(0, 1, 11).round(1)
    errors = np.zeros((len(grid), len(seen)))
    for benchmark in benchmarks:
        for step, pull in enumerate(grid) if benchmark.tables else ():
            trial = replace(fit, pull=dict.fromkeys(KINDS, pull))
            *_, (_, flows, _) = trials(benchmark, "default", trial)
            for index, kind in enumerate(seen):
                chosen = benchmark.market.kinds == kind
                errors[step, index] += wape(flows[chosen], benchmark.flows[chosen])
    return replace(fit, pull=_borrowing(dict(zip(seen, grid[errors.argmin(0)].tolist()))))


def _with_samgods(benchmarks: Sequence[Benchmark], goods: list[str], fit: Parameters) -> Parameters:
    alpha = {}
    for estimator in ("least_squares", "average"):
        found: dict[str, list[float]] = {}
        for benchmark in benchmarks:
            estimates = estimate_alpha(benchmark.market, benchmark.flows)[estimator]
            weights = benchmark.flows.sum((1, 2)) * ~np.isnan(estimates)
            for kind in set(benchmark.market.kinds):
                part = weights * (benchmark.market.kinds == kind)
                mean = ratio(np.nan_to_num(estimates) @ part, part.sum())
                found.setdefault(kind, []).append(float(mean))
        alpha[estimator] = _borrowing({k: round(float(np.mean(v)), 2) for k, v in found.items()})
    fit = replace(fit, alpha=alpha)
    decay = _least(
        lambda x: _error(benchmarks, goods, "samgods", replace(fit, samgods_decay=x)), 0, 3
    )
    return replace(fit, samgods_decay=decay)


def _widths(benchmarks: Sequence[Benchmark], method: Method, fit: Parameters) -> intervals.Widths:
    """From each benchmark's hardest trial: end to end where it can be made."""
    samples: dict[str, list[tuple[Array, Array]]] = {}

    def add(name: str, misses: Array, smallness: Array | float = 0.0) -> None:
        misses, small = np.broadcast_arrays(misses, smallness)
        known = np.isfinite(misses)
        samples.setdefault(name, []).append((misses[known], small[known]))

    def odds(flows: Array) -> Array:
        own, *totals = intervals.local_share_totals(flows)
        return own / (np.array(totals) - own)

    with np.errstate(divide="ignore", invalid="ignore"):
        for benchmark in benchmarks:
            *_, (_, flows, multipliers) = trials(benchmark, method, fit)
            misses, chosen = benchmark.flows / flows, notable(flows)
            add("between", misses[chosen], intervals.smallness(flows)[chosen])
            add("own", diagonals(misses)[diagonals(flows) > 1e-4 * flows.sum((1, 2))[:, None]])
            for products in (benchmark.goods, slice(None)):
                add("totals", odds(benchmark.flows[products]) / odds(flows[products]))
            if multipliers is not None and (known := benchmark.multipliers) is not None:
                add("multiplier", (known / multipliers)[known > 0])
    lines = {name: np.array([_quantile_line(s, t) for t in _TAILS]) for name, s in samples.items()}
    widths = {name: np.maximum(ends[:, 0], 1e-3) ** _WIDENING for name, ends in lines.items()}
    widths["slope"] = lines["between"][:, 1] * widths["between"] ** (1 - 1 / _WIDENING)
    # One country's errors in a total all lean one way, and the next country's may lean the other.
    widths["totals"] = np.exp(np.abs(np.log(widths["totals"])).max() * np.array([-1, 1]))
    low, high = widths.get("multiplier", (1, 1))
    least = _LEAST_MULTIPLIER_WIDTH
    widths["multiplier"] = np.array([min(low, 1 - least), max(high, 1 + least)])
    return {name: ends.round(3).tolist() for name, ends in widths.items()}


def _quantile_line(parts: list[tuple[Array, Array]], tail: float) -> Array:
    """Quantile regression of truth over estimate on smallness: an intercept and a slope."""
    parts = [part for part in parts if part[0].size]
    if parts and not any(small.any() for _, small in parts):
        # The loss can be flat between two misses, and a search would end where rounding left it.
        misses = np.concatenate([m for m, _ in parts])
        whole = lcm(*(m.size for m, _ in parts))  # whole weights break ties exactly
        weights = np.concatenate([np.full(m.size, whole / m.size) for m, _ in parts])
        return np.array([np.quantile(misses, tail, weights=weights, method="inverted_cdf"), 0])

    def pinball(line: Array) -> float:
        gaps = [m - np.maximum(line[0] + line[1] * small, 0) for m, small in parts]
        return sum(np.maximum(tail * gap, (tail - 1) * gap).mean() for gap in gaps)

    return minimize(pinball, np.array([0.5 + tail, tail - 0.5]), method="Nelder-Mead").x
