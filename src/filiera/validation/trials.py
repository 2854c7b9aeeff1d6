"""A method's estimate for a benchmark, from what a user in that country might have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from filiera.accounts.economy import Economy
from filiera.accounts.pull import PULL
from filiera.core.arrays import Array, ratio
from filiera.trade import intervals
from filiera.trade.market import diagonals
from filiera.trade.methods import estimate
from filiera.trade.parameters import Parameters, situation
from filiera.validation.benchmark import Benchmark
from filiera_schemas.study.trade import Method, TradeSettings


@dataclass(frozen=True)
class Trial:
    benchmark: Benchmark
    given: str  # true margins, end to end, or true groups
    settings: TradeSettings
    flows: Array
    multipliers: Array | None = None

    @property
    def situation(self) -> str:
        anchored = bool(self.settings.anchor)
        return situation(self.settings.method, self.given != "end to end", anchored)

    @cached_property
    def notable(self) -> Array:
        """The known flows that are over 0.01 % of their product."""
        return (self.flows > 1e-4 * self.flows.sum((1, 2), keepdims=True)) & self.benchmark.known

    @cached_property
    def notable_between(self) -> Array:
        return self.notable & ~np.eye(self.flows.shape[1], dtype=bool)

    def true_totals(self, chosen: Array) -> Array:
        one = self.benchmark
        sides = (diagonals(one.flows), one.supply, one.demand)
        return intervals.zone_totals(*(side[chosen].sum(0) for side in sides))


def trials(benchmark: Benchmark, method: Method, parameters: Parameters) -> Iterator[Trial]:
    """From the true margins, and end to end; the default also with the true `local_share`."""
    country, plain = benchmark.country, TradeSettings(method=method, own_industry=True)
    economy = economy_of(benchmark, method, PULL) if benchmark.tables else None
    choices = [plain]
    if method == "default" and (share := true_local_share(benchmark, economy)):
        choices.append(plain.model_copy(update={"local_share": share}))
    if benchmark.has_margins:
        for settings in choices:
            flows, _ = estimate(benchmark.market, country.km, settings, parameters)
            yield Trial(benchmark, "true margins", settings, flows)
    if economy:
        for settings in choices:
            found = country.regionalised(economy, settings, parameters)
            yield Trial(benchmark, "end to end", settings, *found)


def true_local_share(benchmark: Benchmark, economy: Economy | None) -> float | None:
    """Over the zones whose own flows are known. Unknown demand is taken from the accounts."""
    own, sales = diagonals(benchmark.flows)[benchmark.goods], benchmark.supply[benchmark.goods]
    known = ~np.isnan(own)
    if benchmark.has_margins:
        return float(ratio(own[known].sum(), benchmark.market.demand[benchmark.goods][known].sum()))
    if not economy or known.shape[1] != 2 or not known.any():
        return None
    demand = economy.demand.T[benchmark.goods]  # one zone's trade with the rest is all the trade
    return float(1 - (sales + demand - 2 * own)[known].sum() / demand.sum())


def economy_of(benchmark: Benchmark, method: str, pull: Mapping[str, float]) -> Economy:
    return _economy(benchmark, "thesis" if method == "thesis" else "default", tuple(pull.items()))


@lru_cache(maxsize=64)
def _economy(benchmark: Benchmark, method: str, pull: tuple[tuple[str, float], ...]) -> Economy:
    assert benchmark.tables
    return benchmark.country.economy(*benchmark.tables, method, dict(pull))
