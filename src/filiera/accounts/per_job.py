"""How output and pay per job differ from place to place, according to business accounts.

A row's money per job is compared with what the zone's own mix of industries would give, so a
province of refineries is not taken for a productive one. Only ratios between rows count: the
accounts may be of another year, in any unit, and may count fewer jobs than the study does.
"""

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.classification import Classification, divisions
from filiera.core.names import leaves_of, parted
from filiera.core.national import National
from filiera.core.zones import Zones

# Assumptions. One firm's year can make a small place's figure wild.
_HALF_BELIEVED = 50  # jobs: a row of this size moves its zone half of the way, in logarithms
_WIDEST = 4.0  # the ratio between a row's money per job and what is expected of it


def _within(industries: Classification, nace: str) -> Array:
    """The industries that lie wholly inside some divisions of NACE."""
    own = (divisions(code)[0] for code in industries.table["nace"])
    return np.array([bool(some) and some <= divisions(nace)[0] for some in own])


def valued_at_cost(industries: Classification) -> Array:
    """Public services and domestic staff, whose output is measured by what it costs."""
    return (industries.table["kind"] == "public_service").to_numpy() | _within(industries, "T")


def real_estate(industries: Classification) -> Array:
    return _within(industries, "L")


def _in_business_accounts(industries: Classification) -> Array:
    """They see neither public schools and hospitals nor the rents of homes."""
    return ~valued_at_cost(industries) & ~real_estate(industries)


def output_per_job(business: pd.DataFrame, zones: Zones, national: National, jobs: Array) -> Array:
    """By finest zone and industry, relative to the nation's; NaN where no row tells.

    It follows a table's value added or, failing that, its turnover or its pay.
    """
    covered = _in_business_accounts(national.industries)
    # A plant that makes a loss still produces.
    raised = business["value_added"].clip(lower=business["pay"].fillna(0))
    ledger.record(
        "Business accounts: value added below pay, read as equal to it",
        (raised - business["value_added"]).fillna(0) > 0,
    )
    business = business.assign(value_added=raised)
    by_measure = {
        "value_added": national.value_added * covered,
        # Traders' turnover is mostly goods for resale, and their output only the margin.
        "turnover": national.output * (covered & ~_within(national.industries, "G")),
        "pay": _pay(national) * covered,
    }
    parts, totals = [], {}
    for source, rows in business.groupby("source"):
        measure = next((name for name in by_measure if rows[name].notna().any()), "pay")
        parts.append(rows.assign(value=rows[measure]))
        totals[source] = by_measure[measure]
    if not parts:
        return np.full(jobs.shape, np.nan)
    return _relative(pd.concat(parts), totals, zones, national.industries, jobs)


def pay_per_job(business: pd.DataFrame, zones: Zones, national: National, jobs: Array) -> Array:
    """Likewise. Jobs include the self-employed, so it is low where they are many."""
    total = national.pay * _in_business_accounts(national.industries)
    totals = dict.fromkeys(business["source"], total)
    return _relative(
        business.assign(value=business["pay"]), totals, zones, national.industries, jobs
    )


def _pay(national: National) -> Array:
    return national.pay if national.pay.any() else national.value_added


def _relative(
    rows: pd.DataFrame,
    totals: dict[object, Array],
    zones: Zones,
    industries: Classification,
    jobs: Array,
) -> Array:
    """Wider rows come first. Those inside them only share out what the wider ones have settled.

    `totals` are, by source, the nation's figures by industry: zero where the source says nothing.
    """
    rows = rows.dropna(subset="value").reset_index(drop=True)
    if rows.empty:
        return np.full(jobs.shape, np.nan)
    by_row = np.maximum([totals[source] for source in rows["source"]], 0)
    rates = ratio(by_row, jobs.sum(0))
    relative = np.ones(jobs.shape)
    settled: list[tuple[tuple[Array, ...], Array, Array, Array]] = []
    layers = _layers(rows, by_row > 0, zones, industries)
    for layer in layers:
        cells = np.nonzero(layer >= 0)
        row = layer[cells]
        usual = jobs[cells] * rates[row, cells[1]]
        expected = np.bincount(row, usual * relative[cells], len(rows))
        per_job = ratio(expected, np.bincount(row, jobs[cells], len(rows)))
        relative[cells] *= _departures(rows, per_job)[row]
        for wide_cells, wide_row, wide_usual, total in reversed(settled):
            now = np.bincount(wide_row, wide_usual * relative[wide_cells], len(rows))
            relative[wide_cells] *= ratio(total, now, 1)[wide_row]
        settled.append((cells, row, usual, np.bincount(row, usual * relative[cells], len(rows))))
    return np.where((np.array(layers) >= 0).any(0), relative, np.nan)


def _layers(
    rows: pd.DataFrame, telling: Array, zones: Zones, industries: Classification
) -> list[Array]:
    """Each cell's row, or -1, in as many layers as rows overlap. Of two equals the later leads."""
    sectors = {items: np.isin(industries.codes, parted(items)) for items in set(rows["items"])}
    blocks = [
        np.ix_(leaves_of(names, zones), np.flatnonzero(sectors[items] & told))
        for names, items, told in zip(rows["zones"], rows["items"], telling)
    ]
    depth = np.zeros((len(zones.people), len(industries.codes)), int)
    layers = [np.full(depth.shape, -1)]
    for row in sorted(range(len(rows)), key=lambda r: (*(-at.size for at in blocks[r]), -r)):
        layer = depth[blocks[row]].max(initial=0)
        if layer == len(layers):
            layers.append(np.full(depth.shape, -1))
        layers[layer][blocks[row]] = row
        depth[blocks[row]] = layer + 1
    return layers


def _departures(rows: pd.DataFrame, expected_per_job: Array) -> Array:
    """Each row's money over what is expected of it, beside its table's other rows for the sector.

    Rows of which nothing is expected take no part.
    """
    jobs = rows["jobs"].to_numpy()
    expected = jobs * expected_per_job
    given = rows["value"].to_numpy() * (expected > 0)
    group = rows.groupby(["source", "items"]).ngroup().to_numpy()
    mean = ratio(np.bincount(group, given), np.bincount(group, expected))
    found = ratio(given, expected * mean[group], 1)
    bounded = np.clip(found, 1 / _WIDEST, _WIDEST)
    ledger.record(
        f"Business accounts: money per job held within {_WIDEST:g} times the expected",
        bounded != found,
    )
    return bounded ** (jobs / (jobs + _HALF_BELIEVED))
