"""The choice among gateways, and what it costs those who choose.

Tonnes follow a logit on the gateways' sizes and costs. Its logsum would pay users for size alone:
doubling every port would seem to save them as much as a large cut in charges. So a gateway that
shrinks or closes costs its users the fall in their logsum, but size that is added counts only where
it makes up for size that was lost, or is cheaper to use than every old gateway.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, ratio
from filiera.freight.modes.logit import along_modes, logit
from filiera.places.geography import on_sphere, straight_km


class Sizes(NamedTuple):
    now: Array  # 0 for a gateway that a shock closes
    usual: Array  # in the base year; 0 for one that a shock opens

    def of(self, kept: Array) -> "Sizes":
        return Sizes(self.now[kept], self.usual[kept])


class Chosen(NamedTuple):
    shares: Array  # by gateway first
    cost: Array  # the logsum, as euro a tonne


def choose(cost: Array, sizes: Sizes, sensitivity: float) -> Chosen:
    """`cost` is in euro a tonne, by gateway first, and infinite where one cannot be used."""
    if not len(cost):
        return Chosen(cost, np.full(cost.shape[1:], np.inf))
    shares, logsum = logit(_log(along_modes(sizes.now, cost)) - sensitivity * cost)
    if (sizes.now > sizes.usual).any():
        logsum = _logsum_without_added_size(-sensitivity * cost, sizes)
    return Chosen(shares, -logsum / sensitivity)


def _logsum_without_added_size(utility: Array, sizes: Sizes) -> Array:
    """Rank the gateways by cost. At each cost, the combined size of those that are at least as
    cheap is capped at what it was in the base year."""
    order = np.argsort(-utility, axis=0)
    utility = np.take_along_axis(utility, order, axis=0)
    now, usual = sizes.now[order].cumsum(0), sizes.usual[order]
    # New gateways that beat every old one count up to the old ones' combined size, each weighed by
    # its appeal beside the best. So they never save more than they take off the cost.
    best = np.where(usual > 0, utility, -np.inf).max(0)
    served = np.isfinite(best)
    together = logit(_log(usual) + utility - np.where(served, best, 0))[1]
    usual = usual.cumsum(0)
    limit = np.where(usual > 0, usual, np.where(served, np.exp(together), np.inf))
    # The logsum's sum, taken by parts: the size up to each cost, times the step down to the next.
    following = np.concatenate([utility[1:], np.full_like(utility[:1], -np.inf)])
    step = -np.expm1(following - np.where(np.isfinite(utility), utility, 0))
    return logit(utility + _log(np.minimum(now, limit) * step))[1]


def diverted_transit(sizes: Sizes, borders: Array, sites: pd.DataFrame) -> Array:
    """Shares of transit, by given gateway and gateway used. The part of a gateway that closes goes
    to the nearest of its kind among those that shrink least."""
    kept = np.minimum(ratio(sizes.now, sizes.usual, 1), 1) * (sizes.now > 0)
    km = straight_km(on_sphere(sites), on_sphere(sites))
    moved = np.diag(kept)
    for gateway, border in enumerate(borders):
        best = np.lexsort((km[gateway], -kept, borders != border, kept == 0))[0]
        moved[gateway, best] += 1 - kept[gateway]
    return moved


def _log(values: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(values)
