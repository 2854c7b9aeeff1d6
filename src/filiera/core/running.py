"""Calling a step's function, for a job or for a run in memory."""

from collections.abc import Callable, Iterable
from pkgutil import resolve_name
from typing import Any

import pandas as pd

from filiera.core import ledger
from filiera.core.build import Build
from filiera.core.steps import CENTRAL, LEDGERS, Step


def perform(
    step: Step, build: Build, keep: Callable[[str, pd.DataFrame], None], **files: Any
) -> None:
    """Call the step's function. `keep` gets the tables that it declares, and then its ledger."""
    function = resolve_name(step.function)
    with ledger.collecting(pass_on=True) as entries:
        tables = function(build, *step.wildcards.values(), **step.arguments, **files)
        for name, frame in tables or ():
            for place in {name, f"{CENTRAL}{name}"}.intersection(step.outputs):
                keep(place, frame)
    if step.keeps_ledger:
        stage = " ".join([step.rule, *step.wildcards.values()])
        keep(f"{LEDGERS}/{step.name}", ledger.table(entries, stage))


def run_steps(steps: Iterable[Step], build: Build) -> None:
    """In memory: their tables are added to those of the build."""
    for step in steps:
        perform(step, build, lambda name, frame: build.tables.add([(name, frame)]))
