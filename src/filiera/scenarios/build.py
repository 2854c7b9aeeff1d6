"""A study's scenario, as a stage."""

import pandas as pd

from filiera.core.build import Build
from filiera.core.errors import InputError
from filiera.core.folder import MissingTable, Tables
from filiera.scenarios.base_year import BaseYear
from filiera.scenarios.comparison import compare
from filiera.scenarios.freight_changes import matrices
from filiera.scenarios.futures import future_scenario
from filiera.scenarios.rates import refuse_fractions
from filiera_schemas.study.scenarios import Corner, Plan

# A rule has the same files for every scenario, so these are empty where they do not apply.
_IF_ASKED = ("disruption", "appraisal", "appraisal_zones", "switching_values")


def run_scenario(build: Build, name: str, plan: Plan | Corner) -> Tables:
    try:
        if isinstance(plan, Corner):
            ranking = build.tables[f"rankings/{plan.future.ranking}"]
            plan = Plan(future_scenario(plan, ranking), [])
        refuse_fractions(plan)
        comparison = compare(BaseYear(build), plan)
        for table, make in (dict.fromkeys(_IF_ASKED, pd.DataFrame) | comparison.tables()).items():
            yield f"scenarios/{name}/{table}", make()
        if freight := comparison.after.freight:
            yield f"work/matrices/{name}", matrices(freight)
        yield f"work/identities/{name}", comparison.identities()
    except MissingTable:
        raise
    except InputError as error:
        raise InputError(f'The study\'s scenario "{name}": {error}') from None
