"""Residents in work and the unemployed. Worked out for the finest zones, and added up."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from filiera.accounts.nested_figures import Figure, meet_in_turn
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array, to_frame
from filiera.core.build import Build
from filiera.core.errors import listed
from filiera.core.folder import Tables
from filiera.core.names import leaves_of
from filiera.core.zones import Zones

_SMALL_GAP = 0.05  # of a country's people: no more may be given its rate; an assumption


def publish_labour(build: Build) -> Tables:
    zones = build.zones
    country = build.national.country_of(zones.ancestors(zones.top))
    tables = labour_force(
        build.tables["work/labour_figures"], build.tables["commuting"], zones, country
    )
    yield from ((f"labour/{level}", table) for level, table in tables.items())


def labour_force(
    figures: pd.DataFrame, commuters: pd.DataFrame, zones: Zones, country: Array
) -> dict[str, pd.DataFrame]:
    """By level. `country` is each finest zone's."""
    held = to_array(commuters, {"origin": zones.codes(zones.finest)}, "workers")

    def given(series: str, total: Callable[[Array, float], float]) -> list[Figure]:
        rows = figures[figures["series"] == series]
        leaves = [leaves_of(names, zones) for names in rows["zones"]]
        return list(map(Figure, rows["source"], leaves, map(total, leaves, rows["value"])))

    def persons(_: Array, value: float) -> float:
        return value

    per_job = meet_in_turn(given("survey_employed", persons), held, np.ones(len(held)))
    employed = held * meet_in_turn(given("employed", persons), held, per_job)
    ledger.record("Residents in work, less the jobs that commuters bring home", employed - held)

    def at_rate(at: Array, percent: float) -> float:
        return employed[at].sum() * percent / (100 - percent)

    rates = given("unemployment_rates", at_rate)
    later = 1 + max((one.source for one in rates), default=0)
    counts = [one._replace(source=later + one.source) for one in given("unemployed", persons)]
    odds = meet_in_turn(rates + counts, employed)  # the unemployed for each one in work
    lacking = np.isnan(odds)
    if rates or counts:
        odds = np.where(lacking, meet_in_turn(given("survey_rates", at_rate), employed), odds)
        odds = _with_small_gaps_filled(odds, employed, zones, country)
        _report_gaps(zones, lacking, odds * employed)
    columns = np.column_stack([held, employed, odds * employed])
    in_turn = sorted(rates + counts, key=lambda one: one.source)
    return {
        level: _table(zones, level, zones.add_up(columns, level), _how(zones, level, in_turn))
        for level in zones.levels
    }


def _with_small_gaps_filled(odds: Array, employed: Array, zones: Zones, country: Array) -> Array:
    def in_country(values: Array) -> Array:
        return np.bincount(country, values)[country]

    lacking = np.isnan(odds)
    usual = ratio(in_country(np.nan_to_num(odds) * employed), in_country(~lacking * employed))
    small = in_country(lacking * zones.people) <= _SMALL_GAP * in_country(zones.people)
    return np.where(lacking & small, usual, odds)


def _report_gaps(zones: Zones, lacking: Array, unemployed: Array) -> None:
    codes, unknown = np.array(zones.codes(zones.finest)), np.isnan(unemployed)
    ledger.record(
        f"The unemployed of {listed(codes[lacking & ~unknown])} are not given, so the survey's "
        "rate is assumed, or else the country's",
        unemployed[lacking & ~unknown],
        warning=True,
    )
    if unknown.any():
        ledger.state(
            f"The unemployed of {listed(codes[unknown])} are not given, so the labour force is "
            "not known there",
            warning=True,
        )


def _how(zones: Zones, level: str, in_turn: list[Figure]) -> Array:
    """Whether figures of a zone's own, or of its parts, set its unemployed: for most of its people.
    A larger zone's figure from another table rescales them."""
    zone = zones.ancestors(level)
    covered, own, last_is_own = np.zeros((3, len(zone)), bool)
    last_source = np.full(len(zone), -1)
    for source, cells, _ in in_turn:
        covered[cells] = True
        if (zone[cells] == zone[cells[0]]).all():
            own[cells], last_is_own[cells], last_source[cells] = True, True, source
        else:
            last_is_own[cells] &= last_source[cells] == source
    most = (zones.covered(np.flatnonzero(m), level) > 0.5 for m in (last_is_own, own, covered))
    return np.select(list(most), ["counted", "fitted", "shared"], "assumed")


def _table(zones: Zones, level: str, sums: Array, how: Array) -> pd.DataFrame:
    held, employed, unemployed = sums.T
    table = to_frame(
        {"zone": zones.codes(level)},
        jobs_held=held,
        employed=employed,
        unemployed=unemployed,
        labour_force=employed + unemployed,
        unemployment_percent=100 * ratio(unemployed, employed + unemployed),
        how=how,
    )
    return table.dropna()
