"""From jobs and the national tables to the accounts of every level."""

from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.accounts import employment, units
from filiera.accounts.activity import weighted_jobs, with_rents_at_homes
from filiera.accounts.allocation import KEYED_USES, allocate
from filiera.accounts.clues import clues_of
from filiera.accounts.commuting import commuting, fitted_gravity
from filiera.accounts.economy import economy_of, first_economy_of
from filiera.accounts.foreign import exports_of, exports_table
from filiera.accounts.indicators import pattern_of, pattern_of_keys
from filiera.accounts.local import every_level
from filiera.accounts.pay import local_pay
from filiera.accounts.pull import PULL, totals_of, warn_if_moved
from filiera.accounts.small_area import fitted_powers
from filiera.accounts.unknown import unknown_pay
from filiera.accounts.visitors import by_zone_and_product, visitors_spending
from filiera.core.arrays import to_array, to_frame
from filiera.core.build import Build
from filiera.core.errors import listed
from filiera.core.folder import Tables


def fit_employment(build: Build) -> Tables:
    zones, national, settings = build.zones, build.national, build.study.employment
    assert settings
    pattern = sizes = clues = None
    if settings.small_area:
        powers = fitted_powers()
        pattern = pattern_of(build.tables["work/indicators"], zones, national.industries, powers)
    elif settings.spread_by or settings.spread_by_industry:
        pattern = pattern_of_keys(build.tables["work/indicators"], zones, national)
    if settings.industry_sizes:
        sizes = to_array(
            build.tables["work/industry_sizes"], {"industry": national.industries.codes}
        )
    counts = build.tables["work/employment_counts"]
    if settings.clues:
        clues = clues_of(build.tables["work/clues"], zones, national.industries)
    fitted = employment.fit_employment(
        counts, zones, national, settings.by_population, pattern, sizes, clues
    )
    _check_units(build, fitted.table)
    yield "work/employment", fitted.table
    yield "products", employment.product_table(national, fitted.broad)


def _check_units(build: Build, fitted: pd.DataFrame) -> None:
    zones, national, study = build.zones, build.national, build.study
    assert study.employment and study.national
    axes = {"zone": zones.codes(zones.top), "industry": national.industries.codes}
    jobs = to_array(fitted[fitted["level"] == zones.top], axes, "employment")
    sources = listed(build.tables["work/employment_counts"]["file"].unique())
    if not any(source.confirmed for source in study.employment.sources):
        units.check_jobs(jobs, zones, national, sources)
    if not study.national.use.confirmed:
        units.check_money(national, jobs.sum(), study.national, sources)


def build_accounts(build: Build) -> Tables:
    """The first accounts of the top level, and where visitors spend and workers live."""
    zones, national, settings = build.zones, build.national, build.study.accounts
    table, keys = build.tables["work/employment"], build.tables["work/account_keys"]
    axes = {"zone": zones.codes(zones.finest), "industry": national.industries.codes}
    jobs = to_array(table[table["level"] == zones.finest], axes, "employment")
    visitors = visitors_spending(national, zones, jobs, keys, settings.visitors)
    spent = by_zone_and_product(visitors, zones, national)
    business = build.tables["work/business"]
    activity = weighted_jobs(business, zones, national, jobs)
    if settings.method == "default":
        activity = with_rents_at_homes(activity, zones, national, keys, spent)
    abroad = build.tables["work/foreign_figures"]
    economy, weights = allocate(national, zones, activity, keys, settings, PULL, spent, abroad)
    within = to_array(weights, {"zone": axes["zone"], "user": national.users})[:, : jobs.shape[1]]
    output = within * economy.make.sum(1)[zones.ancestors(zones.top)]
    pay = local_pay(national, zones, jobs, output, business, keys[keys["series"] == "pay"])
    yield "work/pay", to_frame(axes, zeros=False, value=pay)
    yield "work/first_economy", economy.to_frame()
    yield "work/finest_exports", exports_table(economy.finest_exports, zones, build.products)
    yield "work/weights", weights
    yield "work/visitors", visitors
    given = build.tables["work/commuters"]
    flows = commuting(zones, jobs.sum(1), given, fitted_gravity(), settings.commuting)
    yield "commuting", flows


def publish_accounts(build: Build, methods: list[str]) -> Tables:
    """The accounts of every level, once trade is known. `methods` are by country."""
    zones, economy, tables = build.zones, economy_of(build), build.tables
    exports = exports_of(tables["work/finest_exports"], zones, build.products)
    economy = replace(economy, finest_exports=exports)
    keyed = set(tables["work/account_keys"]["series"])
    official = {use: totals_of(first_economy_of(build), use) for use in KEYED_USES if use in keyed}
    warn_if_moved(economy, official, "to agree with the evidence on trade")
    visitors = by_zone_and_product(tables["work/visitors"], zones, economy.national)
    weights, jobs = tables["work/weights"], tables["work/employment"]
    countries = economy.national.country_of(np.arange(len(economy.zones)))
    levels = every_level(economy, zones, weights, jobs, [methods[c] for c in countries], visitors)
    axes = {"zone": zones.codes(zones.finest), "industry": economy.national.industries.codes}
    pay = to_array(tables["work/pay"], axes)
    for level, level_tables in zip(zones.levels, levels):
        paid = to_frame(axes | {"zone": zones.codes(level)}, pay=zones.add_up(pay, level))
        paid = paid[~paid["zone"].isin(unknown_pay(build, level).get("pay", []))]
        industries = level_tables["industries"].merge(paid, how="left")
        yield f"accounts/{level}", level_tables["accounts"]
        yield f"industries/{level}", industries
        yield f"work/margins/{level}", level_tables["margins"]
