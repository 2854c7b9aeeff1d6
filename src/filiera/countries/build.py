"""A study of several countries: each is built by itself, and then they are joined."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from filiera.accounts.build import build_accounts, fit_employment
from filiera.accounts.economy import economy_of
from filiera.accounts.read import read_account_keys, read_employment, read_model
from filiera.accounts.readers.figures import no_figures
from filiera.accounts.visitors import by_zone_and_product
from filiera.core import ledger
from filiera.core.arrays import Array, shares, to_array, to_frame
from filiera.core.build import Build
from filiera.core.errors import InputError, listed
from filiera.core.folder import Folder, Tables
from filiera.core.national import National
from filiera.core.zones import Zones
from filiera.countries.union import unite
from filiera.national.read import read_national
from filiera.places.read import read_boundaries, read_zones
from filiera.reading.limits import refuse_large_levels
from filiera.routes.read import read_transport
from filiera.trade.build import estimate_trade
from filiera.trade.read import read_evidence
from filiera_schemas.study import Study
from filiera_schemas.vocabulary import COUNTRY, OF_A_COUNTRY

_STEPS = (
    *(read_zones, read_national, read_model, read_employment, read_account_keys),
    *(read_transport, read_evidence, read_boundaries, fit_employment, build_accounts),
    estimate_trade,
)
_STACKED = ("work/crosswalk", "work/visitors", "commuting", "work/income_tax", "work/boundaries")


def build_country(build: Build, country: str) -> Tables:
    """As far as the trade between its own regions, just as a study of its own would be."""
    settings = build.study.countries[country]
    alone = settings.trade.model_copy(update={"down_to": None, "factored": None})
    study = Study.model_construct(None, **dict(settings) | {"name": country, "trade": alone})
    own = Build(study, tables := Folder(about=study.about))
    try:
        for step in _STEPS:
            tables.add(step(own))
    except InputError as error:
        raise InputError(f"The country {country}: {error}") from None
    zones = own.zones
    flows = tables[f"trade/{zones.top}"].drop(columns=["low", "high"])
    made = {
        "zones": _under_country(zones, country, settings.name or country),
        "weights": _shares_of_country(own),
        "inside_countries": flows,
    }
    for name in OF_A_COUNTRY:
        stored = name if name in tables else f"work/{name}"
        yield f"work/countries/{country}/{name}", made[name] if name in made else tables[stored]


def _under_country(zones: Zones, code: str, name: str) -> pd.DataFrame:
    """The country lies where the people of its main island do."""
    regions = zones.at(zones.top)
    island = regions.groupby("island")["population"].sum().idxmax()
    main = regions[regions["island"] == island]
    centre = shares(main["population"].to_numpy() + 1e-9) @ main[["lon", "lat"]]
    sums = regions[["population", "area_km2"]].sum(skipna=False)
    row = {"zone": code, "level": COUNTRY, "name": name, "island": island, **centre, **sums}
    return pd.concat([pd.DataFrame([row]), zones.table.fillna({"parent": code})])


def _shares_of_country(own: Build) -> pd.DataFrame:
    """Each finest zone's share of the country, by user, where it had its share of a top zone."""
    zones, economy, national = own.zones, economy_of(own), own.national
    axes = {"zone": zones.codes(zones.finest), "user": national.users}
    totals = (economy.domestic + economy.imported).sum(1)
    totals[:, : len(national.output)] = economy.make.sum(1)
    guests = by_zone_and_product(own.tables["work/visitors"], zones, national).sum(1)
    totals[:, national.users.index("households")] -= zones.add_up(guests, zones.top)
    people = zones.add_up(zones.people, zones.top)[:, None]
    of_top = shares(np.where(totals.any(0), np.abs(totals), people))
    within = to_array(own.tables["work/weights"], axes)
    return to_frame(axes, zeros=False, value=within * of_top[zones.ancestors(zones.top)])


