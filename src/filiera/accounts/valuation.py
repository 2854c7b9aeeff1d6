"""What lies between basic prices and purchasers' prices: taxes on products, and margins."""

from dataclasses import dataclass

import numpy as np

from filiera.accounts.local import by_use
from filiera.core.arrays import Array, ratio, shares
from filiera.core.national import National
from filiera.national.fallbacks import MARGIN_WEIGHTS, TAX_WEIGHTS
from filiera_schemas.vocabulary import USES

_MARGINS_ON_GOODS = 0.2  # of their value, where the tables give none; an assumption


@dataclass(frozen=True)
class Valuation:
    """Rates on values at basic prices. With several countries, taxes are first by zone."""

    on_inputs: Array  # taxes, by industry, for a unit of its output
    taxes: Array  # by product and use; zero for intermediate use
    margins: Array  # by product and use
    traders: Array  # by product and use: the shares of those who earn the margins
    margins_assumed: bool


def valuation_of(national: National, top: Array) -> Valuation:
    """`top` is each zone's top zone."""
    use = by_use(national.domestic + national.imported)
    assumed = not national.margins.any()
    margins = _assumed_margins(national, use) if assumed else national.margins
    earned = ratio(np.maximum(-margins, 0), use.sum(1))[:, None] * (np.maximum(use, 0) + 1e-12)
    return Valuation(
        national.in_each(lambda country: country.tax_rates, top),
        national.in_each(lambda country: _taxes(country), top),
        _rates(np.maximum(margins, 0), use, MARGIN_WEIGHTS) * earned.any(0),
        shares(earned),
        assumed,
    )


def _taxes(national: National) -> Array:
    use, paid = by_use(national.domestic + national.imported), by_use(national.taxes)
    # The tables give taxes by product and by user. The first set the rates, the second their level.
    rates = _rates(np.maximum(national.product_taxes, 0), use, TAX_WEIGHTS)
    rates = np.where((rates * use).sum(0) > 0, rates, 1.0)
    taxes = rates * ratio(paid, (rates * use).sum(0))
    taxes[:, 0] = 0
    return taxes


def _rates(totals: Array, use: Array, weights: dict[str, float]) -> Array:
    """By product and use, the rates that raise each product's total."""
    weight = np.array([weights.get(name, 1.0) for name in USES])
    return np.outer(ratio(totals, np.maximum(use, 0) @ weight), weight)


def _assumed_margins(national: National, use: Array) -> Array:
    """Positive on goods, and negative on the trade that earns them, as in a supply table."""
    table = national.products.table
    paid = _MARGINS_ON_GOODS * use.sum(1) * table["physical"].to_numpy()
    trading = (table["kind"] == "trade_transport").to_numpy()
    distribution = trading & table["nace"].str.match(r"(?i)(CPA_)?(G|4[567])").to_numpy()
    earners = distribution if distribution.any() else trading
    return paid - paid.sum() * shares(use.sum(1) * earners)
