"""Demand drawn towards supply, since errors in demand would read as trade."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from filiera.accounts.economy import Economy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import NotConverged

# Of demand towards supply, by kind of product. Fitted once, on Japan's regional tables.
PULL = {
    "primary": 0.4,
    "manufactured": 0.0,
    "utility": 0.1,
    "construction": 1.0,
    "trade_transport": 0.0,
    "market_service": 0.3,
    "public_service": 1.0,
}
_LEAST_MOBILITY = 0.01  # so that totals can be met even where every product is wholly pulled
_ROUNDS = 2000
_NOTABLE = 1e-6


def pulled(
    economy: Economy, pull: Array, official: Mapping[str, Array], visitors: Array
) -> Economy:
    """`pull` is by product. The `official` totals of some final uses, by zone, still hold, and
    what `visitors` buy, by zone and product, stays where it is."""
    users, staying = economy.national.users, np.zeros_like(economy.domestic)
    households = users.index("households")
    home_made = ratio(economy.domestic, economy.domestic + economy.imported)[:, :, households]
    staying[:, :, households] = visitors * home_made
    gap = np.where((economy.supply >= 0).all(0), pull * (economy.supply - economy.demand), 0)
    moved = _with_gap_closed(replace(economy, domestic=economy.domestic - staying), gap)
    domestic, fixed = moved.domestic.copy(), (economy.imported + staying).sum(1)
    for use, totals in official.items():
        at = users.index(use)
        domestic[:, :, at] = _with_totals(domestic[:, :, at], totals - fixed[:, at], 1 - pull)
    result = replace(economy, domestic=domestic + staying)
    ledger.record(
        "Demand pulled towards supply", np.maximum(result.demand - economy.demand, 0).round(9)
    )
    warn_if_moved(result, official, "to keep the national totals")
    return result


def _with_gap_closed(economy: Economy, gap: Array) -> Economy:
    for strength in (1, 0.5, 0.25) if gap.any() else ():
        try:
            return economy.with_demand(economy.demand + strength * gap)
        except NotConverged:
            ledger.state(f"The accounts cannot follow {strength:.0%} of the pull on demand")
    return economy


def _with_totals(cells: Array, totals: Array, mobility: Array) -> Array:
    """One use by zone and product, with each zone's total met and each product's kept.

    Products move by their `mobility`, so that those which are bought where they are made stay so.
    """
    free, falling = np.maximum(cells, 0), np.minimum(cells, 0)
    wanted, national, mobility = (
        totals - falling.sum(1),
        free.sum(0),
        np.maximum(mobility, _LEAST_MOBILITY),
    )
    for _ in range(_ROUNDS):
        lacking = wanted - free.sum(1)
        if np.abs(lacking).sum() <= 1e-12 * national.sum():
            break
        free = free * np.exp(np.outer(np.clip(ratio(lacking, free @ mobility), -1, 1), mobility))
        free *= ratio(national, free.sum(0))
    return free + falling


def totals_of(economy: Economy, use: str) -> Array:
    """By zone."""
    return (economy.domestic + economy.imported)[:, :, economy.national.users.index(use)].sum(1)


def warn_if_moved(economy: Economy, official: Mapping[str, Array], why: str) -> None:
    for use, totals in official.items():
        change = totals_of(economy, use) - totals
        part = np.abs(ratio(change, totals))
        ledger.record(
            f"accounts.{use}: its shares moved by up to {part.max():.1%} "
            f"({economy.zones[part.argmax()]}) {why}",
            change * (part > _NOTABLE),
            warning=True,
        )
