"""The steps that read the zones, their boundaries and the ways between them."""

from filiera.core.steps import Step, in_work, part_of
from filiera_schemas.study import Study

PLACES = ["zones", "work/crosswalk"]
WAYS = in_work("ports", "distances", "equivalent_distances")


def read_zones(study: Study) -> Step:
    about = {"synthetic": study.synthetic}
    return Step(
        "filiera.model.readers.places:read_zones",
        "Reading the zones",
        writes=PLACES,
        settings=part_of(study, "zones", "listed_levels", "trade.factored", about=about),
        phase="read",
        local=True,
    )


def read_boundaries(study: Study) -> Step:
    return Step(
        "filiera.model.readers.places:read_boundaries",
        "Reading the boundaries",
        reads=PLACES,
        writes=["work/boundaries"],
        settings=part_of(study, "boundaries"),
        phase="read",
    )


def read_transport(study: Study) -> Step:
    if study.freight and study.freight.costs:
        costs = "freight.costs", "freight.tariffs", "freight.euro_per_hour"
        settings = part_of(study, "transport", "listed_levels", *costs)
    else:
        settings = part_of(study, "transport", freight=None)
    return Step(
        "filiera.model.readers.transport:read_transport",
        "Reading the crossings and distances",
        reads=[*PLACES, *(["work/country_ports"] if study.countries else [])],
        writes=WAYS,
        settings=settings,
        phase="read",
        local=True,
    )
