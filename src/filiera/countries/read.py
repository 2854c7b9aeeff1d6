"""Trade between the countries of a study."""

from pathlib import Path

from filiera.core.build import Build
from filiera.core.folder import Tables
from filiera.countries import bilateral
from filiera.national import by_origin
from filiera.national.classifications import read_classifications
from filiera_schemas.study.table import Table


def read_bilateral(build: Build) -> Tables:
    """It waits for no country, so that none's update has it read again."""
    study = build.study
    assert study.national
    products, _ = read_classifications(study.national)
    given = None if study.bilateral else by_origin.purchases(study.uses_by_origin, products)
    table = study.bilateral or Table(file=Path("the countries' uses by origin"))
    yield "work/bilateral", bilateral.read_bilateral(table, study.country_codes, products, given)
