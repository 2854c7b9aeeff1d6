"""Figures that the inputs do not give. The model counts them as zero, and the results must not.

A table with a row for each measure has none for these, since a sum over empty cells would read as
zero again. A table with a column for each leaves its cells empty.
"""

from collections.abc import Mapping
from itertools import compress

import numpy as np
import pandas as pd

from filiera.core.build import Build
from filiera_schemas.measures import FROM_PAY

Unknown = Mapping[str, list[str]]  # by measure: the zones in which it is not known


def unknown_pay(build: Build, level: str) -> Unknown:
    """Pay, and what comes of it, in the countries whose tables give none."""
    with_pay = [code for code, tables in build.national.countries.items() if tables.pay.any()]
    zones = _zones_outside(build, level, with_pay)
    return dict.fromkeys(FROM_PAY if zones else (), zones)


def unknown_measures(build: Build, level: str) -> Unknown:
    """Those, and the self-employed and the extensions in the countries that do not give them."""
    unknown = dict(unknown_pay(build, level))
    given = set(build.tables[f"work/self_employed_earnings/{level}"]["zone"].unique())
    if given and (zones := [zone for zone in build.zones.codes(level) if zone not in given]):
        unknown["self_employed_earnings"] = zones
    for measure, rows in build.extensions.groupby("measure"):
        if zones := _zones_outside(build, level, list(rows["country"].unique())):
            unknown[str(measure)] = zones
    return unknown


def _zones_outside(build: Build, level: str, countries: list[str]) -> list[str]:
    zones, national = build.zones, build.national
    outside = np.array([code not in countries for code in national.countries])
    country = national.country_of(zones.ancestors(zones.top, level))
    return list(compress(zones.codes(level), outside[country]))


def known_rows(table: pd.DataFrame, unknown: Unknown) -> pd.DataFrame:
    """Of a table by `measure` and maybe `zone`. A total is unknown if any of its parts is."""
    if not unknown:
        return table
    left_out = np.zeros(len(table), bool)
    for measure, zones in unknown.items():
        there = table["zone"].isin(zones) if "zone" in table else True
        left_out |= (table["measure"] == measure) & there
    if "effect" in table and "pay" in unknown:  # with no pay, nothing tells what households spend
        induced = table["effect"] == "induced"
        left_out |= induced & (not table["change"][induced].any())
    return table[~np.asarray(left_out)].reset_index(drop=True)


def known_multipliers(table: pd.DataFrame, unknown: Unknown) -> pd.DataFrame:
    """Only a zone's own multiplier can be known where another zone's figure is not."""
    table = table.copy()
    for measure, zones in unknown.items():
        for suffix in ("", "_type2") if f"{measure}_multiplier" in table else ():
            table.loc[table["zone"].isin(zones), f"{measure}_multiplier{suffix}"] = np.nan
            table[[f"{measure}_spillover{suffix}", f"{measure}_national{suffix}"]] = np.nan
    with_spending = [name for name in table.columns if name.endswith("_type2")]
    table.loc[table["zone"].isin(unknown.get("pay", [])), with_spending] = np.nan
    return table
