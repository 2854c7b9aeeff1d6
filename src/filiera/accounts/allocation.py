"""The national tables shared out among the zones (Zhang 2015, 2.3.2, and our default)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from filiera.accounts import export_output, foreign, observed
from filiera.accounts.economy import Economy
from filiera.accounts.indicators import filled_per_head
from filiera.accounts.pull import pulled
from filiera.accounts.visitors import households_purchases
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array, to_frame
from filiera.core.national import National
from filiera.core.zones import Zones
from filiera_schemas.study.economy import AccountSettings
from filiera_schemas.vocabulary import FINAL_USES

KEYED_USES = ("households", "government", "investment")
RULES = {
    "thesis": ("population", "population", "product_output"),
    "default": ("economy", "public_employment", "industries"),
}
_RESIDENTS_SHARE = 0.6  # of the rule `economy`; from Japan's regional tables


def allocate(
    national: National,
    zones: Zones,
    activity: Array,
    keys: pd.DataFrame,
    settings: AccountSettings,
    pull_by_kind: Mapping[str, float],
    visitors: Array | None = None,
    abroad: pd.DataFrame | None = None,
) -> tuple[Economy, pd.DataFrame]:
    """The top level's tables, and each finest zone's share of its top zone, by user.

    `activity` is employment or output, by finest zone and industry. A user with no shares follows
    the output of each product. `visitors` spend, by finest zone and product, a part of what
    households do; the shares of households are then those of the rest, the residents' spending.
    `abroad` are the figures on foreign trade.
    """
    people = shares(zones.people)
    industry = np.where(activity.any(0), shares(activity), people[:, None])
    series = {str(name): rows for name, rows in keys.groupby("series")}
    make, industry = export_output.production(national, zones, industry, series, abroad)
    by_user = dict(zip(national.industries.codes, industry.T))
    by_user |= _final_keys(national, zones, industry, people, series, settings)

    top_people = zones.add_up(people, zones.top)
    follows = np.where(make.sum(2).any(0), shares(make.sum(2)), top_people[:, None])
    key = np.repeat(follows[:, :, None], len(national.users), axis=2)
    for user, leaves in by_user.items():
        key[:, :, national.users.index(user)] = zones.add_up(leaves, zones.top)[:, None]
    guests = np.zeros_like(follows) if visitors is None else zones.add_up(visitors, zones.top)
    households, their_part = (
        national.users.index("households"),
        ratio(guests, households_purchases(national)),
    )
    key[:, :, households] = key[:, :, households] * (1 - their_part.sum(0)) + their_part
    totals = (key * (national.domestic + national.imported)).sum(1)
    official = {use: totals[:, national.users.index(use)] for use in KEYED_USES if use in series}
    economy = _first_economy(national, zones, make, key, settings)
    weights = _within_top_zones(by_user, zones)
    if abroad is not None and len(abroad):
        within = to_array(weights, {"zone": zones.codes(zones.finest), "user": national.users})
        economy = foreign.with_exports(economy, zones, within, abroad)
        economy = foreign.with_imports(economy, zones, within, abroad)
    economy = pulled(economy, _pull(national, settings, pull_by_kind), official, guests)
    return economy, weights


def _first_economy(
    national: National,
    zones: Zones,
    make: Array,
    key: Array,
    settings: AccountSettings,
) -> Economy:
    """`key` is each top zone's share of every cell of the use table."""
    domestic = key * national.domestic
    if settings.method == "default":
        domestic = drawn_down_where_used(domestic, national.domestic, len(national.output))
    return Economy(national, zones.codes(zones.top), make, domestic, key * national.imported)


def _pull(national: National, settings: AccountSettings, by_kind: Mapping[str, float]) -> Array:
    table = national.products.table
    strength = settings.pull if settings.pull is not None else float(settings.method == "default")
    return strength * table["pull"].fillna(table["kind"].map(by_kind)).to_numpy(float)


def _within_top_zones(by_user: dict[str, Array], zones: Zones) -> pd.DataFrame:
    leaves, top = np.column_stack(list(by_user.values())), zones.ancestors(zones.top)
    totals = zones.add_up(leaves, zones.top)[top]
    people = zones.people / zones.add_up(zones.people, zones.top)[top]
    within = np.where(totals > 0, ratio(leaves, totals), people[:, None])
    axes = {"zone": zones.codes(zones.finest), "user": list(by_user)}
    return to_frame(axes, zeros=False, value=within)


def drawn_down_where_used(parts: Array, whole: Array, industries: int) -> Array:
    """Share a fall in stocks by each zone's use, so that no zone's demand turns negative."""
    use = np.maximum(parts[:, :, :-1], 0).sum(2)
    falling = (whole < 0) & use.any(0)[:, None]
    falling[:, :industries] = falling[:, -1] = False
    return np.where(falling, shares(use)[:, :, None] * whole, parts)


def _final_keys(
    national: National,
    zones: Zones,
    industry: Array,
    people: Array,
    series: dict[str, pd.DataFrame],
    settings: AccountSettings,
) -> dict[str, Array]:
    """Each final use's shares by finest zone."""
    public = national.industries.table["kind"].to_numpy() == "public_service"
    investing = national.investing if national.investing.any() else national.value_added

    def by_industries(weights: Array) -> Array:
        weights = np.maximum(weights, 0)
        return industry @ shares(weights) if weights.any() else people

    rules = {
        "population": people,
        "economy": _RESIDENTS_SHARE * people
        + (1 - _RESIDENTS_SHARE) * by_industries(national.output),
        "public_employment": by_industries(national.output * public),
        "industries": by_industries(investing),
    }
    found, income = {}, _income(series["income"], zones) if "income" in series else None
    for use, usual in zip(KEYED_USES, RULES[settings.method]):
        chosen = getattr(settings, use) or usual
        if not isinstance(chosen, str):  # an optional table may have been left out
            chosen = usual
        inside = income if use == "households" else None
        if use in series:
            weights = rules.get(usual, people) if inside is None else inside
            found[use] = observed.spread(series[use], zones, weights)
        elif chosen != "product_output":
            found[use] = (
                rules[chosen] if inside is None else _spread_again(rules[chosen], inside, zones)
            )
    if "households" in found:
        found["npish"] = found["valuables"] = found["households"]
    return {use: found[use] for use in FINAL_USES if use in found}


def _income(rows: pd.DataFrame, zones: Zones) -> Array:
    income, known = observed.by_finest_zone(rows, zones, zones.people)
    label = rows["file"].iloc[0]
    ledger.record(f"{label}: zones with no row, given the income per head around them", ~known)
    return filled_per_head(income, known, zones) + 1e-9


def _spread_again(values: Array, weights: Array, zones: Zones) -> Array:
    """Each top zone's sum, shared among its finest zones by the weights."""
    totals = ratio(zones.add_up(values, zones.top), zones.add_up(weights, zones.top))
    return weights * totals[zones.ancestors(zones.top)]
