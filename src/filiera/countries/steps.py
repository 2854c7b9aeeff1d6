"""The steps from a study's inputs to its trade. Only these differ with the number of countries."""

from collections.abc import Iterator
from dataclasses import replace

from filiera.accounts import steps as accounts
from filiera.core.steps import Step, in_work, part_of
from filiera.national import steps as national
from filiera.places import steps as places
from filiera.routes import steps as routes
from filiera.trade import steps as trade
from filiera_schemas.study import Study

HANDED_ON = (  # by each country's job
    *("zones", "crosswalk", "boundaries", "ports", "distances"),
    *("national", "product_list", "industry_list", "products"),
    *("employment", "weights", "visitors", "commuting", "income_tax", "extensions", "coefficients"),
    *("pay", "labour_figures", "known_flows", "inside_countries"),
    *("finest_exports", "foreign_figures"),
)


def top_level(study: Study) -> Iterator[Step]:
    """As far as the trade between the top zones."""
    return _several_countries(study) if study.countries else _one_country(study)


def finer_trade(study: Study) -> Iterator[Step]:
    anchored = [code for code, country in study.countries.items() if country.trade.local_share]
    for step in trade.finer_trade(study):
        if study.countries and step.rule == "nest_trade":
            own = in_work("inside_countries", "sales_abroad")
            step = _for_several(step, "trade", own, anchored=anchored)
        yield step


def _one_country(study: Study) -> Iterator[Step]:
    yield from places.readers(study)
    yield from national.readers(study)
    yield from accounts.first_accounts(study)
    yield routes.read_transport(study)
    yield trade.read_evidence(study)
    yield trade.estimate_trade(study)


def _several_countries(study: Study) -> Iterator[Step]:
    """Each is a job of its own, so that an update of one builds no other again."""
    codes = study.country_codes
    for code, country in study.countries.items():
        yield Step(
            "filiera.countries.build:build_country",
            "Building the country {country}",
            writes=[f"work/countries/{{country}}/{name}" for name in HANDED_ON],
            settings=part_of(study, "about", countries={code: country}),
            wildcards={"country": code},
            arguments={"levels": country.levels_to_build(study.listed_levels[1:])},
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
    has_maps = any(country.boundaries for country in study.countries.values())
    given = in_work("between_countries", "own_use")
    yield Step(
        "filiera.countries.join:join_countries",
        "Joining the countries",
        reads=[*_of_each(codes, *HANDED_ON), "work/bilateral"],
        writes=[
            *(*places.PLACES, *national.NATIONAL, *accounts.MODEL_INPUTS, "products", "commuting"),
            *in_work("employment", "first_economy", "account_keys", "weights", "pay", "visitors"),
            *(*given, "work/labour_figures", "work/inside_countries"),
            *in_work("finest_exports", "sales_abroad", "outside_trade", "foreign_figures"),
            *(["work/boundaries"] if has_maps else []),
        ],
        settings=part_of(
            study, "country_codes", "left_aside", "listed_levels", "trade.factored", "about"
        ),
        phase="read",
    )
    ways, flows = _of_each(codes, "ports", "distances"), _of_each(codes, "known_flows")
    yield _for_several(routes.read_transport(study), "read", ways, codes=codes)
    yield _for_several(trade.read_evidence(study), "read", flows, codes=codes)
    yield _for_several(trade.estimate_trade(study), "trade", given)


def _of_each(codes: list[str], *names: str) -> list[str]:
    return [f"work/countries/{code}/{name}" for code in codes for name in names]


def _for_several(step: Step, module: str, reads: list[str], **arguments: list[str]) -> Step:
    """The same step, done by the function of that name in a module of this package."""
    function = f"filiera.countries.{module}:{step.rule}"
    return replace(step, function=function, reads=[*step.reads, *reads], arguments=arguments)
