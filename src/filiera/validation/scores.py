"""Every method's errors on a benchmark."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, ratio, shares, wape
from filiera.core.errors import InputError
from filiera.economy.leontief import own_zone_effects
from filiera.trade import intervals
from filiera.trade.methods import estimate
from filiera.trade.parameters import Parameters, fitted
from filiera.trade.self_supply import flegg_scale, simple_quotient
from filiera.validation import finer
from filiera.validation.benchmark import Benchmark, output_from_jobs
from filiera.validation.refit import refit, without
from filiera.validation.trials import Trial, trials
from filiera_schemas.study.trade import TradeSettings

ERRORS = ["goods", "all", "multipliers"]
COVERED = ["flows_covered", "totals_covered", "own_covered", "multipliers_covered"]
_GIVEN = ["true margins", "end to end", "true groups", "flows between", "jobs"]
Row = tuple[str, str, dict[str, float]]  # what was given, the method, and its figures


def score_all(benchmarks: Sequence[Benchmark], leave_out: bool = False) -> pd.DataFrame:
    """With the shipped parameters, or with those of a fit without each benchmark's nation."""
    nations = dict.fromkeys(one.nation for one in benchmarks)
    if leave_out and len(nations) < 2:
        raise InputError("--leave-out needs at least two folders, of different countries.")
    fits = {n: refit(without(benchmarks, n)) if leave_out else fitted() for n in nations}
    return pd.concat([score(one, fits[one.nation]) for one in benchmarks], ignore_index=True)


def score(benchmark: Benchmark, parameters: Parameters) -> pd.DataFrame:
    """Percentages: WAPE, the multipliers' mean absolute error, and the intervals' coverage."""
    rows = sorted(_rows(benchmark, parameters), key=lambda row: _GIVEN.index(row[0]))
    labels = pd.DataFrame(
        [(benchmark.name, *row[:2]) for row in rows], columns=["set", "given", "method"]
    )
    return labels.join(
        100 * pd.DataFrame([row[2] for row in rows], columns=ERRORS + COVERED, dtype=float)
    )


def _rows(benchmark: Benchmark, parameters: Parameters) -> Iterator[Row]:
    views = [(benchmark, "")]
    if benchmark.country.products.table["nace"].any():
        views.append((benchmark.without_codes(), ", no nace"))
    for view, note in views:
        for trial in trials(view, "default", parameters):
            name = "anchored" if trial.settings.anchor else "default"
            yield trial.given, name + note, _figures(trial, parameters)
    for method in ("samgods", "thesis"):
        for trial in trials(benchmark, method, parameters):
            yield trial.given, method, _figures(trial, parameters)
    yield from _quotients(benchmark, parameters)
    if finer.can_be_grouped(benchmark):
        trial = Trial(
            benchmark, "true groups", TradeSettings(), finer.nested(benchmark, parameters)
        )
        yield trial.given, "default", _figures(trial, parameters)
    if benchmark.only_between:
        flows = finer.between_zones(benchmark, parameters)
        trial = Trial(benchmark, "flows between", TradeSettings(), flows)
        yield trial.given, "default", _figures(trial, parameters)
    if benchmark.jobs_and_output:
        yield "jobs", "output by jobs", {"all": wape(*output_from_jobs(benchmark))}


def _quotients(benchmark: Benchmark, parameters: Parameters) -> Iterator[Row]:
    """The textbook baselines: SLQ, and FLQ with a delta of 0.3 (Flegg and Webber 1997)."""
    for name, delta in (("slq", 0.0), ("flq", 0.3)) if benchmark.has_margins else ():
        settings = TradeSettings(method="thesis", delta=delta)
        flows, _ = estimate(benchmark.market, benchmark.country.km, settings, parameters)
        yield "true margins", name, _errors(Trial(benchmark, "true margins", settings, flows))
    if not benchmark.tables or benchmark.multipliers is None:
        return
    national, output = benchmark.tables
    count, seller = len(national.output), simple_quotient(output)[:, :, None]
    cross = np.where(np.eye(count, dtype=bool), seller, ratio(seller, seller.swapaxes(1, 2), 1))
    flegg = cross * flegg_scale(shares(output.sum(1)), 0.3)[:, None, None]
    for name, quotient in (("slq", seller), ("flq", flegg)):
        local = np.minimum(quotient, 1) * ratio(national.domestic[:, :count], national.output)
        found = own_zone_effects(local, np.ones((len(local), 1, count)))[:, 0]
        yield (
            "end to end",
            name,
            {"multipliers": _mean_relative_error(found, benchmark.multipliers)},
        )


def _figures(trial: Trial, parameters: Parameters) -> dict[str, float]:
    error_model = intervals.ErrorModel(parameters.intervals[trial.situation])
    return _errors(trial) | _coverage(trial, error_model)


def _errors(trial: Trial) -> dict[str, float]:
    one, errors = trial.benchmark, {}
    for name, cells in (("goods", one.known & one.goods[:, None, None]), ("all", one.known)):
        errors[name] = wape(trial.flows[cells], one.flows[cells]) if cells.any() else np.nan
    if trial.multipliers is not None and one.multipliers is not None:
        errors["multipliers"] = _mean_relative_error(trial.multipliers, one.multipliers)
    return errors


def _coverage(trial: Trial, error_model: intervals.ErrorModel) -> dict[str, float]:
    one, flows = trial.benchmark, trial.flows
    bounds = np.array(intervals.flow_bounds(flows, one.goods, error_model))
    own = trial.notable & ~trial.notable_between
    covered = {
        name: _share_covered(bounds[:, cells], one.flows[cells])
        for name, cells in (("flows_covered", trial.notable_between), ("own_covered", own))
    }
    if not one.only_between:
        parts = one.goods, np.ones_like(one.goods)
        ends = intervals.bounds_of_totals(flows, one.goods, error_model, (bounds[0], bounds[1]))
        truth = np.array([trial.true_totals(chosen) for chosen in parts])
        covered["totals_covered"] = _share_covered(ends, truth)
    if trial.multipliers is not None and one.multipliers is not None:
        bounds = np.array(intervals.multiplier_bounds(trial.multipliers, error_model))
        covered["multipliers_covered"] = _share_covered(bounds, one.multipliers)
    return covered


def _mean_relative_error(multipliers: Array, truth: Array) -> float:
    return float(np.nanmean(np.abs(multipliers / truth - 1)))


def _share_covered(bounds: Array, truth: Array) -> float:
    """How often a known figure lies within its bounds, rounding apart."""
    known = ~np.isnan(truth)
    (low, high), truth = bounds[:, known], truth[known]
    slack = 1e-9 * np.abs(truth)
    return (
        float(np.mean((low <= truth + slack) & (truth - slack <= high))) if known.any() else np.nan
    )
