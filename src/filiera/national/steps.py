"""The step that reads the national tables."""

from collections.abc import Iterator

from filiera.core.steps import Step, in_work, part_of
from filiera_schemas.study import Study

NATIONAL = in_work("national", "product_list", "industry_list")


def readers(study: Study) -> Iterator[Step]:
    yield Step(
        "filiera.national.read:read_national",
        "Reading the national tables",
        writes=NATIONAL,
        settings=part_of(study, "national", "about"),
        phase="read",
        local=True,
    )
