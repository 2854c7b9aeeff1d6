"""The default method: gravity with a home bias."""

import numpy as np

from filiera.balancing.factors import Kernel, balance_factors
from filiera.balancing.ras import fit
from filiera.core.arrays import Array, ratio
from filiera.trade.market import Deterrence, Market, within_parents
from filiera.trade.parameters import Parameters


def own_weights(market: Market, inside: Array, outside: Array, parameters: Parameters) -> Array:
    """What stands for the decay on the diagonal, by product and zone.

    `inside` is the decay over a zone's own distance, which is a guess, so it is averaged with the
    mean decay to the other zones; `outside` is that decay summed with the zones' sizes. The home
    bias on top is large for products made wherever they are used, and for small zones.
    """
    around = np.where(outside > 0, ratio(outside, np.maximum(1 - market.size, 1e-12)), inside)
    gaps = np.abs(market.supply - market.demand).sum(1)
    # Few zones hide how unevenly a product is made.
    unevenness = ratio(gaps, 2 * market.supply.sum(1) * (1 - (market.size**2).sum()))
    by_kind = np.array([parameters.home_bias[kind] for kind in market.kinds])
    by_product = by_kind + parameters.unevenness * np.log(10 * (unevenness + 0.002))
    by_zone = parameters.size * np.log(10 * (market.size + 1e-9))
    return np.sqrt(inside * around) * np.exp(by_product[:, None] + by_zone)


def _kernel(
    market: Market, km: Array, decay: Deterrence, parameters: Parameters
) -> tuple[Array, Array]:
    between = decay(km) * (1 - np.eye(len(km)))
    return between, own_weights(market, decay(km.diagonal()), between @ market.size, parameters)


def gravity_flows(market: Market, km: Array, decay: Deterrence, parameters: Parameters) -> Array:
    between, own = _kernel(market, km, decay, parameters)
    margins = zip(own, market.supply, market.demand)
    return np.array(
        [fit(between + np.diag(home), rows, columns) for home, rows, columns in margins]
    )


def blocks_above(market: Market, groups: Array, parent_flows: Array) -> Array:
    """The level above, with this level's drawdown put back on its diagonal."""
    return np.maximum(parent_flows + within_parents(market.drawdown, groups), 0)


def nested_flows(
    market: Market,
    km: Array,
    decay: Deterrence,
    parameters: Parameters,
    groups: Array,
    parent_flows: Array,
) -> Array:
    """A finer level's flows, which add up to those of the level above."""
    between, own = _kernel(market, km, decay, parameters)
    kernel: Kernel = between.__getitem__
    blocks = blocks_above(market, groups, parent_flows)
    factors = balance_factors(kernel, own, groups, market.supply, market.demand, blocks, 2e-11)
    return factors.meeting(kernel, blocks).rows(kernel, slice(None))
