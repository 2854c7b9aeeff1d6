"""What one shock to demand buys, and where. Arrays are by site and product, at basic prices."""

from collections.abc import Mapping

import numpy as np

from filiera.core import ledger
from filiera.core.arrays import Array, shares
from filiera.core.errors import InputError, listed
from filiera.core.national import National
from filiera.economy.sites import Sites
from filiera_schemas.study.scenarios import DemandShock
from filiera_schemas.vocabulary import USES


def use_of(flow: str) -> int:
    return USES.index("households" if flow == "visitors" else flow)


def base_demand(sites: Sites, flow: str) -> Array:
    return sites.foreign_visitors if flow == "visitors" else sites.final_demand(flow)


def refuse_if_in_single_euro(amount: float, key: str, national: National) -> None:
    """No shock is larger than its whole country, but one in euro where millions are meant is."""
    if amount > (output := national.output.sum()):
        raise InputError(
            f"`{key}` is {amount:,.0f}, and the whole country makes only {output:,.0f} a year.\n"
            "Give it in the study's unit of money, such as million euro.",
            field=key,
        )


def demand_change(
    sites: Sites, shock: DemandShock, part: Array | float = 1.0
) -> tuple[Array, Array]:
    """The change in the products themselves, and in the trade margins that come with them.

    `part`, by site and product, is how much of the demand the shock concerns, as for the exports to
    one partner. A percentage is here of the base year.
    """
    refuse_if_in_single_euro(shock.amount or 0, "amount", sites.baseline.national)
    base, cover = base_demand(sites, shock.flow), sites.cover(shock.zones)
    chosen = sites.baseline.national.products.select(shock.products)
    if shock.amount is None:
        change = base * part * np.outer(cover, chosen) * (shock.percent or 0) / 100
        if shock.percent and not change.any():
            ledger.state(
                f"A shock changes nothing: {listed(shock.zones) or 'the country'} has no "
                f"{shock.flow} of {listed(shock.products) or 'any product'} in the base year. "
                "Give an `amount` in place of a `percent`",
                warning=True,
            )
        return change, _margins(sites, shock, change)
    pattern = (
        _basket(sites, shock, base, cover)
        if shock.basket
        else _pattern(sites, shock, base * part, cover, chosen)
    )
    margins = _margins(sites, shock, pattern)
    scale = shock.amount / paid(sites, shock, pattern + margins)
    return scale * pattern, scale * margins


def paid(sites: Sites, shock: DemandShock, bought: Array) -> float:
    """The sum of some purchases, at the prices in which the shock is given."""
    if not at_purchasers_prices(shock):
        return float(bought.sum())
    taxes = sites.baseline.valuation.taxes[..., use_of(shock.flow)]
    return float((sites.add_up(bought) * (1 + taxes)).sum())


def at_purchasers_prices(shock: DemandShock) -> bool:
    return shock.prices == "purchasers" or (shock.prices is None and shock.flow == "visitors")


def _pattern(sites: Sites, shock: DemandShock, base: Array, cover: Array, chosen: Array) -> Array:
    """How an amount is shared: as in the base year, where there was any."""
    if (usual := np.maximum(base, 0) * np.outer(cover, chosen)).any():
        return usual
    where = cover * sites.population_share
    if shock.flow == "visitors":
        pattern = np.outer(where, base.sum(0) * chosen)
        if not pattern.any():
            raise InputError(
                "The study does not say what visitors buy.\n"
                "Add accounts.visitors, or give the shock a `basket`."
            )
        return pattern
    if shock.flow != "exports":
        return np.outer(where, chosen)
    if not (pattern := np.maximum(sites.accounts.output, 0) * np.outer(cover, chosen)).any():
        place = sites.baseline.places.names_of(shock.zones)
        goods = sites.baseline.national.products.names_of(shock.products)
        raise InputError(
            f"{place} makes no {goods} to export.\nOpen a plant there instead.", field="products"
        )
    return pattern


def _basket(sites: Sites, shock: DemandShock, base: Array, cover: Array) -> Array:
    """The user's products, in the sites by their demand of this kind. Exports come from those
    that make them."""
    national = sites.baseline.national
    amounts = by_product(national, shock.basket)
    if shock.flow == "exports":
        makers = np.maximum(sites.accounts.output, 0) * cover[:, None]
        if (lacking := (amounts > 0) & ~makers.any(0)).any():
            codes = np.array(national.products.codes)[lacking]
            raise InputError(
                f"{listed(shock.zones)} makes no {listed(codes)} to export.\n"
                "Leave it out of the `basket`.",
                field="basket",
            )
        return shares(makers) * amounts
    where = np.maximum(base, 0).sum(1) * cover
    return np.outer(shares(where if where.any() else cover * sites.population_share), amounts)


def _margins(sites: Sites, shock: DemandShock, change: Array) -> Array:
    """Named products bought in a shop come with its margin. With the traders named too, or
    with all products, it is in already."""
    if not at_purchasers_prices(shock) or not (shock.products or shock.basket):
        return 0 * change
    valuation, use = sites.baseline.valuation, use_of(shock.flow)
    if change[:, valuation.traders[:, use] > 0].any() and not shock.basket:
        return 0 * change
    margins = change @ valuation.margins[:, use]
    if valuation.margins_assumed:
        ledger.record(
            "The tables give no trade margins, so they are assumed", margins, warning=True
        )
    return np.outer(margins, valuation.traders[:, use])


def by_product(national: National, amounts: Mapping[str, float]) -> Array:
    """A label that covers several products is shared by their output."""
    sizes = national.make.sum(1) + 1e-12
    parts = (
        amount * shares(sizes * national.products.select([label]))
        for label, amount in amounts.items()
    )
    return sum(parts, np.zeros(len(sizes)))
