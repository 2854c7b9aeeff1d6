"""Consumption and wholesale as Samgods treats them (Anderstig and others, 4.1.4 and 4.3)."""

from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.accounts.economy import Economy
from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array, to_frame
from filiera.core.errors import InputError, NotConverged
from filiera.trade.market import Market


def with_consumption(market: Market, economy: Economy, figures: pd.DataFrame) -> Market:
    """The user's consumption, scaled until what zones buy at home equals what they sell there."""
    rows = figures[figures["series"] == "consumption"]
    if rows.empty:
        return market
    axes = {"items": economy.national.products.codes, "zones": economy.zones}
    given = to_array(rows, axes, absent=np.nan)
    ours = market.demand + economy.imported[:, :, :-1].sum(2).T
    home_share = ratio(market.demand, ours, 1)
    demand = np.where(np.isnan(given), market.demand, given * home_share)
    balanced = shares(demand, 1) * market.supply.sum(1, keepdims=True)
    ledger.record("Consumption scaled to the domestic trade balance", (balanced - demand).round(9))
    return replace(market, demand=balanced)


def reconciled(economy: Economy, flows: Array) -> Economy:
    """Accounts whose demand is what the trade delivers."""
    demand = flows.sum(1).T
    if np.abs(demand - economy.demand).sum() <= 1e-10 * np.abs(demand).sum():
        return economy
    ledger.record("Demand moved to agree with the evidence", np.maximum(demand - economy.demand, 0))
    try:
        return economy.with_demand(demand)
    except NotConverged:
        raise InputError(
            "The evidence moves more demand than the zones' industries and households can take.\n"
            "Check evidence.consumption, or raise evidence.consumption_weight."
        ) from None


def wholesale_legs(
    flows: Array, figures: pd.DataFrame, products: list[str], zones: list[str]
) -> pd.DataFrame:
    """The PWC form: wholesalers buy what they sell, and everyone else keeps their totals."""
    rows, parts, count = figures[figures["series"] == "wholesale"], [], len(zones)
    for product, matrix, traded in zip(
        products, np.maximum(flows, 0), to_array(rows, {"items": products, "zones": zones})
    ):
        supply, demand = matrix.sum(1), matrix.sum(0)
        if traded.sum() > supply.sum():
            raise InputError(
                f"{rows['file'].iloc[0]}: wholesalers handle {traded.sum():,.6g} of {product}, but "
                f"only {supply.sum():,.6g} is sold at home.\nLeave out imports, and check the unit."
            )
        legs = np.array([matrix, 0 * matrix, 0 * matrix])
        if traded.any():
            affinity = ratio(matrix, np.outer(supply, demand))
            affinity = np.where(affinity > 0, affinity, affinity[affinity > 0].min())
            sellers, buyers = np.concatenate([supply, traded]), np.concatenate([demand, traded])
            seed = np.kron([[1, 1], [1, 0]], affinity) * np.outer(sellers, buyers)
            both = fit(seed, sellers, buyers)
            legs = np.array([both[:count, :count], both[:count, count:], both[count:, :count]])
        axes = {
            "product": [product],
            "leg": ["PC", "PW", "WC"],
            "origin": zones,
            "destination": zones,
        }
        parts.append(to_frame(axes, zeros=False, value=legs))
    return pd.concat(parts)
