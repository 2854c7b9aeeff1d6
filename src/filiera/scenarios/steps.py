"""The step that runs a scenario."""

from collections.abc import Iterator

from filiera.accounts.steps import accounts_of
from filiera.core.steps import Step, before_draws, part_of
from filiera.economy.steps import baseline_tables
from filiera.freight.steps import FREIGHT_SETTINGS, freight_model_tables, traffic_tables
from filiera.scenarios.tables import tables_of
from filiera_schemas.study import Study

SCENARIO_SETTINGS = (*FREIGHT_SETTINGS, "model", "traffic")


def base_year_tables(study: Study, level: str) -> list[str]:
    """What it takes to answer a scenario at one level. Freight rests on the finest listed level,
    and a shock to a smaller place on that place's own accounts."""
    return [
        *baseline_tables(study, level),
        *baseline_tables(study, study.listed_levels[-1]),
        *accounts_of(study.levels),
        f"foreign_trade/{study.listed_levels[-1]}",
        *(freight_model_tables(study) if study.freight else []),
        *traffic_tables(study),
    ]


def ranking_behind(study: Study, scenario: str) -> list[str]:
    """A scenario that a future spans waits for the ranking that picks its factors."""
    corner = study.corners.get(scenario)
    return [f"rankings/{study.futures[corner[0]].ranking}"] if corner else []


def scenarios(study: Study) -> Iterator[Step]:
    paths = {table: f"scenarios/{{scenario}}/{table}" for table in tables_of(study)}
    paths["summary"] = before_draws(study, paths["summary"])
    for name in study.scenario_names:
        own_level = study.scenarios[name].level if name in study.scenarios else None
        yield Step(
            "filiera.scenarios.build:run_scenario",
            "Running the scenario {scenario}",
            reads=[
                *base_year_tables(study, own_level or study.listed_levels[-1]),
                *(["traffic_link"] if study.traffic else []),
                *ranking_behind(study, name),
            ],
            writes=[
                *paths.values(),
                *(["work/matrices/{scenario}"] if study.freight else []),
                "work/identities/{scenario}",
            ],
            settings=part_of(study, *SCENARIO_SETTINGS),
            wildcards={"scenario": name},
            arguments={"plan": study.plan(name)},
            memory_per_mb=150,
        )
