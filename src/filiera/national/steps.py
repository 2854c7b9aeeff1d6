"""The step that reads the national tables."""

from filiera.core.steps import Step, in_work, part_of
from filiera_schemas.study import Study


def national_tables(study: Study) -> list[str]:
    tables = in_work("national", "product_list", "industry_list")
    return [*tables, "work/nations"] if study.countries else tables


def read_national(study: Study) -> Step:
    return Step(
        "filiera.national.read:read_national",
        "Reading the national tables",
        writes=national_tables(study),
        settings=part_of(study, "national", "about"),
        phase="read",
        local=True,
    )
