"""Methods that settle each zone's purchases from itself first, and then fit the rest."""

import numpy as np

from filiera.accounts.economy import Economy
from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.trade.market import Market, diagonals
from filiera_schemas.study.trade import TradeSettings


def flegg_scale(share_of_national_output: Array, delta: float) -> Array:
    """Small regions buy more from outside (Flegg and Webber 1997)."""
    return np.log2(1 + share_of_national_output) ** delta


def simple_quotient(output: Array) -> Array:
    """A zone's share of each product or industry over its share of all output."""
    return ratio(shares(output), shares(output.sum(1))[:, None])


def quotient_shares(economy: Economy, settings: TradeSettings) -> Array:
    """The local share of each use, by zone, product and user (Zhang 2015, eq. 2-37 to 2-40)."""
    use, count = economy.domestic[:, :, :-1], economy.make.shape[2]
    seller = simple_quotient(economy.make.sum(2))[:, :, None]
    buyer = np.ones((len(use), *use.shape[1:]))
    if settings.quotient != "slq":
        buyer[:, :, :count] = simple_quotient(economy.make.sum(1))[:, None, :]
    if settings.own_industry:
        national = economy.national
        same = np.equal.outer(national.products.codes, national.industries.codes)
        buyer[:, :, :count][:, same] = 1
    quotient = ratio(seller, buyer, 1)
    if settings.quotient == "flq":
        quotient *= flegg_scale(shares(economy.make.sum((1, 2))), settings.delta)[:, None, None]
    share = np.minimum(quotient, 1)
    local, supply = (share * use).sum(2), np.maximum(economy.supply, 0)
    ledger.record("Local use capped at output less exports", np.maximum(local - supply, 0))
    return share * np.where(local > supply, ratio(supply, local), 1)[:, :, None]


def quotient_from_margins(market: Market, delta: float) -> Array:
    """The thesis's local use, where only supply and demand are known."""
    scale = flegg_scale(shares(market.supply.sum(0)), delta)
    share = np.minimum(simple_quotient(market.supply.T).T * scale, 1)
    return np.minimum(share * market.demand, market.supply)


def purchase_bounds(market: Market) -> tuple[Array, Array]:
    """Own purchases with no cost of distance and with an endless one (Samgods, Annex 3)."""
    return shares(market.supply, 1) * market.demand, np.minimum(market.supply, market.demand)


def purchase_coefficient(market: Market, alpha: Array) -> Array:
    least, most = purchase_bounds(market)
    return least + alpha[:, None] * (most - least)


def estimate_alpha(market: Market, flows: Array) -> dict[str, Array]:
    """Both estimators of Annex 3, by product; NaN where no zone's own purchases are known.

    A wide gap between them speaks against the form.
    """
    least, most = purchase_bounds(market)
    excess = diagonals(flows) - least
    span, excess = np.where(np.isnan(excess), 0, most - least), np.nan_to_num(excess)
    estimates = {
        "least_squares": ratio((span * excess).sum(1), (span**2).sum(1), np.nan),
        "average": ratio(excess.sum(1), span.sum(1), np.nan),
    }
    return {name: np.clip(alpha, 0, 1) for name, alpha in estimates.items()}


def around_diagonal(market: Market, local: Array, kernel: Array) -> Array:
    """Flows with the given diagonal, and the rest fitted to the kernel."""
    within = np.clip(local, 0, np.minimum(market.supply, market.demand))
    ledger.record("Local use brought between zero and the zone's demand", (within - local).round(9))
    sales, purchases = market.supply - within, market.demand - within
    # A zone cannot trade more with the others than they trade in all.
    excess = np.maximum(sales + purchases - sales.sum(1, keepdims=True), 0)
    hub = np.arange(len(kernel)) == excess.argmax(1)[:, None]
    excess = np.minimum(excess * hub, np.minimum(sales, purchases))
    ledger.record(
        "Local use raised where a zone's trade with the others exceeded the product's total",
        excess.round(9),
        warning=True,
    )
    seed, flows = kernel * (1 - np.eye(len(kernel))), []
    for own, out, into, centre in zip(within + excess, sales - excess, purchases - excess, excess):
        if centre.any():  # then all trade is with that zone
            star = np.outer(out, centre > 0) + np.outer(centre > 0, into)
            flows.append(star * (seed > 0) + np.diag(own))
        elif out.sum() > 1e-12 * own.sum():
            flows.append(fit(seed, out, into) + np.diag(own))
        else:
            flows.append(np.diag(own))
    return np.array(flows)
