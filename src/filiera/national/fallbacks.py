"""Estimates for what a country's tables lack. Each is named in the ledger."""

import numpy as np
from scipy.optimize import brentq

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.classification import Classification
from filiera.core.errors import InputError
from filiera.national.cells import Matrix
from filiera_schemas.study.national import NationalSettings
from filiera_schemas.vocabulary import FINAL_USES

# How much more of a product's margins and taxes each final use bears than industries do.
# Assumptions: households alone pay retail margins and cannot deduct VAT.
MARGIN_WEIGHTS = {"households": 4.0, "valuables": 4.0, "exports": 0.6}
TAX_WEIGHTS = {"households": 6, "valuables": 6, "investment": 3.0, "inventories": 0, "exports": 0}


def fill_withheld(block: Array, row_totals: Array | None) -> Array:
    """Share what a row lacks among its suppressed cells, by the size of their columns."""
    withheld, known = np.isnan(block), np.nan_to_num(block)
    if not withheld.any():
        return block
    lacking = (
        np.zeros(len(block)) if row_totals is None else np.nan_to_num(row_totals - known.sum(1))
    )
    weights = shares(withheld * (np.abs(known).sum(0) + 1e-9), 1)
    filled = np.maximum(lacking, 0)[:, None] * weights
    ledger.record("Suppressed cells estimated", filled[withheld] + 1e-300, warning=True)
    return known + filled


def fill_imports(
    imports: Array | None, use: Matrix, supply: Matrix | None, settings: NationalSettings
) -> Array:
    """Withheld imports are use less output or, if that is unknown, the other products' share."""
    assert imports is not None
    withheld, used = np.isnan(imports), np.nansum(use.block, 1)
    if not withheld.any() or not settings.rebalance:
        return np.nan_to_num(imports)
    output = np.nansum(supply.block[:, : supply.industries], 1) if supply else None
    output = use.published_row("output") if output is None else output
    estimate = used * ratio(np.abs(imports[~withheld]).sum(), used[~withheld].sum())
    if output is not None and settings.use_is == "total":
        lacking = np.maximum(used - output[: use.products], 0)
        estimate = np.where(np.isnan(lacking), estimate, lacking)
    ledger.record("Suppressed imports estimated", estimate[withheld], warning=True)
    return np.where(withheld, estimate, imports)


def imports_by_product(use: Matrix) -> Array:
    """From one row of imports by user. Each is assumed to import what it buys at home."""
    by_user = use.row("imports")
    if by_user is None:
        raise InputError(
            f"{use.label}: a table of domestic use needs the imports too.\n"
            "Give it a row `imports` by user, or give national.imports."
        )
    bought = np.maximum(np.nan_to_num(use.block), 0)
    bought[:, ~bought.any(0)] = bought.sum(1, keepdims=True)
    ledger.record(
        f"{use.label}: imports are given by user alone, so their products are an assumption",
        by_user,
        warning=True,
    )
    return shares(bought, 0) * by_user


def margins_by_product(margins: Array, gaps: Array, products: Classification) -> Array:
    """Output of trade margins, published as one row, goes to the trade products that lack it."""
    trading = (products.table["kind"] == "trade_transport").to_numpy()
    ledger.record("Output of trade margins shared among the trade products", margins)
    return np.outer(shares(np.maximum(gaps, 0) * trading), margins)


def wedges(supply: Matrix) -> tuple[Array, Array]:
    """Margins and net taxes by product."""
    margins, taxes = supply.column("margins"), supply.column("taxes")
    if margins is None or taxes is None:
        raise InputError(
            f"{supply.label} lacks the columns `margins` and `taxes`, without which use at "
            "purchasers' prices cannot be revalued.\nAdd them, or give use at basic prices."
        )
    return margins, taxes


def to_basic_prices(
    use: Array, margins: Array, taxes: Array, industries: int
) -> tuple[Array, Array]:
    """Use at basic prices, and taxes by user. Each user's spending is kept."""

    def spread(totals: Array, rates: dict[str, float], base: Array) -> Array:
        weights = np.array([1.0] * industries + [rates.get(use, 1.0) for use in FINAL_USES])
        return np.array([_capped(t, weights, row) for t, row in zip(totals, np.maximum(base, 0))])

    tax = spread(taxes, TAX_WEIGHTS, use)
    paid = spread(np.maximum(margins, 0), MARGIN_WEIGHTS, use - tax)
    earned = np.outer(ratio(np.maximum(-margins, 0), paid.sum()), paid.sum(0))
    ledger.record(
        "Use at purchasers' prices revalued: margins and taxes spread over users by assumption",
        np.abs(tax) + paid,
        warning=True,
    )
    return use - tax - paid + earned, tax.sum(0)


def split_imports(total: Array, imports: Array, output: Array, borrowed: Array | None) -> Array:
    """Each cell's imports, adding up by product and never above the cell's whole use."""
    use = np.maximum(total, 0)
    if borrowed is None:
        odds = np.ones_like(use)
        odds[:, -1] = 0
        # Exports are the country's own, unless they are too large a part of its output.
        even = use[:, -1] * ratio(imports, use.sum(1))
        reexports = np.where(use[:, -1] > output, np.maximum(even, use[:, -1] - output), 0)
        reexports = np.minimum(reexports, np.maximum(imports, 0))
        ledger.record("Exports above output read as re-exports", reexports, warning=True)
        ledger.record("No import table: all users import the same share", imports, warning=True)
    else:
        odds, reexports = np.clip(np.nan_to_num(borrowed), 0, 1), np.zeros(len(use))
        ledger.record("No import table: import shares borrowed from another year", imports)
    imported = np.array([_capped(*row) for row in zip(imports - reexports, odds, use)])
    imported[:, -1] += reexports
    return imported


def _capped(amount: float, rates: Array, sizes: Array) -> Array:
    """Share an amount in proportion to rate times size, with no cell above its size."""
    if amount == 0:
        return np.zeros(len(sizes))
    if not sizes.any():
        return amount * (np.arange(len(sizes)) == len(sizes) - 2)  # inventories
    if amount < 0 or amount >= sizes.sum():
        return amount * shares(sizes)
    rates = rates + 1e-12  # cells with no rate are used only when the others are full

    def taken(log_scale: float) -> Array:
        return np.minimum(np.exp(log_scale) * rates, 1) * sizes

    result = taken(brentq(lambda x: taken(x).sum() - amount, -200, 30, xtol=1e-14))
    result[result < 1e-9 * sizes] = 0
    full = result == sizes
    return np.where(
        full, result, result * ratio(amount - sizes[full].sum(), result[~full].sum(), 1)
    )
