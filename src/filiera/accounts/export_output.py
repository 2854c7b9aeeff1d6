"""Declared exports as evidence on output.

Jobs and value added miss much of what a refinery or a goldsmith sells, which is mostly the worth
of its materials. Customs see it.
"""

import numpy as np
import pandas as pd

from filiera.accounts import observed
from filiera.accounts.foreign_figures import Figures, sums_by, with_the_world
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.national import National
from filiera.core.zones import Zones

# Assumptions:
_EXPORTED = 0.8  # of its output: a place that declares more is taken to make more
_SPECIALISED = 3.0  # the location quotient above which an industry may be the cause
_MOST_RAISED = 3.0  # the factor on its output per job, before national and official totals are met
_ROUNDS = 3  # official figures take back a part of each rise


def production(
    national: National,
    zones: Zones,
    industry: Array,
    series: dict[str, pd.DataFrame],
    abroad: pd.DataFrame | None,
) -> tuple[Array, Array]:
    """As `observed.production`, with more output where the exports in `abroad` call for it."""
    make, first = observed.production(national, zones, industry, series)
    given = [] if abroad is None else with_the_world(abroad, "export", zones, national)
    result, raised = first, np.ones(industry.shape)
    for figures in (one for one in given if one.customs):
        for _ in range(_ROUNDS):
            further = np.minimum(raised * _rises(figures, national, result), _MOST_RAISED)
            if (further == raised).all():
                break
            raised = further
            with ledger.collecting():  # counted above
                make, result = observed.production(
                    national, zones, shares(industry * raised), series
                )
    ledger.record(
        "Output moved to places that declare more exports than they were thought to make",
        (np.maximum(result - first, 0) * national.output).sum(1).round(9),
    )
    return make, result


def _rises(figures: Figures, national: National, industry: Array) -> Array:
    """Factors by finest zone and industry. What an area lacks goes to the industries in which it
    is specialised: the more so, and the more they export, the faster they rise."""
    make = national.make[figures.products]
    exports = national.domestic[figures.products, -1]
    declared = exports.sum() + national.imported[figures.products, -1].sum()
    made, exported = make.sum(0), np.maximum(exports, 0) @ shares(make, 1)
    if not exported.any():
        return np.ones(industry.shape)
    with ledger.collecting():  # counted when they are met
        wanted = figures.targets(shares(industry @ exported) * declared)
    by_area = sums_by(figures.area + 1, industry)[1:]
    usual = max(_EXPORTED, float(ratio(declared, made.sum())))
    lacking = np.maximum(wanted / usual - by_area @ made, 0)
    size = by_area @ shares(national.output)
    beyond = np.maximum(by_area - _SPECIALISED * size[:, None], 0)
    pace = ratio(beyond, by_area) * ratio(exported, national.output)
    rises = 1 + pace * ratio(lacking, (pace * by_area) @ made)[:, None]
    return np.vstack([rises, np.ones(len(made))])[figures.area]
