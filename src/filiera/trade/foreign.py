"""Foreign partners as rows and columns beside the zones."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.accounts.economy import Economy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array, to_frame
from filiera.places.geography import on_sphere, straight_km
from filiera.trade.market import Deterrence

DIRECTIONS = ("export", "import")


class Foreign(NamedTuple):
    partners: list[str]
    by_zone: Array  # direction, product, zone; exports include re-exports
    by_partner: Array  # direction, product, partner
    prior: Array  # direction, product, zone, partner


def foreign_margins(
    economy: Economy, listing: pd.DataFrame, zones: pd.DataFrame, decay: Deterrence
) -> Foreign:
    """What the listed partners do not account for goes to `other`, or to `all` if none is."""
    exports = (economy.domestic + economy.imported)[:, :, -1]
    by_zone = np.array([exports.T, economy.imported.sum(2).T])
    totals = np.abs(by_zone).sum(2, keepdims=True)
    if listing.empty:
        return Foreign(["all"], by_zone, totals, np.abs(by_zone)[..., None])
    partners = sorted({*listing["partner"], "other"})
    axes = {
        "direction": DIRECTIONS,
        "product": economy.national.products.codes,
        "partner": partners,
    }
    given = to_array(listing, axes)
    by_partner = given * np.minimum(ratio(totals, given.sum(2, keepdims=True)), 1)
    ledger.record(
        "Partners' trade scaled down to the national accounts", (given - by_partner).round(9)
    )
    rest = totals[..., 0] - by_partner.sum(2)
    by_partner[..., partners.index("other")] += np.where(rest > 1e-13 * totals[..., 0], rest, 0)
    where = listing.groupby("partner")[["lon", "lat"]].first().reindex(partners)
    nearness = np.nan_to_num(decay(straight_km(on_sphere(zones), on_sphere(where)) + 1), nan=1)
    prior = shares(np.abs(by_zone)[..., None] * nearness, 2) * by_partner[:, :, None, :]
    return Foreign(partners, by_zone, by_partner, prior)


def foreign_table(
    foreign: Foreign, flows: Array, products: list[str], zones: list[str]
) -> pd.DataFrame:
    axes = {
        "direction": DIRECTIONS,
        "product": products,
        "zone": zones,
        "partner": foreign.partners,
    }
    return to_frame(axes, zeros=False, value=shares(flows, 3) * foreign.by_zone[..., None])
