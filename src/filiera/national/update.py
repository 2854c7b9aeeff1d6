"""The national tables brought to a later year's totals."""

from dataclasses import replace

import numpy as np

from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares
from filiera.core.errors import InputError
from filiera.core.national import National
from filiera.national.later import Totals, growth_of, read_totals, read_trade_growth
from filiera_schemas.study.national import Update
from filiera_schemas.vocabulary import FINAL_USES

_LEAST_KEPT = 0.5  # of the share of a product's supply that stayed at home; an assumption


def updated(national: National, update: Update) -> National:
    """Industries keep their product mix and cost shares as nearly as GRAS allows."""
    totals, count = read_totals(update.totals, national), len(national.output)
    growth = growth_of(totals.output, national.output)
    known = ~np.isnan(growth)
    general = float((growth * national.output)[known].sum() / national.output[known].sum())
    ledger.record("Industries with no later total, grown like the others", ~known)
    growth[~known] = general
    make = national.make * growth

    before = np.vstack([national.domestic, national.imported])
    columns, taxes, given = _purchases(national, totals, growth, general)
    seed, imports = before.copy(), national.imported.sum(1)
    if update.trade:
        export_growth, import_growth = read_trade_growth(update.trade, national.products)
        supply = np.concatenate([make.sum(1), imports * import_growth])
        exports = _within_supply(before[:, -1] * np.tile(export_growth, 2), supply, before)
        seed[:, -1], columns[-1], given[-1] = 0, 0, True
    else:
        needed = columns.sum() - make.sum() if given[count:].all() else general * imports.sum()
        wanted = abs(totals.uses.get("imports", needed))
        supply = np.concatenate([make.sum(1), imports * ratio(wanted, imports.sum())])
        exports = np.zeros(len(supply))
    columns = _closed(columns, (supply - exports).sum(), given, count, bool(totals.value_added))

    labels = [*national.products.codes, *(f"imported {c}" for c in national.products.codes)]
    try:
        after = fit(seed, supply - exports, columns, (labels, national.users))
    except InputError as error:
        raise InputError(f"{update.totals.label}: the tables cannot meet these. {error}") from None
    after[:, -1] += exports
    ledger.record(f"National tables brought to the totals of {update.year}", after - before)
    domestic, imported = np.split(after, 2)
    supply_growth = ratio(
        (domestic + imported).sum(1), (national.domestic + national.imported).sum(1), general
    )
    pay_growth = growth * np.nan_to_num(growth_of(totals.pay, national.pay * growth), nan=1)
    visitors = sum(figures.get("non_residents", 0) for figures in (totals.uses, totals.taxes))
    return replace(
        national,
        make=make,
        domestic=domestic,
        imported=imported,
        taxes=taxes,
        pay=national.pay * pay_growth,
        investing=national.investing * growth,
        contributions=national.contributions * pay_growth,
        non_residents=visitors or national.non_residents * general,
        margins=_grown_margins(national.margins, supply_growth),
        product_taxes=national.product_taxes * supply_growth,
    )


def _purchases(
    national: National, totals: Totals, growth: Array, general: float
) -> tuple[Array, Array, Array]:
    """By user: what it buys at basic prices, the taxes on that, and whether the totals say so.

    Publishers share taxes among users differently, so only their sum is taken over.
    """
    count = len(growth)
    paid = (national.domestic + national.imported).sum(0) + national.taxes
    rates = ratio(national.taxes, paid)
    paid = paid * np.concatenate([growth, np.full(len(FINAL_USES), general)])
    added = national.value_added * growth
    paid[:count] += added * (1 - np.nan_to_num(growth_of(totals.value_added, added), nan=1))
    given = np.array([True] * count + [use in totals.uses for use in FINAL_USES])
    for at, use in enumerate(FINAL_USES, count):
        parts = [use, "non_residents"] if use == "households" else [use]
        basic, tax = (sum(of.get(p, 0) for p in parts) for of in (totals.uses, totals.taxes))
        if given[at]:
            paid[at] = basic + tax if totals.taxes else basic / (1 - rates[at])
    taxes = rates * paid
    if "industries" in totals.taxes and "households" in totals.taxes:
        taxes *= ratio(sum(totals.taxes.values()), taxes.sum())
    given[national.users.index("valuables")] = True  # too small to take up a gap
    return paid - taxes, taxes, given


def _within_supply(exports: Array, supply: Array, before: Array) -> Array:
    """Exports that outgrow their product's supply would leave nothing for its users at home."""
    kept = _LEAST_KEPT * np.clip(ratio(before[:, :-1].sum(1), before.sum(1)), 0, 1)
    possible = np.where(kept > 0, np.minimum(exports, (1 - kept) * supply), supply)
    ledger.record("Later exports changed, to fit their product's supply", possible - exports)
    return possible


def _closed(columns: Array, supply: float, given: Array, count: int, added_is_given: bool) -> Array:
    """Use must equal supply. The gap goes to the final uses that the totals leave open, or else
    to the industries' inputs, unless their value added is known."""
    free = ~given
    if not columns[free].any():
        free = (np.arange(len(columns)) >= count) == added_is_given
    change = (supply - columns.sum()) * shares(np.abs(columns) * free)
    ledger.record("Later totals changed, so that use equals supply", change * given)
    return columns + change


def _grown_margins(margins: Array, growth: Array) -> Array:
    """Margins paid follow their products, and traders still earn them all."""
    paid, earned = np.maximum(margins, 0), np.minimum(margins, 0)
    return paid * growth + earned * ratio((paid * growth).sum(), paid.sum(), 1)
