"""Where a new plant sells in the country, and so whose buyers it takes."""

from dataclasses import replace

import numpy as np

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.errors import InputError
from filiera.economy.baseline import Baseline
from filiera.economy.deliveries import Scaled, Shared


def find_buyers(
    baseline: Baseline, sales: Array, from_rivals: float, rivals_sales: Array
) -> tuple[tuple[Scaled | Shared, ...], Array]:
    """The plant's deliveries, and their sums by buyer. All are by zone and product.

    It sells where its zone's other makers do. It cannot take more in a market than its rivals sell
    there, so a large plant goes further afield.
    """
    markets = baseline.markets
    established = markets.supply > 1e-12 * np.abs(markets.supply).sum(0)
    parts: list[Scaled | Shared] = [
        Scaled(markets.trade, ratio(sales, markets.supply * established), np.ones(sales.shape))
    ]
    if (newcomers := sales * ~established).any():
        parts.append(Shared(newcomers, _neighbours_markets(baseline, newcomers.any(1))))
    wanted, room = np.sum([part.bought() for part in parts], axis=0), np.maximum(rivals_sales, 0)
    too_much = from_rivals * wanted > room
    if not too_much.any():
        return tuple(parts), wanted
    if (from_rivals * sales.sum(0) > room.sum(0) * (1 + 1e-9)).any():
        raise InputError(
            "The plant takes more from its rivals than they sell.\nLower `from_rivals`.",
            field="from_rivals",
        )
    kept = np.where(too_much, ratio(room, from_rivals * wanted), 1)
    parts = [replace(part, buyers=part.buyers * kept) for part in parts]
    unsold = sales - np.sum([part.sold() for part in parts], axis=0)
    ledger.record(
        "A plant's sales sent beyond its zone's usual markets, which are too small", unsold.round(9)
    )
    elsewhere = Shared(unsold, shares((room - from_rivals * wanted * kept) + 1e-30))
    return (*parts, elsewhere), wanted * kept + elsewhere.bought()


def _neighbours_markets(baseline: Baseline, site: Array) -> Array:
    """For a product that is new to a zone: the buyers of the rest of its top zone, or of all."""
    markets, top = baseline.markets, baseline.production.top
    near = np.isin(top, top[site])[:, None] * np.ones(markets.supply.shape)
    buyers = np.maximum(Scaled(markets.trade, near, np.ones(near.shape)).bought(), 0)
    anyone = np.maximum(markets.demand, 0)
    anyone = np.where(anyone.any(0), anyone, np.abs(markets.demand).sum(1, keepdims=True))
    return shares(np.where(buyers.any(0), buyers, anyone))
