"""The national tables shared out among the zones (Zhang 2015, 2.3.2, and our default)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from filiera.accounts import observed
from filiera.accounts.economy import Economy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_frame
from filiera.core.errors import NotConverged
from filiera.core.national import National
from filiera.core.zones import Zones
from filiera_schemas.study.economy import AccountSettings
from filiera_schemas.vocabulary import FINAL_USES

_RULES = {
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
) -> tuple[Economy, pd.DataFrame]:
    """The top level's tables, and each finest zone's share of its top zone, by user.

    `activity` is employment or output, by finest zone and industry. A user with no shares follows
    the output of each product.
    """
    people = shares(zones.people)
    industry = np.where(activity.any(0), shares(activity), people[:, None])
    series = {str(name): rows for name, rows in keys.groupby("series")}
    make, industry = observed.production(national, zones, industry, series)
    by_user = dict(zip(national.industries.codes, industry.T))
    by_user |= _final_keys(national, zones, industry, people, series, settings)

    top_people = zones.add_up(people, zones.top)
    follows = np.where(make.sum(2).any(0), shares(make.sum(2)), top_people[:, None])
    key = np.repeat(follows[:, :, None], len(national.users), axis=2)
    for user, leaves in by_user.items():
        key[:, :, national.users.index(user)] = zones.add_up(leaves, zones.top)[:, None]
    domestic = key * national.domestic
    if settings.method == "default":
        domestic = drawn_down_where_used(domestic, national.domestic, len(industry.T))
    economy = Economy(national, zones.codes(zones.top), make, domestic, key * national.imported)
    economy = observed.foreign_trade(economy, series)

    table = national.products.table
    strength = settings.pull if settings.pull is not None else float(settings.method == "default")
    pull = table["pull"].fillna(table["kind"].map(pull_by_kind)).to_numpy(float)
    economy = _pulled(economy, pull * strength)

    leaves, top = np.column_stack(list(by_user.values())), zones.ancestors(zones.top)
    totals = zones.add_up(leaves, zones.top)[top]
    within = np.where(totals > 0, ratio(leaves, totals), (people / top_people[top])[:, None])
    axes = {"zone": zones.codes(zones.finest), "user": list(by_user)}
    return economy, to_frame(axes, zeros=False, value=within)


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
    found = {}
    for use, usual in zip(("households", "government", "investment"), _RULES[settings.method]):
        chosen = getattr(settings, use) or usual
        if use in series:
            found[use] = observed.spread(series[use], zones, rules.get(usual, people))
        elif chosen != "product_output":
            found[use] = rules[chosen]
    if "households" in found:
        found["npish"] = found["valuables"] = found["households"]
    return {use: found[use] for use in FINAL_USES if use in found}


def _pulled(economy: Economy, pull: Array) -> Economy:
    """Errors in demand would read as trade, so demand is drawn towards supply."""
    gap = np.where((economy.supply >= 0).all(0), pull * (economy.supply - economy.demand), 0)
    for strength in (1, 0.5, 0.25) if gap.any() else ():
        try:
            pulled = economy.with_demand(economy.demand + strength * gap)
        except NotConverged:
            ledger.state(f"The accounts cannot follow {strength:.0%} of the pull on demand")
        else:
            ledger.record("Demand pulled towards supply", np.maximum(strength * gap, 0))
            return pulled
    return economy
