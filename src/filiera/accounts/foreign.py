"""Observed exports and imports, imposed on the accounts.

What is scaled is a cell's odds within the output or the use that bounds it, so none can pass it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.accounts.economy import Economy
from filiera.accounts.foreign_figures import IMPORT_ODDS, Blocks, Figures, sums_by, with_the_world
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array, to_frame
from filiera.core.errors import InputError, listed
from filiera.core.zones import Zones

# Assumptions on what customs may book in a place:
_MOST_EXPORTED = 0.9  # of its output of a product, or half-way from the country's share to all
_MOST_REEXPORTS = 0.5  # of the country's re-exports, for places that declare more than that
_ROUNDS = 3000
_SOURCES = ["domestic", "foreign"]


class _Target(NamedTuple):
    figures: Figures
    counted: Array  # by product and source or user: the cells that the figures cover
    values: Array


def with_exports(economy: Economy, zones: Zones, weights: Array, rows: pd.DataFrame) -> Economy:
    """`weights` are each finest zone's shares of its top zone, by user."""
    if not (figures := with_the_world(rows, "export", zones, economy.national)):
        return economy
    top = zones.ancestors(zones.top)
    output = _finest_output(economy, zones, weights)
    key = np.where(zones.add_up(output, zones.top)[top] > 0, output, zones.people[:, None])
    by_top = np.dstack([economy.domestic[:, :, -1], economy.imported[:, :, -1]])
    usual = by_top[top] * ratio(key, zones.add_up(key, zones.top)[top])[:, :, None]

    blocks = Blocks.of(top, figures)
    cells, made = blocks.add_up(usual), blocks.add_up(output)
    if all(one.customs for one in figures):
        half_way = (1 + ratio(cells[:, :, 0].sum(0), made.sum(0))) / 2
        made *= np.clip(half_way, _MOST_EXPORTED, 1)
    most = np.dstack([made, np.full(made.shape, np.inf)])
    targets = [_export_target(one.of_zones(blocks.first), cells, most) for one in figures]
    fitted = _fitted(cells, most, targets)
    ledger.record("Exports moved to meet observed ones", np.maximum(fitted - cells, 0).round(9))
    exports = usual * ratio(fitted, cells)[blocks.of_zone]
    domestic, imported = economy.domestic.copy(), economy.imported.copy()
    domestic[:, :, -1], imported[:, :, -1] = np.moveaxis(zones.add_up(exports, zones.top), 2, 0)
    return replace(economy, domestic=domestic, imported=imported, finest_exports=exports)


def with_imports(economy: Economy, zones: Zones, weights: Array, rows: pd.DataFrame) -> Economy:
    """Each use stays as it is; what changes is how much of it comes from abroad."""
    if not (figures := with_the_world(rows, "import", zones, economy.national)):
        return economy
    blocks = Blocks.of(zones.ancestors(zones.top), figures)
    top = zones.ancestors(zones.top)[blocks.first]
    if len(top) > len(economy.zones):
        ledger.state(
            f"{listed({one.label for one in figures})}: imports are met by {zones.top}, since "
            "smaller zones share its tables"
        )
    part = blocks.add_up(np.where(weights.any(0), weights, weights.mean(1, keepdims=True)))
    part = ratio(part, sums_by(top, part)[top])[:, None, :-1]
    before = economy.imported[:, :, :-1]
    cells, use = before[top] * part, (before + economy.domestic[:, :, :-1])[top] * part
    targets = [_import_target(one.of_zones(blocks.first), cells, use) for one in figures]
    change = np.zeros_like(economy.imported)
    change[:, :, :-1] = sums_by(top, _fitted(cells, use, targets) - cells)
    ledger.record("Imports moved to meet observed ones", np.maximum(change, 0).round(9))
    return replace(economy, domestic=economy.domestic - change, imported=economy.imported + change)


def exports_table(exports: Array | None, zones: Zones, products: list[str]) -> pd.DataFrame:
    if exports is None:
        return pd.DataFrame()
    axes = {"zone": zones.codes(zones.finest), "product": products, "source": _SOURCES}
    return to_frame(axes, zeros=False, value=exports)


def exports_of(table: pd.DataFrame, zones: Zones, products: list[str]) -> Array:
    axes = {"zone": zones.codes(zones.finest), "product": products, "source": _SOURCES}
    return to_array(table, axes)


def _finest_output(economy: Economy, zones: Zones, weights: Array) -> Array:
    count = economy.make.shape[2]
    by_top = zip(economy.zones, economy.make)
    return np.concatenate([weights[zones.members[code], :count] @ make.T for code, make in by_top])


