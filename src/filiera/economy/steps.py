"""The steps of the multi-regional model: its own inputs, incomes and multipliers."""

from collections.abc import Iterator

from filiera.core.steps import Step, before_draws, by_level, in_work, part_of
from filiera.national.steps import national_tables
from filiera.places.steps import PLACES
from filiera.trade.steps import trade_tables
from filiera_schemas.study import Study


def model_inputs(study: Study) -> list[str]:
    if study.countries:
        return in_work("country_extensions", "income_tax")
    return in_work("extensions", "income_tax", "coefficients")


def baseline_tables(study: Study, level: str) -> list[str]:
    """What it takes to solve the model at one level."""
    return [
        *(*PLACES, *national_tables(study), *model_inputs(study)),
        *("commuting", "work/visitors", "work/economy", "work/decay"),
        *(f"accounts/{level}", f"industries/{level}", *trade_tables(study, level)),
    ]


def read_model(study: Study) -> Step:
    return Step(
        "filiera.model.readers.impact:read_model",
        "Reading the user's own measures, and income tax",
        reads=[*PLACES, *national_tables(study)],
        writes=model_inputs(study),
        settings=part_of(study, "model.extensions", "model.income_tax", "model.coefficients"),
        phase="read",
        local=True,
    )


def publish_incomes(study: Study) -> Step:
    finest = study.levels[-1]
    return Step(
        "filiera.model.stages.incomes:publish_incomes",
        "Sending pay home, and counting the taxes",
        reads=[
            *(*PLACES, *national_tables(study), "commuting", "work/income_tax"),
            *(f"accounts/{finest}", f"industries/{finest}"),
        ],
        writes=by_level("incomes", study.levels),
        settings=part_of(study, "model.contributions"),
        memory_per_mb=30,
    )


def multipliers(study: Study) -> Iterator[Step]:
    for level in filter(None, [*study.listed_levels, study.trade.factored]):
        yield Step(
            "filiera.impact.multipliers:compute_multipliers",
            "Computing multipliers by {level}",
            reads=baseline_tables(study, level),
            writes=[before_draws(study, "multipliers/{level}")],
            settings=part_of(study, "model"),
            wildcards={"level": level},
            memory_per_mb=30,
            holds_kernel=level == study.trade.factored,
        )
