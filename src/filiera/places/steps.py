"""The steps that read the zones and their boundaries."""

from collections.abc import Iterator

from filiera.core.steps import Step, in_work, part_of
from filiera_schemas.study import Study

PLACES = ["zones", "work/crosswalk"]
WAYS = in_work("ports", "distances", "equivalent_distances")


def readers(study: Study) -> Iterator[Step]:
    about = {"synthetic": study.synthetic}
    yield Step(
        "filiera.places.read:read_zones",
        "Reading the zones",
        writes=PLACES,
        settings=part_of(study, "zones", "listed_levels", "trade.factored", about=about),
        phase="read",
        local=True,
    )
    if study.boundaries:
        yield Step(
            "filiera.places.read:read_boundaries",
            "Reading the boundaries",
            reads=PLACES,
            writes=["work/boundaries"],
            settings=part_of(study, "boundaries"),
            phase="read",
        )
