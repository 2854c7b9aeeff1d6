"""Observed exports and imports, imposed on the top level's tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.accounts.economy import Economy
from filiera.accounts.observed import check_unit, observed_cells, record_scaling
from filiera.balancing.margins import fit_margins
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array
from filiera.core.errors import InputError, NotConverged
from filiera.core.names import parted
from filiera_schemas.vocabulary import JOIN

_ROUNDS = 2000


def with_exports(economy: Economy, rows: pd.DataFrame) -> Economy:
    domestic, output = economy.domestic.copy(), economy.make.sum(2)
    if _has_sectors(rows):
        exports = _met_by_odds(rows, economy, domestic[:, :, -1:], output[:, :, None])[:, :, 0]
    else:
        exports = _exports_by_product(rows, economy, output)
    ledger.record(
        "Exports moved to meet observed ones", np.maximum(exports - domestic[..., -1], 0).round(9)
    )
    domestic[:, :, -1] = exports
    return replace(economy, domestic=domestic)


def with_imports(economy: Economy, rows: pd.DataFrame) -> Economy:
    """Each use stays as it is; what changes is how much of it comes from abroad."""
    sources = np.stack([economy.domestic, economy.imported])
    both = sources[..., :-1]
    if _has_sectors(rows):
        imports = _met_by_odds(rows, economy, both[1], both.sum(0))
        fitted = np.stack([both[0] - (imports - both[1]), imports])
    else:
        fitted = _imports_by_product(rows, economy, both)
    ledger.record(
        "Imports moved to meet observed ones", np.maximum(fitted[1] - both[1], 0).round(9)
    )
    sources[..., :-1] = fitted
    return replace(economy, domestic=sources[0], imported=sources[1])


def _has_sectors(rows: pd.DataFrame) -> bool:
    return bool(rows["items"].str.contains(JOIN, regex=False).any())


def _exports_by_product(rows: pd.DataFrame, economy: Economy, output: Array) -> Array:
    national, total = economy.national, economy.national.domestic[:, -1]
    cells = observed_cells(rows, economy.zones, national, economy.domestic[:, :, -1])
    rest = shares(output * np.isnan(cells)) * (total - np.nansum(cells, 0))
    exports = np.where(np.isnan(cells), rest, cells)
    if (over := (exports > output * (1 + 1e-9)) & ~np.isnan(cells).all(0)).any():
        zone, product = np.argwhere(over)[0]
        raise InputError(
            f"{rows['file'].iloc[0]}: zone {economy.zones[zone]} would export "
            f"{exports[zone, product]:,.6g} of {national.products.codes[product]} but makes "
            f"{output[zone, product]:,.6g}.\nCorrect it, or give its output in accounts.output."
        )
    return exports


def _imports_by_product(rows: pd.DataFrame, economy: Economy, both: Array) -> Array:
    """`both` is by source, zone, product and user."""
    cells = observed_cells(rows, economy.zones, economy.national, both[1].sum(2))
    observed = np.stack([np.full_like(cells, np.nan), cells])[..., None]
    try:
        return fit_margins(both, [observed, both.sum(1, keepdims=True), both.sum(0, keepdims=True)])
    except NotConverged:
        raise InputError(
            f"{rows['file'].iloc[0]}: some zone would import more of a product "
            "than it uses.\nGive imports by the zone of use, not by the zone of entry."
        ) from None


def _met_by_odds(rows: pd.DataFrame, economy: Economy, estimate: Array, most: Array) -> Array:
    """Cells by zone, product and user that meet the sectors' figures and the national cells.

    What is scaled is each cell's odds within `most`, the output or the use, so none can pass it.
    """
    label, national = rows["file"].iloc[0], estimate.sum(0)
    figures = []
    for items, part in rows.groupby("items"):
        products = np.isin(economy.national.products.codes, parted(str(items)))
        given = to_array(part, {"zones": economy.zones}, absent=np.nan)
        target = given if np.isnan(given).any() else shares(given) * national[products].sum()
        check_unit(label, target, estimate[:, products].sum((1, 2)))
        record_scaling(label, given, target)
        figures.append((products, target[:, None, None]))
    touched = np.any([products for products, _ in figures], axis=0)
    cells = estimate.copy()
    for _ in range(_ROUNDS):
        for products, target in figures:
            cells[:, products] = _towards(cells[:, products], most[:, products], target, (1, 2))
        cells[:, touched] = _towards(cells[:, touched], most[:, touched], national[touched], (0,))
        miss = sum(np.nansum(np.abs(cells[:, p].sum((1, 2)) - t.ravel())) for p, t in figures)
        if miss + np.abs(cells.sum(0) - national).sum() <= 1e-12 * np.abs(national).sum():
            return cells
    raise InputError(
        f"{label}: these figures cannot be met with what the zones make and use, and the nation "
        "trades.\nCheck their unit, or give the table a `scale`."
    )


def _towards(cells: Array, most: Array, totals: Array, summed: tuple[int, ...]) -> Array:
    """One step to each total that is not NaN, by scaling the odds of its cells."""
    free = (cells > 0) & (cells < most)
    used, room = ((part * free).sum(summed, keepdims=True) for part in (cells, most - cells))
    lacking = np.nan_to_num(totals - cells.sum(summed, keepdims=True))
    odds = ratio((used + lacking) * room, np.maximum(room - lacking, 0) * used, 1)
    raised = cells * np.maximum(odds, 0)
    return np.where(free, most * ratio(raised, raised + most - cells), cells)
