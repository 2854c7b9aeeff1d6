"""Official figures on production, imposed on the accounts."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.accounts.per_job import valued_at_cost
from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array
from filiera.core.errors import InputError, listed
from filiera.core.names import leaves_of, parted
from filiera.core.national import National
from filiera.core.zones import Zones

_OFFICIAL = ("value_added_by_industry", "value_added", "output")
_UNIT_SLIP = 300  # an assumption
# Among a country's regions, how public services' value added per job rises with that of the other
# industries (scripts/fits/public_pay.py).
PUBLIC_ELASTICITY = 0.23


def _leaves(rows: pd.DataFrame, zones: Zones) -> list[Array]:
    return [leaves_of(names, zones) for names in rows["zones"]]


def by_finest_zone(rows: pd.DataFrame, zones: Zones, weights: Array) -> tuple[Array, Array]:
    """Figures at any mix of levels, where a coarser one fills the gaps; and which are covered."""
    values, known = np.zeros(len(weights)), np.zeros(len(weights), bool)
    for leaves, value in sorted(zip(_leaves(rows, zones), rows["value"]), key=lambda p: len(p[0])):
        open_ = leaves[~known[leaves]]
        gap = value - values[leaves].sum()
        if not len(open_) or gap < 0:
            differs = f"{rows['file'].iloc[0]}: a total that differs from its parts, passed over"
            ledger.record(differs, gap, warning=bool(abs(gap) > 0.01 * value))
        split = weights[open_] if weights[open_].any() else zones.people[open_]
        values[open_] = max(gap, 0) * split / split.sum()
        known[leaves] = True
    return values, known


def _whole_country(rows: pd.DataFrame, zones: Zones, weights: Array) -> Array:
    values, known = by_finest_zone(rows, zones, weights)
    if not known.all() or not values.any():
        lacking = np.array(zones.codes(zones.top))[np.unique(zones.ancestors(zones.top)[~known])]
        raise InputError(
            f"{rows['file'].iloc[0]} has no figure for all or part of "
            f"{listed(lacking) or 'any zone'}.\nThis key must cover the whole country."
        )
    return values


def spread(rows: pd.DataFrame, zones: Zones, weights: Array) -> Array:
    """Shares by finest zone."""
    return shares(_whole_country(rows, zones, weights))


def scales_towards(rows: pd.DataFrame, zones: Zones, cells: Array, at_cost: Array) -> Array:
    """Factors that bring cells, by finest zone and industry, near the shares of official totals.

    The industries `at_cost` move little: a rich zone's teachers produce no more than others do.
    """
    group = np.zeros(len(cells), int)
    for number, leaves in enumerate(sorted(_leaves(rows, zones), key=len, reverse=True)):
        group[leaves] = number
    with ledger.collecting():  # counted when they are met
        wanted = np.bincount(group, spread(rows, zones, cells.sum(1))) * cells.sum()
    first = np.column_stack([np.bincount(group, column) for column in cells.T])
    power, scales = np.where(at_cost, PUBLIC_ELASTICITY, 1), np.ones(first.shape)
    for _ in range(30):
        scales *= ratio(wanted, (first * scales).sum(1), 1)[:, None] ** power
        scales *= ratio(first.sum(0), (first * scales).sum(0), 1)
    return scales[group]


class Branch(NamedTuple):
    industries: Array  # a mask
    value_added: Array  # official, by finest zone


def branches(rows: pd.DataFrame, zones: Zones, national: National, added: Array) -> list[Branch]:
    """No two share an industry: one that lies inside another is taken out of it.

    `added` is the estimate by finest zone and industry, which splits the figures of wider zones.
    """
    found: list[Branch] = []
    codes = np.array(national.industries.codes)
    parts = [(np.isin(codes, parted(str(i))) | (i == "all"), p) for i, p in rows.groupby("items")]
    for industries, part in sorted(parts, key=lambda pair: pair[0].sum()):
        inner = [branch for branch in found if (branch.industries & industries).any()]
        for branch in inner:
            if (branch.industries & ~industries).any():
                raise InputError(
                    f"{rows['file'].iloc[0]}: two branches share "
                    f"{listed(codes[branch.industries & industries])}.\nLeave one out with `keep`."
                )
            industries = industries & ~branch.industries
            counted = [branch.value_added[leaves].sum() for leaves in _leaves(part, zones)]
            part = part.assign(value=part["value"] - counted)
        if national.value_added[industries].any():
            official = _whole_country(part, zones, added[:, industries].sum(1))
            found.append(Branch(industries, official))
    return found


def top_level_key(series: dict[str, pd.DataFrame]) -> pd.DataFrame | None:
    """The figures that the top zones' value added meets."""
    return series.get("value_added_by_industry", series.get("value_added"))


