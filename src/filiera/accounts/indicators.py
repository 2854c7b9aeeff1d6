"""What a study knows of its finest zones, made ready for the small-area model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.accounts.observed import branches, by_finest_zone
from filiera.accounts.small_area import Indicators, Pattern, predicted
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.classification import Classification
from filiera.core.national import National
from filiera.core.zones import Zones

# Inside a region, factories lie where there is room and offices where there is none: the power of
# a zone's area over its GDP. Each is the best tenth in the NUTS 3 regions of 23 countries.
_PULL_OF_ROOM = {"C": 0.2, "F": 0.2, "J": -0.2, "K": -0.2, "M-N": -0.1}


def filled_per_head(values: Array, known: Array, zones: Zones) -> Array:
    """A finest zone with no figure gets the rate per head of the nearest level that has one."""
    rate = np.full(len(values), ratio(values[known].sum(), zones.people[known].sum()))
    for level in zones.levels[:-1]:
        total, people = (zones.add_up(x * known, level) for x in (values, zones.people))
        above = zones.ancestors(level)
        rate = np.where(people[above] > 0, ratio(total, people)[above], rate)
    return np.where(known, values, rate * zones.people)


def _indicator(rows: pd.DataFrame, zones: Zones) -> Array:
    values, known = by_finest_zone(rows, zones, zones.people)
    if rows["series"].iloc[0] == "beds":
        ledger.record(f"{rows['file'].iloc[0]}: zones with no row, taken to have no beds", ~known)
        return values
    ledger.record(f"{rows['file'].iloc[0]}: figures filled in from the zones around", ~known)
    return filled_per_head(values, known, zones)


def pattern_of(
    figures: pd.DataFrame, zones: Zones, industries: Classification, powers: pd.DataFrame
) -> Pattern:
    """`figures` has any of the series `inbound` and `local`, `jobs` and `beds`."""
    given = {str(name): _indicator(rows, zones) for name, rows in figures.groupby("series")}
    area = zones.at(zones.finest)["area_km2"].to_numpy()
    indicators = Indicators(
        people=zones.people,
        area_km2=filled_per_head(np.nan_to_num(area), area > 0, zones)
        if (area > 0).any()
        else None,
        workers=given["inbound"] + given["local"] if "local" in given else given.get("jobs"),
        inbound=given.get("inbound"),
        beds=given.get("beds"),
    )
    return replace(predicted(indicators, industries, powers), totals=given.get("jobs"))


def pattern_of_keys(figures: pd.DataFrame, zones: Zones, national: National) -> Pattern | None:
    """From the series `spread_by` and `spread_by_industry`. Farming follows area, not the first."""
    if figures.empty:
        return None
    given, count = dict(list(figures.groupby("series"))), len(national.output)
    key = _indicator(given["spread_by"], zones) + 1e-9 if "spread_by" in given else zones.people
    weights = np.repeat(shares(key)[:, None], count, axis=1)
    if ((area := zones.at(zones.finest)["area_km2"].to_numpy()) > 0).all():
        weights[:, list(national.industries.find("A")[0])] = shares(area)[:, None]
        for label, power in _PULL_OF_ROOM.items() if "spread_by" in given else ():
            pulled = key * (area / key) ** power
            kept = ratio(zones.add_up(key, zones.top), zones.add_up(pulled, zones.top))
            pulled *= kept[zones.ancestors(zones.top)]
            weights[:, list(national.industries.find(label)[0])] = shares(pulled)[:, None]
    if "spread_by_industry" in given:
        for branch in branches(given["spread_by_industry"], zones, national, weights):
            weights[:, branch.industries] = shares(branch.value_added + 1e-9)[:, None]
    return Pattern(weights, np.ones(count, bool))
