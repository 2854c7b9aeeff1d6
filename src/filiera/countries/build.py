"""One country of several, built by the same steps as a study of its own."""

from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.accounts.economy import economy_of
from filiera.accounts.steps import final_accounts
from filiera.accounts.visitors import by_zone_and_product
from filiera.core.arrays import ratio, shares, to_array, to_frame
from filiera.core.build import Build
from filiera.core.errors import InputError
from filiera.core.folder import Folder, Tables
from filiera.core.national import OWN_RATES
from filiera.core.running import run_steps
from filiera.core.zones import Zones
from filiera.countries.steps import HANDED_ON, finer_trade, top_level
from filiera_schemas.study import Study
from filiera_schemas.vocabulary import COUNTRY


def build_country(build: Build, country: str, levels: list[str]) -> Tables:
    """As far as the trade between its own zones, at the given levels."""
    settings = build.study.countries[country]
    trade = settings.trade.model_copy(update={"down_to": levels[-1], "factored": None})
    study = Study.model_construct(None, **dict(settings) | {"name": country, "trade": trade})
    own = Build(study, tables := Folder(about=study.about))
    steps = list(top_level(study))
    if len(levels) > 1 and settings.shapes_its_trade:
        steps += [*final_accounts(study), *finer_trade(study)]
    try:
        run_steps((step for step in steps if step.phase == "read"), own)
        # Known flows are met once, when the countries have been joined.
        known = tables["work/known_flows"]
        tables.add([("work/known_flows", known[:0])])
        run_steps((step for step in steps if step.phase != "read"), own)
        if settings.accounts.output:
            _refuse_own_product_mix(own)
    except InputError as error:
        raise InputError(f"The country {country}: {error}") from None
    rates = settings.model.model_dump(include=set(OWN_RATES), exclude_none=True)
    flows = pd.concat(tables[f"trade/{level}"] for level in tables.listed_levels)
    made = {
        "zones": _under_country(own.zones, country, settings.name or country),
        "boundaries": tables["work/boundaries"] if settings.boundaries else pd.DataFrame(),
        "national": replace(own.national, own_rates=rates).to_frame(),
        "weights": _shares_of_country(own),
        "known_flows": known,
        "inside_countries": flows.drop(columns=["low", "high"]),
    }
    for name in HANDED_ON:
        stored = name if name in tables else f"work/{name}"
        yield f"work/countries/{country}/{name}", made[name] if name in made else tables[stored]


def _refuse_own_product_mix(own: Build) -> None:
    """Once countries are joined, an industry makes the same mix in all of a country's zones."""
    make, national = economy_of(own).make, own.national
    usual = make.sum(1, keepdims=True) * ratio(national.make, national.output)
    if np.abs(make - usual).sum() > 1e-6 * make.sum():
        raise InputError(
            "accounts.output gives its regions their own mix of products in an industry, and in a "
            "study of several countries they share their country's.\n"
            "Give accounts.value_added_by_industry in its place."
        )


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
