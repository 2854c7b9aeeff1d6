"""The three trade methods behind one interface."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from filiera.accounts.economy import Economy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.trade import self_supply
from filiera.trade.gravity import gravity_flows
from filiera.trade.market import Deterrence, Market
from filiera.trade.parameters import Parameters
from filiera_schemas.study.trade import TradeSettings
from filiera_schemas.vocabulary import GOODS


def market_of(economy: Economy) -> Market:
    return Market.of(economy.supply, economy.demand, economy.national.products.table["kind"])


def estimate(
    market: Market,
    km: Array,
    settings: TradeSettings,
    parameters: Parameters,
    *,
    economy: Economy | None = None,
    observed: Array | None = None,
) -> tuple[Array, Deterrence]:
    """Flows by product, origin and destination, before any drawdown; and the decay used.

    The thesis's quotients need the `economy`. `observed` flows, NaN where unknown, calibrate.
    """
    alpha = _alpha(market, settings, parameters, observed) if settings.method == "samgods" else None

    def flows(decay: Deterrence) -> Array:
        if settings.method == "default":
            return gravity_flows(market, km, decay, parameters)
        if alpha is not None:
            local = self_supply.purchase_coefficient(market, alpha)
            return self_supply.around_diagonal(market, local, decay(km))
        if economy:
            use = economy.domestic[:, :, :-1]
            local = (self_supply.quotient_shares(economy, settings) * use).sum(2).T
        else:
            local = self_supply.quotient_from_margins(market, settings.delta)
        return self_supply.around_diagonal(market, local + market.drawdown, np.ones_like(km))

    given = settings.decay
    usual = parameters.samgods_decay if settings.method == "samgods" else parameters.decay
    decay = Deterrence(given.form, usual if given.value is None else given.value)
    if settings.method != "thesis" and (given.mean_haul_km or observed is not None):
        decay = _calibrated(flows, decay, market, km, given.mean_haul_km, observed)
        ledger.state(f"Distance decay calibrated: {decay.form}, {decay.value:.4g}")
    return flows(decay), decay


def _alpha(
    market: Market, settings: TradeSettings, parameters: Parameters, observed: Array | None
) -> Array:
    if not isinstance(settings.alpha, str):
        return np.full(len(market.kinds), settings.alpha)
    usual = np.array([parameters.alpha[settings.alpha][kind] for kind in market.kinds])
    if observed is None:
        return usual
    both = self_supply.estimate_alpha(market, observed)
    gap = np.nan_to_num(both["least_squares"] - both["average"])
    ledger.record("Gap between the two estimators of Samgods' alpha, over the products", gap)
    return np.where(np.isnan(both[settings.alpha]), usual, both[settings.alpha])


def _calibrated(
    flows: Callable[[Deterrence], Array],
    decay: Deterrence,
    market: Market,
    km: Array,
    mean_haul: float | None,
    observed: Array | None,
) -> Deterrence:
    """Match the mean cost, which for observed flows is the maximum-likelihood estimate."""
    if observed is None:
        goods = np.isin(market.kinds, GOODS)
        counted, cost, target = (goods | ~goods.any())[:, None, None], km, mean_haul
    else:
        counted, cost = ~np.isnan(observed), np.log(km) if decay.form == "power" else km
        target = float(ratio(np.nansum(observed * cost), np.nansum(observed)))

    def mean_cost(value: float) -> float:
        with ledger.collecting():
            modelled = flows(decay._replace(value=value)) * counted
        return float(ratio((modelled * cost).sum(), modelled.sum()))

    unit = 1.0 if decay.form == "power" else 1 / km.mean()
    longest = mean_cost(0)
    for steepest in (unit, 2 * unit, 4 * unit, 8 * unit):
        if (shortest := mean_cost(steepest)) <= (target or 0) <= longest:
            value = brentq(lambda x: mean_cost(x) - (target or 0), 0, steepest, rtol=1e-9)
            return decay._replace(value=value)
    raise InputError(
        f"The study's trade.decay: no decay gives a mean haul or cost of {target:.4g}; these zones "
        f"allow {shortest:.4g} to {longest:.4g}.\nCheck the figures, or set the value yourself."
    )
