"""Observed foreign trade at any mix of levels, as targets for areas that do not overlap."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import brentq

from filiera.accounts.observed import check_unit, record_scaling
from filiera.accounts.readers.foreign import WORLD
from filiera.core import ledger
from filiera.core.arrays import Array, shares
from filiera.core.errors import InputError, listed
from filiera.core.names import leaves_of, parted
from filiera.core.national import National
from filiera.core.zones import Zones

# Customs book imports at head offices and warehouses, so they tell little of where goods are used.
# They may move a place's odds of importing by this factor, up or down. An assumption.
IMPORT_ODDS = 1.25


@dataclass(frozen=True)
class Figures:
    """What some areas trade of one set of products with one partner."""

    label: str
    products: Array  # a mask
    partner: str
    customs: bool
    area: Array  # by zone: the position of the value that covers it, or -1
    values: Array
    names: list[str]  # of the areas

    @property
    def whole(self) -> bool:
        """Whether they cover the country."""
        return bool((self.area >= 0).all())

    def of_zones(self, positions: Array) -> "Figures":
        return replace(self, area=self.area[positions])

    def sums(self, by_zone: Array) -> Array:
        return np.bincount(self.area + 1, by_zone, len(self.values) + 1)[1:]

    def spread(self, by_area: Array, elsewhere: float) -> Array:
        return np.append(by_area, elsewhere)[self.area]

    def targets(self, estimate: Array) -> Array:
        """In the national table's values, to which the `estimate` by zone adds up.

        Figures for the whole country count as shares; others are taken as they are.
        """
        total, given = estimate.sum(), self.values.sum()
        if (given == 0 < total) if self.whole else (given > total * (1 + 1e-9)):
            raise InputError(
                f"{self.label}: these figures cannot be met. They add up to {given:,.6g}, and the "
                f"whole country trades {total:,.6g} of those products.\n"
                "Check their unit, or give the table a `scale`."
            )
        if not self.whole:
            check_unit(self.label, self.values, self.sums(estimate))
            return self.values
        scaled = shares(self.values) * total
        if self.customs:
            what = f"{self.label}: customs values scaled to the national table's"
            ledger.record(what, (scaled - self.values).round(9))
        else:
            record_scaling(self.label, self.values, scaled)
        return scaled

    def within(self, targets: Array, low: Array, high: Array) -> Array:
        """Where they cover the country, the other areas make up the difference in proportion."""
        kept, total = np.clip(targets, low, high), targets.sum()

        def excess(log_scale: float) -> float:
            return float(np.clip(np.exp(log_scale) * targets, low, high).sum() - total)

        if not self.whole or (kept == targets).all() or excess(-20) * excess(20) > 0:
            return kept
        return np.clip(np.exp(brentq(excess, -20, 20, xtol=1e-14)) * targets, low, high)

    def record(self, what: str, amounts: Array, *, warning: bool = False) -> None:
        """Names the areas, the largest amount first."""
        sizes = np.abs(amounts).round(6)
        names = [self.names[at] for at in np.argsort(-sizes, kind="stable") if sizes[at]]
        ledger.record(f"{self.label}: {what} ({listed(names)})", sizes, warning=warning)


def figures_of(rows: pd.DataFrame, zones: Zones, products: Sequence[str]) -> list[Figures]:
    """By finest zone. A figure for a larger area counts for what the smaller ones leave of it."""
    name_of, found = dict(zip(zones.table["zone"], zones.table["name"])), []
    for (items, partner), part in rows.groupby(["items", "partner"]):
        label, area = listed(part["file"].unique()), np.full(len(zones.people), -1)
        values: list[float] = []
        names: list[str] = []
        given = [(leaves_of(z, zones), z, value) for z, value in zip(part["zones"], part["value"])]
        for leaves, codes, value in sorted(given, key=lambda row: len(row[0])):
            name = listed((name_of[code] for code in parted(codes)), 2)
            inner, open_ = np.setdiff1d(area[leaves], -1), leaves[area[leaves] < 0]
            if np.isin(area, inner).sum() + len(open_) > len(leaves):
                raise InputError(
                    f"{label}: the figure for {name} overlaps another in part.\n"
                    "Leave one of them out with `keep`."
                )
            gap = value - sum(values[at] for at in inner)
            if not len(open_) or gap < 0:
                differs = f"{label}: a total that differs from its parts, passed over"
                ledger.record(differs, round(gap, 6), warning=bool(abs(gap) > 0.01 * value))
            if len(open_):
                area[open_] = len(values)
                values.append(max(gap, 0))
                names.append(name)
        chosen, customs = np.isin(products, parted(str(items))), bool(part["customs"].any())
        found.append(Figures(label, chosen, str(partner), customs, area, np.array(values), names))
    return found


def with_the_world(
    rows: pd.DataFrame, direction: str, zones: Zones, national: National
) -> list[Figures]:
    chosen = rows[(rows["direction"] == direction) & (rows["partner"] == WORLD)]
    return figures_of(chosen, zones, national.products.codes)


@dataclass(frozen=True)
class Blocks:
    """The largest sets of finest zones that neither a level nor any figure tells apart."""

    first: Array  # each block's first finest zone
    of_zone: Array

    @classmethod
    def of(cls, ancestors: Array, figures: Sequence[Figures]) -> "Blocks":
        labels = np.column_stack([ancestors, *(one.area for one in figures)])
        _, first, of_zone = np.unique(labels, axis=0, return_index=True, return_inverse=True)
        return cls(first, of_zone.ravel())

    def add_up(self, by_zone: Array) -> Array:
        return sums_by(self.of_zone, by_zone)


def sums_by(groups: Array, values: Array) -> Array:
    """Over the first axis. The groups are numbered from 0."""
    member = sparse.csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))))
    return (member @ values.reshape(len(groups), -1)).reshape(-1, *values.shape[1:])
