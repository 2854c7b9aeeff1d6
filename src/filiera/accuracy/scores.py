"""Every method's errors on a benchmark."""

from collections.abc import Iterator
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from filiera.accuracy.benchmark import Benchmark
from filiera.core.arrays import Array, wape
from filiera.trade import intervals
from filiera.trade.methods import estimate
from filiera.trade.parameters import Parameters
from filiera_schemas.study.trade import Method, TradeSettings


class Trial(NamedTuple):
    given: str
    flows: Array
    multipliers: Array | None


def trials(benchmark: Benchmark, method: Method, parameters: Parameters) -> Iterator[Trial]:
    """From the true margins, and then end to end where the benchmark has a national table."""
    country, settings = benchmark.country, TradeSettings(method=method)
    yield Trial(
        "true margins", estimate(benchmark.market, country.km, settings, parameters)[0], None
    )
    if benchmark.tables:
        yield Trial("end to end", *country.regionalised(*benchmark.tables, method, parameters))


def notable(flows: Array) -> Array:
    """The flows between zones that are over 0.01 % of their product."""
    large = flows > 1e-4 * flows.sum((1, 2), keepdims=True)
    return large & ~np.eye(flows.shape[1], dtype=bool)


def score(benchmark: Benchmark, parameters: Parameters) -> pd.DataFrame:
    """Percentages: WAPE, the multipliers' mean absolute error, and the intervals' coverage."""
    rows, truth, goods = [], benchmark.flows, benchmark.goods
    codes = benchmark.country.products.codes, benchmark.country.zones
    for method in get_args(Method):
        widths = parameters.intervals[method]
        for given, flows, multipliers in trials(benchmark, method, parameters):
            table = intervals.trade_table(flows, widths, *codes)
            covered = _inside(table, truth.ravel())[notable(flows).ravel()]
            totals, true_totals = (
                intervals.totals_table(f, goods, widths, codes[1]) for f in (flows, truth)
            )
            row = {
                "goods": wape(flows[goods], truth[goods]),
                "all": wape(flows, truth),
                "multipliers": np.nan,
                "flows_covered": covered.mean() if covered.size else np.nan,
                "totals_covered": _inside(totals, true_totals["value"].to_numpy()).mean(),
            }
            if multipliers is not None and (true := benchmark.multipliers) is not None:
                row["multipliers"] = np.abs(multipliers[true > 0] / true[true > 0] - 1).mean()
            labels = {"set": benchmark.name, "given": given, "method": method}
            rows.append(labels | {name: 100 * value for name, value in row.items()})
    return pd.DataFrame(rows).sort_values("given", ascending=False, kind="stable")


def _inside(table: pd.DataFrame, truth: Array) -> Array:
    return ((table["low"] <= truth) & (truth <= table["high"])).to_numpy()
