"""The national tables brought to a later year's totals."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.core.names import fold
from filiera.core.national import National
from filiera.reading.plausibility import CONFIRM
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.national import Update
from filiera_schemas.vocabulary import FINAL_USES

_UNIT_SLIP = 200  # an assumption


def updated(national: National, update: Update) -> National:
    """Industries keep their product mix and cost shares as nearly as GRAS allows."""
    rows = read_rows(update.totals, ["user"], ["value"], known=[national.industries]).unique("user")
    words, values = rows.text("user").map(fold), rows.numbers("value", signed=True)
    named = words.isin([*FINAL_USES, "imports"]).to_numpy()
    given = pd.Series(values[named]).groupby(words[named].to_numpy()).sum().to_dict()
    count = len(national.output)
    growth = np.full(count, np.nan)
    sectors, summed = rows.only(~named), defaultdict[tuple[int, ...], float](float)
    groups = sectors.items("user", national.industries)
    for group, value in zip(groups, values[~named]):
        summed[group] += value
    times = Counter(industry for group in summed for industry in group)
    twice = [any(times[industry] > 1 for industry in group) for group in groups]
    sectors.refuse(twice, '"{user}" overlaps another row.', "Give each industry once.")
    for group, value in summed.items():
        growth[list(group)] = ratio(value, national.output[list(group)].sum(), 1)
    known = ~np.isnan(growth)
    if not known.any():
        raise InputError(f"{update.totals.label} gives no industry's output.\nAdd at least one.")
    general = (growth * national.output)[known].sum() / national.output[known].sum()
    _check_growth(sectors, growth, groups)
    ledger.record("Industries with no later total, grown like the others", ~known)
    growth[~known] = general

    make = national.make * growth
    before = np.vstack([national.domestic, national.imported])
    columns = before.sum(0) * np.concatenate([growth, np.full(len(FINAL_USES), general)])
    fixed = np.array([True] * count + [use in given for use in FINAL_USES])
    columns[count:] = [given.get(use, old) for use, old in zip(FINAL_USES, columns[count:])]
    imports = national.imported.sum(1)
    if fixed.all() and "imports" not in given:
        given["imports"] = columns.sum() - make.sum()
    imports = imports * ratio(given.get("imports", general * imports.sum()), imports.sum())
    free = ~fixed if columns[~fixed].any() else np.arange(len(columns)) < count
    columns[free] += (make.sum() + imports.sum() - columns.sum()) * ratio(
        np.abs(columns[free]), np.abs(columns[free]).sum()
    )
    labels = [*national.products.codes, *(f"imported {c}" for c in national.products.codes)]
    try:
        after = fit(
            before, np.concatenate([make.sum(1), imports]), columns, (labels, national.users)
        )
    except InputError as error:
        raise InputError(f"{update.totals.label}: the tables cannot meet these. {error}") from None
    ledger.record(f"National tables brought to the totals of {update.year}", after - before)
    domestic, imported = np.split(after, 2)
    supply_growth = ratio(
        (domestic + imported).sum(1), (national.domestic + national.imported).sum(1), general
    )
    return replace(
        national,
        make=make,
        domestic=domestic,
        imported=imported,
        taxes=national.taxes * ratio(columns, before.sum(0), general),
        pay=national.pay * growth,
        investing=national.investing * growth,
        contributions=national.contributions * growth,
        non_residents=national.non_residents * float(general),
        margins=_grown_margins(national.margins, supply_growth),
        product_taxes=national.product_taxes * supply_growth,
    )


def _check_growth(rows: Rows, growth: Array, groups: Array) -> None:
    factors = np.array([growth[group[0]] for group in groups])
    rows.doubt(
        (factors > _UNIT_SLIP) | (factors > 0) & (factors < 1 / _UNIT_SLIP),
        f'the output of "{{user}}", {{value}}, differs over {_UNIT_SLIP}-fold from the tables\'.',
        f"Give it in the unit of the national tables {CONFIRM}",
    )


def _grown_margins(margins: Array, growth: Array) -> Array:
    """Margins paid follow their products, and traders still earn them all."""
    paid, earned = np.maximum(margins, 0), np.minimum(margins, 0)
    return paid * growth + earned * ratio((paid * growth).sum(), paid.sum(), 1)