def _export_target(figures: Figures, cells: Array, most: Array) -> _Target:
    """Customs count re-exports too. What a place declares beyond what it can make is taken for
    those, as far as the country has any; the rest was made in the other places."""
    counted = np.outer(figures.products, [True, figures.customs])
    estimate = (cells * counted).sum((1, 2))
    wanted = figures.targets(estimate)
    own = np.where(cells > 0, np.maximum(most, cells), cells)[:, figures.products, 0].sum(1)
    if not figures.customs:
        _refuse_beyond(figures, wanted, figures.sums(own), "export", "makes")
        return _Target(figures, counted, wanted)
    high = np.maximum(0.97 * figures.sums(own), figures.sums(estimate))  # odds stay finite
    passing = np.maximum(cells[:, figures.products, 1], 0).sum(1)
    excess = np.maximum(wanted - high, 0)
    through = excess * (figures.sums(passing) > 0)
    through *= min(1, ratio(_MOST_REEXPORTS * passing.sum(), through.sum()))
    figures.record("declared beyond what a place makes, and taken for re-exports", through)
    figures.record("declared beyond what a place makes, and made elsewhere", excess - through)
    return _Target(figures, counted, figures.within(wanted, 0 * high, high + through))


def _import_target(figures: Figures, cells: Array, use: Array) -> _Target:
    counted = np.outer(figures.products, np.ones(cells.shape[2], bool))

    def at_odds(factor: float) -> Array:
        return (_scaled(cells, use, np.array(factor)) * counted).sum((1, 2))

    wanted = figures.targets(at_odds(1))
    low, high = (figures.sums(at_odds(factor)) for factor in (1 / IMPORT_ODDS, IMPORT_ODDS))
    if figures.customs:
        used = figures.within(wanted, low, high)
        figures.record("imports declared in one place and used in another", wanted - used)
        return _Target(figures, counted, used)
    _refuse_beyond(figures, wanted, figures.sums(at_odds(1e15)), "import", "uses")
    figures.record(
        "imports far above what a place's industries suggest are taken as used there; if they "
        "were only declared there, give the table `customs: true`",
        np.maximum(wanted - figures.sums(at_odds(2)), 0),
        warning=True,
    )
    return _Target(figures, counted, wanted)


def _refuse_beyond(figures: Figures, wanted: Array, most: Array, trade: str, has: str) -> None:
    if (over := wanted > most + 1e-9 * np.abs(most)).any():
        at = over.argmax()
        raise InputError(
            f"{figures.label}: these figures cannot be met. {figures.names[at]} would {trade} "
            f"{wanted[at]:,.6g} of products of which it {has} {most[at]:,.6g}.\nCorrect them or, "
            "if they say where goods were declared, give the table `customs: true`."
        )


def _scaled(cells: Array, most: Array, odds: Array) -> Array:
    """Cells that are negative or full stay as they are."""
    free = (cells > 0) & (cells < most)
    filled = np.where(free, ratio(cells, most), 0)
    return np.where(free, cells * odds / (1 + filled * (odds - 1)), cells)


def _slopes(cells: Array, most: Array) -> Array:
    """Of each cell, with respect to the logarithm of its odds."""
    return np.where((cells > 0) & (cells < most), cells * (1 - ratio(cells, most)), 0)


def _step(lacking: Array, slope: Array) -> Array:
    """Newton's, as a factor on the odds."""
    return np.exp(np.clip(ratio(lacking, slope), -1, 1))


def _fitted(cells: Array, most: Array, targets: list[_Target]) -> Array:
    """By zone, product and source or user. They meet the targets, and keep the national cells."""
    moving = np.any([target.figures.products for target in targets], axis=0)
    result, cells, most = cells.copy(), cells[:, moving], most[:, moving]
    national, tolerance = cells.sum(0), 1e-13 * np.abs(result).sum()
    targets = [target._replace(counted=target.counted[moving]) for target in targets]
    for figures, counted, values in targets:
        none = figures.spread(values == 0, False)[:, None, None] & counted
        cells = np.where(none, np.minimum(cells, 0), cells)

    def lacking(target: _Target) -> Array:
        return target.values - target.figures.sums(cells[:, target.counted].sum(1))

    for _ in range(_ROUNDS):
        for target in targets:
            slope = target.figures.sums(_slopes(cells, most)[:, target.counted].sum(1))
            odds = target.figures.spread(_step(lacking(target), slope), 1)[:, None, None]
            cells = _scaled(cells, most, np.where(target.counted, odds, 1))
        cells = _scaled(cells, most, _step(national - cells.sum(0), _slopes(cells, most).sum(0)))
        misses = [cells.sum(0) - national, *map(lacking, targets)]
        if sum(np.abs(miss).sum() for miss in misses) <= tolerance:
            result[:, moving] = cells
            return result
    raise InputError(
        f"{listed({target.figures.label for target in targets})}: these figures cannot be met "
        "with what the zones make and use, and the nation trades.\n"
        "Check their unit, and that they agree with each other; or give them for wider sectors."
    )
