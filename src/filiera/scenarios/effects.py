"""Effects: the differences between successive solutions of the model."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, to_frame
from filiera.economy.baseline import Baseline
from filiera.economy.conditions import Conditions
from filiera.economy.solve import first_round, solve
from filiera.economy.state import State
from filiera_schemas.vocabulary import EFFECTS

Effects = dict[str, Array]  # by measure: changes by effect, zone and industry


class Solved(NamedTuple):
    conditions: Conditions
    undisplaced: State  # before buyers switch between rivals, suppliers or inputs
    state: State


def solved(baseline: Baseline, conditions: Conditions) -> Solved:
    undisplaced = solve(baseline, conditions.without_displacement())
    state = solve(baseline, conditions) if conditions.displaces else undisplaced
    for adjustment, changes in state.adjustments.items():
        ledger.record(adjustment, changes * (changes > 1e-13 * state.base_output))
    return Solved(conditions, undisplaced, state)


def effects(baseline: Baseline, before: Solved, after: Solved) -> Effects:
    """From the reference, `before`, ever more of the economy responds to the new conditions: their
    first round, then suppliers, then households, and last the buyers who switch."""
    start = before.undisplaced
    old, new = (side.conditions.without_displacement() for side in (before, after))
    with_suppliers = solve(baseline, new.with_spending_held(start))
    pairs = [
        (first_round(baseline, old, start), first_round(baseline, new, start)),
        (start.measures, with_suppliers.measures),
        (start.measures, after.undisplaced.measures),
        (before.state.measures, after.state.measures),
    ]
    found = {}
    for measure, level in start.measures.items():
        changes = np.diff([now[measure] - then[measure] for then, now in pairs], axis=0, prepend=0)
        # Differences of levels carry the levels' rounding.
        found[measure] = np.where(np.abs(changes) > 1e-14 * np.abs(level), changes, 0)
    return found


def impacts_table(baseline: Baseline, by_phase: Mapping[str, Effects]) -> pd.DataFrame:
    axes = {
        "effect": EFFECTS,
        "zone": baseline.zones,
        "industry": baseline.national.industries.codes,
    }
    return pd.concat(
        (
            to_frame(
                {"phase": [phase], "measure": list(changes), **axes},
                change=np.array(list(changes.values())),
            )
            for phase, changes in by_phase.items()
        ),
        ignore_index=True,
    )