def production(
    national: National, zones: Zones, industry: Array, series: dict[str, pd.DataFrame]
) -> tuple[Array, Array]:
    """The top level's make tables, and each finest zone's share of every industry."""
    first = zones.add_up(industry, zones.top)[:, None, :] * national.make
    if not any(name in series for name in _OFFICIAL):
        return first, industry
    added, key = np.maximum(national.value_added, 0), top_level_key(series)
    if "value_added" in series and (at_cost := valued_at_cost(national.industries)).any():
        scales = scales_towards(series["value_added"], zones, industry * added, at_cost)
        industry = shares(industry * np.where(scales > 0, scales, 1))
    with ledger.collecting():  # counted below
        official = [] if key is None else branches(key, zones, national, industry * added)
    cells = np.full(first.shape[:2], np.nan)
    if "output" in series:
        top_codes = zones.codes(zones.top)
        cells = observed_cells(series["output"], top_codes, national, first.sum(2))
    seed = zones.add_up(industry, zones.top)[:, None, :] * national.make
    seed = np.where((cells > 0)[:, :, None] & ~seed.any(2, keepdims=True), national.make, seed)
    seed = _with_uncounted_branches(seed, official, national, zones)
    make = _fitted_make(seed, national, cells, official, zones, series)
    ledger.record(
        "Output moved to meet official regional figures", np.maximum(make - first, 0).sum(1)
    )
    top = zones.ancestors(zones.top)
    weights = np.where(zones.add_up(industry, zones.top)[top] > 0, industry, zones.people[:, None])
    result = weights * ratio(shares(make.sum(1)), zones.add_up(weights, zones.top))[top]
    for name in (name for name in _OFFICIAL[:2] if name in series):
        for branch in branches(series[name], zones, national, result * added):
            result = _met_inside_top_zones(result, added, branch, zones, series)
    return make, np.where(result.any(0), result, industry)


def _with_uncounted_branches(
    seed: Array, official: list[Branch], national: National, zones: Zones
) -> Array:
    """A small zone's branch may have value added although its jobs are rounded to none."""
    for own, values in official:
        share = shares(zones.add_up(values, zones.top))
        bare = (share > 0) & ~seed[:, :, own].any((1, 2)) & ~own.all()
        added = (share * bare)[:, None, None] * national.make * own
        ledger.record(
            "Output given to branches that have value added but no jobs", added.sum((1, 2))
        )
        seed = seed + added
    return seed


def _met_inside_top_zones(
    industry: Array, added: Array, branch: Branch, zones: Zones, series: dict[str, pd.DataFrame]
) -> Array:
    """Shares of each industry by finest zone, moved without changing any top zone's."""
    result = industry.copy()
    for code in zones.codes(zones.top):
        inside = zones.members[code]
        cells = industry[inside] * added * branch.industries
        wanted, totals = shares(branch.value_added[inside]) * cells.sum(), cells.sum(0)
        if wanted.any() and not np.allclose(cells.sum(1), wanted, rtol=1e-13, atol=0):
            try:
                fitted = shares(fit(cells, wanted, totals)) * industry[inside].sum(0)
            except InputError:
                raise _unreachable(series, f" inside {code}") from None
            result[inside] = np.where(totals > 0, fitted, industry[inside])
    return result


def _fitted_make(
    make: Array,
    national: National,
    cells: Array,
    official: list[Branch],
    zones: Zones,
    series: dict[str, pd.DataFrame],
) -> Array:
    """Alternate between observed output, shares of value added and the national cells."""
    rate = ratio(national.value_added, national.output)
    goals = [
        (own, shares(zones.add_up(values, zones.top)) * national.value_added[own].sum())
        for own, values in official
    ]
    for _ in range(20000):
        miss = np.nansum(np.abs(make.sum(2) - cells))
        make = make * np.where(np.isnan(cells), 1, ratio(cells, make.sum(2), 1))[:, :, None]
        for own, goal in goals:
            added = make.sum(1) @ (rate * own)
            miss += np.abs(added - goal).sum()
            make[:, :, own] *= ratio(goal, added, 1)[:, None, None]
        make = make * ratio(national.make, make.sum(0), 1)
        if miss + np.abs(make.sum(0) - national.make).sum() < 1e-13 * national.make.sum():
            return make
    raise _unreachable(series, "")


def _unreachable(series: dict[str, pd.DataFrame], place: str) -> InputError:
    files = [series[name]["file"].iloc[0] for name in _OFFICIAL if name in series]
    return InputError(
        f"{listed(files)}: these figures cannot be met{place} with the industries that the zones "
        "have.\nCheck their units and zone codes against the employment and the national tables."
    )


def record_scaling(label: str, given: Array, scaled: Array) -> None:
    """More than rounding or a revision would explain is a warning."""
    change = np.nan_to_num(scaled - given).round(9)
    large = bool((np.abs(change) > 0.01 * given).any())
    ledger.record(f"{label}: scaled to the national total", change, warning=large)


def check_unit(label: str, given: Array, expected: Array) -> None:
    """Figures for only some zones are taken as they are, so their unit matters. Those that are
    too large fail against the national total; this refuses those that are far too small."""
    known = ~np.isnan(given)
    found, usual = given[known].sum(), expected[known].sum()
    if 0 < found < usual / _UNIT_SLIP:
        raise InputError(
            f"{label}: its figures add up to {found:,.6g}, where the zones' size suggests "
            f"{usual:,.6g}.\nGive them in the unit of the national tables, with `scale` if need be."
        )


def observed_cells(
    rows: pd.DataFrame, zones: list[str], national: National, estimate: Array
) -> Array:
    """Observed cells by zone and product, NaN elsewhere. A whole column is scaled to the national
    total, which is that of the `estimate`."""
    label, totals = rows["file"].iloc[0], estimate.sum(0)
    cells = to_array(rows, {"zones": zones, "items": national.products.codes}, absent=np.nan)
    whole = ~np.isnan(cells).any(0)
    scaled = np.where(whole, shares(np.nan_to_num(cells)) * totals, cells)
    check_unit(label, cells[:, ~whole], estimate[:, ~whole])
    record_scaling(label, cells, scaled)
    summed = np.nansum(scaled, 0)
    if (wrong := (summed > totals * (1 + 1e-9)) | whole & (summed == 0) & (totals > 0)).any():
        raise InputError(
            f"{label}: the figures for {listed(np.array(national.products.codes)[wrong])} do not "
            "fit the national total.\nCheck their unit, or give the table a `scale`."
        )
    return scaled
