"""What a study of several countries reads, beside what each of them has read."""

from pathlib import Path

import pandas as pd

from filiera.core.build import Build
from filiera.core.errors import InputError
from filiera.core.folder import Folder, Tables
from filiera.countries import bilateral
from filiera.national import by_origin
from filiera.national.classifications import read_classifications
from filiera.places.given_matrices import ENDS
from filiera.routes import read as routes
from filiera.trade import read as trade
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import COUNTRY


def read_bilateral(build: Build) -> Tables:
    """It depends on no country's job, so updating a country does not read it again."""
    study = build.study
    assert study.national
    products, _ = read_classifications(study.national)
    given = None if study.bilateral else by_origin.purchases(study.uses_by_origin, products)
    table = study.bilateral or Table(file=Path("the countries' uses by origin"))
    yield "work/bilateral", bilateral.read_bilateral(table, study.country_codes, products, given)


def read_transport(build: Build, codes: list[str]) -> Tables:
    """The countries' own crossings and distances, and then the study's."""
    tables = dict(routes.read_transport(build))
    ports, distances = (
        _after_the_countries(build, codes, name, tables) for name in ("ports", "distances")
    )
    repeated = pd.DataFrame(ports["zone"].to_numpy().reshape(-1, 2)).duplicated()
    tables["work/ports"] = ports[~repeated.to_numpy().repeat(2)]  # two rows for each crossing
    tables["work/distances"] = distances.drop_duplicates(list(ENDS))
    yield from tables.items()


def read_evidence(build: Build, codes: list[str]) -> Tables:
    """The countries' own known flows, and then the study's evidence."""
    tables = dict(trade.read_evidence(build))
    known = _after_the_countries(build, codes, "known_flows", tables)
    if len(between := known[known["level"] == COUNTRY]):
        raise InputError(
            f"{between['label'].iloc[0]}: the trade of whole countries is given, and is not "
            "estimated.\nRemove the row, and put the figure in `bilateral` or `evidence.partners`."
        )
    yield from (tables | {"work/known_flows": known}).items()


def of_countries(tables: Folder, codes: list[str], name: str) -> pd.DataFrame:
    """A table of every country, one under the other, with the column `country`."""
    each = (tables[f"work/countries/{code}/{name}"].assign(country=code) for code in codes)
    return pd.concat(each, ignore_index=True)


def _after_the_countries(
    build: Build, codes: list[str], name: str, own: dict[str, pd.DataFrame]
) -> pd.DataFrame:
    theirs = of_countries(build.tables, sorted(codes), name).drop(columns="country")
    return pd.concat([theirs, own[f"work/{name}"]], ignore_index=True)
