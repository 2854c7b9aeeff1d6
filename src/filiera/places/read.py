"""The zones and their boundaries."""

from filiera.core.build import Build
from filiera.core.folder import Tables
from filiera.places import boundaries
from filiera.places import zone_list as zones
from filiera.reading.every_fault import read_each
from filiera.reading.limits import refuse_large_levels


def read_zones(build: Build) -> Tables:
    study = build.study
    assert study.zones
    places = zones.read_zones(study.zones)
    refuse_large_levels(places.zones.sizes, study.listed_levels, study.trade.factored)
    yield "zones", places.zones.table
    yield "work/crosswalk", places.crosswalk


def read_boundaries(build: Build) -> Tables:
    tables, places = build.study.boundaries, build.places
    return read_each({"work/boundaries": lambda: boundaries.read_boundaries(tables, places)})
