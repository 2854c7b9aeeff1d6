"""The steps of a study of several countries: each is a job of its own, and one more joins them."""

from collections.abc import Iterator

from filiera.core.steps import Step, in_work, part_of
from filiera.national.steps import national_tables
from filiera.places.steps import PLACES
from filiera.trade.steps import GIVEN_BY_COUNTRIES
from filiera_schemas.study import Study
from filiera_schemas.vocabulary import OF_A_COUNTRY


def joined_countries(study: Study) -> Iterator[Step]:
    for code, country in study.countries.items():
        yield Step(
            "filiera.countries.build:build_country",
            "Building the country {country}",
            writes=[f"work/countries/{{country}}/{name}" for name in OF_A_COUNTRY],
            settings=part_of(study, "about", countries={code: country}),
            wildcards={"country": code},
            phase="read",
        )
    lists = "national.products", "national.industries", "national.merge"
    yield Step(
        "filiera.countries.read:read_bilateral",
        "Reading the trade between the countries",
        writes=["work/bilateral"],
        settings=part_of(study, "bilateral", "uses_by_origin", "country_codes", *lists),
        phase="read",
    )
    each = [f"work/countries/{code}/{name}" for code in study.countries for name in OF_A_COUNTRY]
    has_maps = all(country.boundaries for country in study.countries.values())
    yield Step(
        "filiera.countries.build:join_countries",
        "Joining the countries",
        reads=[*each, "work/bilateral"],
        writes=[
            *(*PLACES, *national_tables(study), *GIVEN_BY_COUNTRIES, "products", "commuting"),
            *in_work("employment", "first_economy", "account_keys", "weights", "visitors"),
            *in_work("country_extensions", "income_tax", "country_ports"),
            *(["work/boundaries"] if has_maps else []),
        ],
        settings=part_of(study, "country_codes", "listed_levels", "trade.factored", "about"),
        phase="read",
    )
