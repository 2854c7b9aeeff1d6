"""The three trade methods behind one interface."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from filiera.accounts.economy import Economy
from filiera.balancing.newton import fit_each
from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.trade import self_supply
from filiera.trade.anchor import Anchor, anchor_of
from filiera.trade.gravity import gravity_flows, gravity_seeds
from filiera.trade.market import Deterrence, Market
from filiera.trade.parameters import Parameters
from filiera_schemas.study.trade import TradeSettings

_UNUSUAL_LEVEL = 2.5  # twice as far from the usual one as any country that was scored


def market_of(economy: Economy) -> Market:
    products = economy.national.products.table
    return Market.of(economy.supply, economy.demand, products["kind"], products["nace"])


def estimate(
    market: Market,
    km: Array,
    settings: TradeSettings,
    parameters: Parameters,
    *,
    economy: Economy | None = None,
    observed: Array | None = None,
    tonnes_per_value: Array | None = None,
    detour: float = 1.0,
) -> tuple[Array, Deterrence]:
    """Flows by product, origin and destination, before any drawdown; and the finer levels' decay.

    The thesis's quotients need the `economy`, and an anchor in tonnes needs `tonnes_per_value`.
    `observed` flows, NaN where unknown, calibrate. `km` are `detour` times the straight line.
    """
    given, anchor = settings.decay, anchor_of(settings, market, km, tonnes_per_value)
    alpha = _alpha(market, settings, parameters, observed) if settings.method == "samgods" else None
    calibrating = settings.method != "thesis" and (given.mean_haul_km or observed is not None)
    as_fitted = given.value is None and not calibrating

    def with_home_bias(decay: Deterrence) -> Deterrence:
        return _anchored(anchor, market, km, decay, parameters, as_fitted) if anchor else decay

    def flows(decay: Deterrence) -> Array:
        if settings.method == "default":
            return gravity_flows(market, km, decay, parameters, as_fitted)
        if alpha is not None:
            local = self_supply.purchase_coefficient(market, alpha)
            return self_supply.around_diagonal(market, local, decay(km))
        return _thesis_flows(market, settings, economy)

    usual = parameters.samgods_decay if settings.method == "samgods" else parameters.decay
    value = usual if given.value is None else given.value
    decay = Deterrence(given.form, value, spacing_km=market.spacing_km(km) / detour)
    if calibrating:
        haul = given.mean_haul_km
        decay = _calibrated(lambda d: flows(with_home_bias(d)), decay, market, km, haul, observed)
        ledger.state(f"Distance decay calibrated: {decay.form}, {decay.value:.4g}")
    found = flows(decay := with_home_bias(decay))
    if anchor:
        anchor.refuse_if_missed(market.net(found))
        times = np.exp(decay.level)
        ledger.state(
            f"{anchor.key} sets the home bias of goods at {times:.3g} times the usual one",
            warning=abs(decay.level) > _UNUSUAL_LEVEL,
        )
    return found, decay._replace(value=parameters.finer_decay) if as_fitted else decay


def _anchored(
    anchor: Anchor,
    market: Market,
    km: Array,
    decay: Deterrence,
    parameters: Parameters,
    by_product: bool,
) -> Deterrence:
    """With the level of home bias that meets the anchor. Only goods bear on it."""
    goods = market.part(market.goods)
    seeds = gravity_seeds(goods, km, decay._replace(level=0), parameters, by_product)

    def flows(level: float) -> Array:
        biased = seeds * np.exp(level * np.eye(len(km)))
        return goods.net(fit_each(biased, goods.supply, goods.demand))

    level = replace(anchor, weights=anchor.weights[market.goods]).nearest_level(flows)
    return decay._replace(level=level)


def _thesis_flows(market: Market, settings: TradeSettings, economy: Economy | None) -> Array:
    if economy:
        use = economy.domestic[:, :, :-1]
        local = (self_supply.quotient_shares(economy, settings) * use).sum(2).T
    else:
        local = self_supply.quotient_from_margins(market, settings.delta)
    no_distance = np.ones((len(market.size),) * 2)
    return self_supply.around_diagonal(market, local + market.drawdown, no_distance)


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
        goods = market.goods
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
