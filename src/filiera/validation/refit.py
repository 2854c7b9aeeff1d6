"""The fit of the trade parameters. Each benchmark counts equally, whatever its size.

Fits are remembered, since leaving out one country after another asks for many of them twice.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np

from filiera.core.errors import InputError
from filiera.trade.parameters import Parameters, Widths, situation
from filiera.validation import finer
from filiera.validation.benchmark import Benchmark, output_from_jobs
from filiera.validation.gravity_fit import fit_gravity
from filiera.validation.samgods_fit import with_samgods
from filiera.validation.trials import trials
from filiera.validation.widths import Errors, errors_of, pooled_quantile, widths_of
from filiera_schemas.study.trade import Method


def refit(benchmarks: Sequence[Benchmark]) -> Parameters:
    if not any(one.has_margins for one in benchmarks):
        raise InputError(
            "A fit needs a folder in which every zone's supply and demand are known.\nGive one "
            "whose trade.csv has all the flows, or that has a margins.csv."
        )
    fit = replace(point_fit(tuple(benchmarks)), intervals=_intervals(tuple(benchmarks)))
    names = ", ".join(one.name for one in benchmarks)
    return replace(
        fit, output_from_jobs=_from_jobs(benchmarks), origin=f"filiera refit, on {names}"
    )


def without(benchmarks: Sequence[Benchmark], nation: str) -> tuple[Benchmark, ...]:
    return tuple(one for one in benchmarks if one.nation != nation)


@cache
def point_fit(benchmarks: tuple[Benchmark, ...]) -> Parameters:
    """Everything but the intervals."""
    fit = with_samgods([one for one in benchmarks if one.has_margins], fit_gravity(benchmarks))
    errors = [finer.errors_by_decay(one) for one in benchmarks if finer.can_be_grouped(one)]
    best = float(finer.DECAYS[np.sum(errors, 0).argmin()]) if errors else fit.decay
    return replace(fit, finer_decay=best)


def _intervals(benchmarks: tuple[Benchmark, ...]) -> dict[str, Widths]:
    """From each benchmark's errors under a fit without its nation, if others can make one."""
    errors: dict[str, list[dict[str, Errors]]] = defaultdict(list)
    for one in benchmarks:
        others = without(benchmarks, one.nation)
        fit = point_fit(others if any(other.has_margins for other in others) else benchmarks)
        for method in get_args(Method):
            for trial in trials(one, method, fit):
                errors[trial.situation].append(errors_of(trial))
    widths = {}
    for method in get_args(Method):
        for anchored in (False, True)[: 1 + (method == "default")]:
            easier, harder = (situation(method, known, anchored) for known in (True, False))
            widths[easier] = widths_of(errors[easier])
            widths[harder] = widths_of(errors[harder], otherwise=widths[easier])
    return widths


def _from_jobs(benchmarks: Sequence[Benchmark]) -> float:
    """Half the 80 % interval of the logarithm of output that is shared out by jobs."""
    pairs = [output_from_jobs(one) for one in benchmarks if one.jobs_and_output]
    misses = [np.abs(np.log(ours / true)) for ours, true in pairs if len(true)]
    return round(pooled_quantile(misses, 0.8), 2) if misses else 0.0
