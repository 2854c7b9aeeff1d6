"""One country's exports or imports, shared among its zones and its partners."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from filiera.accounts.foreign_figures import IMPORT_ODDS, Figures, figures_of
from filiera.accounts.readers.foreign import REST, WORLD
from filiera.balancing.margins import fit_margins
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.errors import InputError, listed
from filiera.core.names import fold
from filiera.core.zones import Zones
from filiera.places.geography import on_sphere, straight_km
from filiera.trade.partners import code_by_label

DECAY = 0.7  # fitted on the exports of Germany's Länder by scripts/fits/partner_decay.py
_ROUNDS = 300
_MOST_WITH_ONE = 0.95  # of a zone's trade in a sector, with one partner; an assumption
_LEAST_KM = 50  # so that a zone at a partner's very point does not take all; an assumption
_TRACE = 1e-9  # is left of a cell that is observed to be empty, so that totals can always be met


def figures_by_partner(
    rows: pd.DataFrame, zones: Zones, products: list[str], names: Mapping[str, str]
) -> list[Figures]:
    """Partners are known by code or by name. In a table that has the rest of the world, those that
    the study does not tell apart are added to it."""
    rows, known = rows[rows["partner"] != WORLD], code_by_label(names) | {REST: REST}
    codes = rows["partner"].map(fold).map(known)
    has_rest = rows["file"].isin(rows["file"][rows["partner"] == REST])
    for file, unknown in rows[codes.isna() & ~has_rest].groupby("file"):
        raise InputError(
            f"{file}: the study has no partner {listed(unknown['partner'].unique())}.\n"
            f"Translate it with the table's `recode` to one of {listed(names, 100)}."
        )
    for file, unknown in rows[codes.isna()].groupby("file"):
        what = f"{file}: added to the rest of the world ({listed(unknown['partner'].unique())})"
        ledger.record(what, unknown["value"])
    keys = ["file", "customs", "zones", "items", "partner"]
    summed = rows.assign(partner=codes.fillna(REST)).groupby(keys, as_index=False)[["value"]].sum()
    return figures_of(summed, zones, products)


def nearness(
    sites: pd.DataFrame, places: pd.DataFrame, partners: list[str], decay: float = DECAY
) -> Array:
    """By site and partner, from the partners' `places` and their weights. A partner with no
    place is equally near to all."""
    km = np.maximum(straight_km(on_sphere(sites), on_sphere(places)), _LEAST_KM)
    owns = np.equal.outer(places["partner"].to_numpy(object), np.array(partners, object))
    near = km**-decay * places["weight"].to_numpy() @ owns
    return ratio(near, near.mean(0), 1)


def fit_partners(
    totals: Array,
    usual: Array,
    near: Array,
    figures: list[Figures],
    partners: list[str],
    *,
    imports: bool = False,
) -> Array:
    """Shares by zone, product and partner, from the `usual` ones and how `near` each partner is.

    The zones' `totals` by product hold, and so does each partner's total of each product.
    """
    totals = np.abs(totals)[:, :, None]
    cells = totals * usual
    margins = [cells.sum(0, keepdims=True), cells.sum(2, keepdims=True)]
    if (near != 1).any():
        cells = fit_margins(cells * near[:, None], margins)
    targets = [_target(one, cells, _columns(one, figures, partners), imports) for one in figures]
    if targets:
        moving = np.any([one.products for one in figures], axis=0)
        part, margins = cells[:, moving], [margin[:, moving] for margin in margins]
        blocks = [np.ix_(np.arange(len(part)), one.products[moving], at) for one, at, _ in targets]
        for _ in range(_ROUNDS):
            before = part.copy()
            for (one, _, wanted), block in zip(targets, blocks):
                factor = ratio(wanted, one.sums(part[block].sum((1, 2))), 1)
                part[block] *= one.spread(factor, 1)[:, None, None]
            part = np.maximum(part, _TRACE * cells[:, moving])
            part *= ratio(margins[0], part.sum(0, keepdims=True))
            part *= ratio(margins[1], part.sum(2, keepdims=True))
            if np.abs(part - before).sum() <= 1e-9 * part.sum():
                break
        cells[:, moving] = fit_margins(part, margins)
    for one, at, wanted in targets:
        missed = one.sums(cells[:, one.products][:, :, at].sum((1, 2))) - wanted
        ledger.record(
            f"{one.label}: trade with a partner that the totals leave no room for",
            missed * (np.abs(missed) > 1e-6 * wanted.sum()),
        )
    return shares(np.where(cells.any(2, keepdims=True), cells, usual), 2)


def _columns(one: Figures, figures: list[Figures], partners: list[str]) -> Array:
    """The rest of the world is every partner that has no figures of its own."""
    if one.partner != REST:
        return np.equal(partners, one.partner)
    named = [f.partner for f in figures if f.partner != REST and (f.products & one.products).any()]
    return ~np.isin(partners, named)


def _target(one: Figures, cells: Array, at: Array, imports: bool) -> tuple[Figures, Array, Array]:
    estimate, traded = cells[:, one.products][:, :, at].sum((1, 2)), cells[:, one.products]
    usual = one.sums(estimate)
    if not estimate.any():
        one.record(f"the country has no such trade with {one.partner}, passed over", one.values)
        return one, at, usual
    wanted = one.targets(estimate)
    low, high = 0 * usual, np.maximum(_MOST_WITH_ONE * one.sums(traded.sum((1, 2))), usual)
    if imports and one.customs:
        low, high = usual / IMPORT_ODDS, np.minimum(usual * IMPORT_ODDS, high)
    kept = one.within(wanted, low, high)
    one.record(f"trade with {one.partner} declared in one place, moved to others", wanted - kept)
    return one, at, kept
