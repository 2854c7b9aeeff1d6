"""Visitors' spending: a part of households', made where the nights are spent."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from filiera.accounts.observed import by_finest_zone
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array, to_frame
from filiera.core.errors import InputError, listed
from filiera.core.national import National
from filiera.core.zones import Zones
from filiera_schemas.study.economy import Visitors

ORIGINS = ("foreign", "home")
_LARGEST_SHARE = 0.8  # of households' purchases of any product; an assumption
# An assumption, at basic prices: so shops' margins stand apart from the goods that they sell.
_USUAL_BASKET = {
    "I": 0.48,  # hotels and restaurants
    "L": 0.08,  # holiday lets
    "H": 0.07,
    "N": 0.02,  # car hire and travel agents
    "R": 0.05,
    "G": 0.15,
    "C10-15": 0.12,  # food and clothes
    "C19": 0.03,
}


def households_purchases(national: National) -> Array:
    """By product, at basic prices."""
    return (national.domestic + national.imported)[:, national.users.index("households")]


def basket(national: National, weights: Mapping[str, float]) -> Array:
    """What visitors buy at basic prices for each unit that they pay; the rest is tax.

    A sector's weight goes to its products as households buy them. With no weights, visitors buy
    what households do.
    """
    bought = np.maximum(households_purchases(national), 0)
    parts = [w * shares(bought * national.products.select([label])) for label, w in weights.items()]
    tax = national.taxes[national.users.index("households")]
    return shares(np.sum(parts or [bought], axis=0)) * ratio(bought.sum(), bought.sum() + tax)


def usual_weights(national: National, usual: Mapping[str, float]) -> Mapping[str, float]:
    """The assumed basket is in NACE, which a study's own list of products need not follow."""
    if all(national.products.find(label)[0] for label in usual):
        return usual
    ledger.state("Visitors buy what households do: give accounts.visitors.basket", warning=True)
    return {}


def visitors_spending(
    national: National,
    zones: Zones,
    jobs: Array,
    keys: pd.DataFrame,
    settings: Visitors | None,
    usual: Mapping[str, float] = _USUAL_BASKET,
) -> pd.DataFrame:
    """By finest zone, product and origin. `jobs` are by finest zone and industry."""
    nobody = pd.DataFrame(columns=["zone", "product", "origin", "value"])
    if settings is None or settings.nights.optional and "foreign_nights" not in set(keys["series"]):
        return nobody
    from_abroad = national.non_residents if settings.foreign is None else settings.foreign
    if settings.foreign is None and not from_abroad and not settings.home:
        ledger.state(
            "The use table gives no purchases by non-residents, so visitors' spending lies where "
            "residents' does. Give accounts.visitors.foreign",
            warning=True,
        )
        return nobody
    per_unit = basket(national, settings.basket or usual_weights(national, usual))
    # Nights that are given only for a wider zone follow those who make the main purchase.
    hosts = jobs[:, national.make[per_unit.argmax()].argmax()]
    foreign, home = (
        by_finest_zone(keys[keys["series"] == f"{origin}_nights"], zones, hosts)[0]
        for origin in ORIGINS
    )
    label = settings.nights.label
    if from_abroad and not foreign.any() or settings.home and not home.any():
        raise InputError(f"{label} has no nights for visitors who spend.\nCheck its columns.")
    on_trips = settings.home
    if on_trips is None:
        on_trips = float(home.sum() * ratio(from_abroad, foreign.sum()))
        ledger.record(
            "Residents' spending on trips, assumed as much a night as foreigners'", on_trips
        )
    paid = np.column_stack([from_abroad * shares(foreign), on_trips * shares(home)])
    if settings.foreign is None:
        per_unit = _within_purchases(paid.sum() * per_unit, national) / paid.sum()
    if (over := paid.sum() * per_unit > np.maximum(households_purchases(national), 0)).any():
        products = listed(np.array(national.products.codes)[over])
        raise InputError(
            f"accounts.visitors: they would buy more {products} "
            "than all households do.\nCheck the unit of `foreign` and `home`, or give a `basket`."
        )
    axes = {"zone": zones.codes(zones.finest), "product": national.products.codes}
    value = paid[:, None, :] * per_unit[:, None]
    return to_frame(axes | {"origin": list(ORIGINS)}, zeros=False, value=value)


def _within_purchases(wanted: Array, national: National) -> Array:
    """Where the basket asks too much of a product, as it does of hotels where visitors come to
    shop, the excess goes to the rest of what households buy."""
    most = _LARGEST_SHARE * np.maximum(households_purchases(national), 0)
    excess, room = np.maximum(wanted - most, 0), np.maximum(most - wanted, 0)
    ledger.record(
        "Visitors' spending moved to other products, as households buy too little", excess
    )
    return wanted - excess + excess.sum() * shares(room)


def by_zone_and_product(visitors: pd.DataFrame, zones: Zones, national: National) -> Array:
    return to_array(
        visitors, {"zone": zones.codes(zones.finest), "product": national.products.codes}
    )