def join_countries(build: Build) -> Tables:
    """The tables that a single country's readers and first stages would give."""
    tables, codes = build.tables, sorted(build.study.country_codes)

    def stacked(name: str) -> pd.DataFrame:
        each = {code: tables[f"work/countries/{code}/{name}"] for code in codes}
        return pd.concat(each, names=["country", None]).reset_index(0).reset_index(drop=True)

    def plain(name: str) -> pd.DataFrame:
        return stacked(name.removeprefix("work/")).drop(columns="country")

    zones = _joined_zones(stacked("zones"))
    refuse_large_levels(zones.sizes, build.study.listed_levels, build.study.trade.factored)
    countries = dict(_national_tables(tables, codes))
    union = unite(countries, tables["work/bilateral"])
    national = union.economy.national
    yield "zones", zones.table
    yield "work/national", national.to_frame()
    each = zip(codes, national.countries)
    yield "work/nations", pd.concat(own.to_frame().assign(country=code) for code, own in each)
    yield "work/product_list", national.products.table
    yield "work/industry_list", national.industries.table
    yield "work/first_economy", union.economy.to_frame()
    ends = dict.fromkeys(("origin", "destination"), codes)
    flows = to_frame({"product": national.products.codes, **ends}, value=union.flows)
    yield "work/between_countries", flows
    yield "work/own_use", _own_use(countries)
    yield "work/employment", _with_countries_jobs(stacked("employment"), zones)
    yield "products", _products(plain("products"))
    yield "work/country_extensions", _extensions(stacked("extensions"), codes)
    yield "work/account_keys", no_figures()
    for name in ("work/weights", "work/inside_countries", *_STACKED):
        yield name, plain(name).drop_duplicates()
    yield "work/country_ports", plain("ports")


def _joined_zones(table: pd.DataFrame) -> Zones:
    if len(again := table[table["zone"].duplicated(keep=False)]):
        code = again["zone"].iloc[0]
        raise InputError(
            f'The code "{code}" stands for two places, in '
            f"{listed(again['country'][again['zone'] == code])}.\n"
            "Give every country and zone a code of its own, such as its NUTS code."
        )
    depth = pd.factorize(table["level"])[0]
    return Zones(table.iloc[np.argsort(depth, kind="stable")].drop(columns="country"))


def _national_tables(tables: Folder, codes: list[str]) -> Iterator[tuple[str, National]]:
    first = None
    for code in codes:
        names = ("national", "product_list", "industry_list")
        own = National.from_frames(*(tables[f"work/countries/{code}/{name}"] for name in names))
        first = first or own
        for ours, theirs in ((first.products, own.products), (first.industries, own.industries)):
            if ours.codes != theirs.codes:
                raise InputError(
                    f"The {ours.what} lists of {codes[0]} and {code} differ: "
                    f"{listed(sorted({*ours.codes} ^ {*theirs.codes})) or 'in their order'}.\n"
                    "Give them one list, or the same `national.merge`."
                )
        yield code, own


def _own_use(countries: dict[str, National]) -> pd.DataFrame:
    """What each country uses and exports of its own output, as its own table has it."""
    first = next(iter(countries.values()))
    axes = {"zone": countries, "product": first.products.codes, "user": first.users}
    cells: Array = np.array([country.domestic for country in countries.values()])
    return to_frame({"part": ["domestic"], **axes}, zeros=False, value=cells)


def _with_countries_jobs(jobs: pd.DataFrame, zones: Zones) -> pd.DataFrame:
    """A country's jobs were got as most of its regions' were."""
    regions = jobs[jobs["level"] == zones.levels[1]]
    by_how = regions.groupby(["country", "industry", "how"], as_index=False)["employment"].sum()
    whole = by_how.sort_values("employment").groupby(["country", "industry"], as_index=False)
    totals = whole.agg(employment=("employment", "sum"), how=("how", "last"))
    totals = totals.rename(columns={"country": "zone"}).assign(level=COUNTRY)
    return pd.concat([totals, jobs.drop(columns="country")])


def _products(stacked: pd.DataFrame) -> pd.DataFrame:
    """A product rests on a broad sector if it does in any country."""
    broad = stacked.groupby("product")["broad_sector"].transform("max")
    return stacked.assign(broad_sector=broad).drop_duplicates("product")


def _extensions(totals: pd.DataFrame, codes: list[str]) -> pd.DataFrame:
    for measure, rows in totals.groupby("measure"):
        if lacking := sorted(set(codes) - set(rows["country"])):
            ledger.state(
                f"{listed(lacking)}: there are no figures of {measure}, so it counts as zero there",
                warning=True,
            )
    return totals
