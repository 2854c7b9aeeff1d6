"""Estimators for users who have observed trade shares or regional coefficients.

Shares are by origin and destination, for one product; a destination's shares and its foreign
share add up to 1.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from filiera.core.arrays import Array, ratio, shares
from filiera.trade.corrections import least_squares_correction, simplified_correction

__all__ = [
    "coefficient_regression",
    "comi_tardioli_attributes",
    "least_squares_correction",
    "marzano_papola_attributes",
    "simplified_correction",
    "trade_logit",
]


class Fit(NamedTuple):
    parameters: dict[str, float]
    r_squared: float


def trade_logit(observed: Array, attributes: Mapping[str, Array]) -> Fit:
    """Maximum likelihood of a logit over origins; the last two axes are origin and destination."""
    target = shares(observed, -2)
    stacked = np.stack([np.broadcast_to(a, observed.shape) for a in attributes.values()])
    scale = np.array([a.std() or 1.0 for a in stacked])
    stacked = stacked / scale.reshape(-1, *[1] * observed.ndim)

    def modelled(x: Array) -> Array:
        utility = np.tensordot(x, stacked, 1)
        return shares(np.exp(utility - utility.max(-2, keepdims=True)), -2) * target.sum(
            -2, keepdims=True
        )

    def loss(x: Array) -> tuple[float, Array]:
        ours = modelled(x)
        gradient = np.tensordot(stacked, ours - target, observed.ndim)
        return -(target * np.log(ours + 1e-300)).sum() / target.sum(), gradient / target.sum()

    best = minimize(
        loss, np.zeros(len(stacked)), jac=True, method="BFGS", options={"gtol": 1e-10}
    ).x
    return Fit(dict(zip(attributes, (best / scale).tolist())), _r_squared(modelled(best), target))


def marzano_papola_attributes(
    cost: Array, price: Array, sold_to_others: Array, kept: Array
) -> dict[str, Array]:
    """Marzano and Papola's eq. 23. Sizes enter as logarithms of shares, which have no unit."""
    own = np.eye(cost.shape[-1])
    return {
        "cost": cost,
        "price": price[..., None],
        "regional_exports": _log_share(sold_to_others)[..., None] * (1 - own),
        "availability": _log_share(kept)[..., None] * own,
        "own_zone": own,
    }


def comi_tardioli_attributes(employment: Array, gdp: Array, logsum: Array) -> dict[str, Array]:
    """Comi and Tardioli's eq. 10, with sizes as logarithms of shares."""
    sizes = {"employment": _log_share(employment), "gdp": _log_share(gdp)}
    return {name: size[..., None] for name, size in sizes.items()} | {"logsum": logsum}


def coefficient_regression(coefficients: Array, employment: Array, gdp: Array) -> list[Fit]:
    """Comi and Tardioli's eq. 7, for each selling sector.

    Coefficients are by zone, seller and buyer; employment and GDP by zone and sector.
    """
    fits = []
    for seller in range(coefficients.shape[1]):
        regressors = _regressors(seller, employment, gdp)
        design = np.column_stack([values.ravel() for values in regressors.values()])
        scale, target = np.abs(design).max(0) + 1e-300, coefficients[:, seller].ravel()
        best = np.linalg.lstsq(design / scale, target)[0] / scale
        fits.append(Fit(dict(zip(regressors, best.tolist())), _r_squared(design @ best, target)))
    return fits


def predicted_coefficients(fits: list[Fit], employment: Array, gdp: Array) -> Array:
    """What that regression gives, by zone, seller and buyer."""
    by_seller = [
        sum(fit.parameters[name] * x for name, x in _regressors(seller, employment, gdp).items())
        for seller, fit in enumerate(fits)
    ]
    return np.stack(by_seller, axis=1)


def _regressors(seller: int, employment: Array, gdp: Array) -> dict[str, Array]:
    regressors = {
        "seller_employment": employment[:, [seller]],
        "buyer_employment": employment,
        "seller_gdp_per_worker": ratio(gdp, employment)[:, [seller]],
        "same_sector": np.arange(employment.shape[1]) == seller,
    }
    return {name: np.broadcast_to(x, employment.shape) for name, x in regressors.items()}


def _log_share(sizes: Array) -> Array:
    return np.log(shares(sizes, -1) + 1e-6)


def _r_squared(modelled: Array, target: Array) -> float:
    return float(1 - ratio(((modelled - target) ** 2).sum(), ((target - target.mean()) ** 2).sum()))
