"""The part of industries' CO2 that is placed at large plants, and not shared out by output."""

from functools import partial

import numpy as np
import pandas as pd

from filiera.accounts.units import worth_in_euro
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array, to_frame
from filiera.core.build import Build
from filiera.core.folder import Tables
from filiera.core.names import leaves_of
from filiera.places.points import zones_of_rows
from filiera.reading.absence import unless_absent
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table

CO2 = "industry_co2_tonnes"
_MOST_AT_PLANTS = 0.9  # of an industry's tonnes, as it has small works too; an assumption
# An assumption: about what a coal-fired power station emits. A place with more has a plant that
# the list misplaces, or whose output the accounts have elsewhere.
_MOST_TONNES_A_EURO = 0.01
# An assumption: an island's power stations serve the island, and burn dirtier fuel than others.
_ISLAND_POWER_A_HEAD = 2  # at most, as a multiple of the country's tonnes a head


def place_emitters(build: Build) -> Tables:
    zones, national, settings = build.zones, build.national, build.study
    assert settings.national
    axes = {"zone": zones.codes(zones.finest), "industry": national.industries.codes}
    output = np.maximum(to_array(build.tables[f"industries/{zones.finest}"], axes, "output"), 0)
    plants = np.zeros((2, *output.shape))
    for table in settings.emitters:
        found = unless_absent(table, partial(_read, table, build, output), "it places no CO2")
        plants += 0 if found is None else found

    given = build.extensions[build.extensions["measure"] == CO2]
    if given.empty:
        ledger.state(f"model.emitters is not used: give {CO2} in model.extensions", warning=True)
    totals = to_array(given, {"country": national.countries, "industry": axes["industry"]})
    euro = worth_in_euro(settings.national.unit, settings.national.euro_per_unit)[1]
    most = np.multiply(output, euro * _MOST_TONNES_A_EURO, out=0 * output, where=output > 0)
    country, placed = national.country_of(zones.ancestors(zones.top)), np.zeros(output.shape)
    islands = zones.at(zones.finest)["island"].to_numpy()
    for number, total in enumerate(totals):
        own = country == number
        tonnes, unsized = plants[:, own]
        for power in national.industries.find("D")[0]:
            unsized[:, power] = sized_to_islands(unsized[:, power], islands[own], zones.people[own])
        placed[own] = at_plants(total, tonnes, unsized, most[own])
    yield "work/emitters", to_frame(axes, zeros=False, value=placed)


def placed_at_plants(build: Build, level: str) -> dict[str, Array]:
    """By measure, for a level's zones and the industries."""
    if (table := build.tables.get("work/emitters")) is None:
        return {}
    zones = build.zones
    axes = {"zone": zones.codes(zones.finest), "industry": build.industry_list.codes}
    return {CO2: zones.add_up(to_array(table, axes), level)}


def sized_to_islands(stations: Array, islands: Array, people: Array) -> Array:
    """One country's power stations by zone, with those of small islands counted as fractions.
    Every islet has its own, and would otherwise emit as much as a coalfield."""
    island, names = pd.factorize(islands)
    counted = np.bincount(island, stations)
    most = _ISLAND_POWER_A_HEAD * shares(np.bincount(island, people))
    held = np.zeros(len(names), bool)
    weights = counted
    # Holding one island down raises the others' shares, and may bring another over its limit.
    while (over := ~held & (names != "") & (shares(weights) > most)).any():
        held |= over
        if not counted[~held].any():
            return stations
        whole = counted[~held].sum() / (1 - most[held].sum())
        weights = np.where(held, most * whole, counted)
    sized = stations * ratio(weights, counted)[island]
    ledger.record("Islands' power stations counted as smaller than others", stations - sized)
    return sized


def at_plants(total: Array, tonnes: Array, unsized: Array, most: Array) -> Array:
    """One country's, by zone and industry. Plants with no figure share alike what others leave."""
    room = _MOST_AT_PLANTS * np.maximum(total, 0)
    scaled = tonnes * np.minimum(ratio(room, tonnes.sum(0)), 1)
    ledger.record("Plants' CO2 scaled down to fit their industry's total", tonnes - scaled)
    wanted = scaled + shares(unsized) * np.maximum(room - scaled.sum(0), 0)
    placed = np.minimum(wanted, most)
    ledger.record("Plants' CO2 shared by output, as their place makes too little", wanted - placed)
    return placed


def _read(table: Table, build: Build, output: Array) -> Array:
    """By finest zone and industry: plants' tonnes, and the number of plants with no figure. A
    row for several zones or industries goes by their output."""
    keys, figures = ["industry", "zone", "geometry", "country"], ["value", "lon", "lat"]
    places, industries = build.places, build.industry_list
    rows = read_rows(table, keys, figures, optional=[*keys[1:], *figures], known=[places])
    rows = rows.with_figures("value") if "value" in rows else rows
    plants = pd.DataFrame(
        {
            "zones": zones_of_rows(rows, places, build.tables.get("work/boundaries")),
            "industries": rows.items("industry", industries, once=False),
            "value": rows.numbers("value") if "value" in rows else 1.0,
        }
    )
    outside = plants["zones"] == ""
    ledger.record(f"{table.label}: plants outside the zones, left out", plants["value"][outside])
    found = np.zeros((2, *output.shape))
    for names, columns, value in plants[~outside].to_numpy():
        cells = np.ix_(leaves_of(names, places.zones), np.array(columns))
        weights = output[cells] if output[cells].any() else np.ones(output[cells].shape)
        found[int("value" not in rows)][cells] += value * weights / weights.sum()
    return found
