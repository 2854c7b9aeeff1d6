"""One source of employment, imposed on a table of finest zones by industries."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, ratio
from filiera.core.names import parted
from filiera.core.zones import Zones

NOWHERE = -2  # a depth: no source has the cell; -1 is the nation, 0 the top level
_ROUNDS, _SETTLED = 1000, 1e-9  # rounded figures never quite agree


class Figure(NamedTuple):
    """The jobs in some industries, in each of several sets of zones."""

    layer: int
    columns: list[int]
    owner: Array  # by finest zone: its set
    target: Array  # by set; NaN if it has no figure

    @property
    def covered(self) -> Array:
        return ~np.isnan(self.target[self.owner])[:, None]

    def summed(self, cells: Array) -> Array:
        """For each finest zone, the sum over its set."""
        return np.bincount(self.owner, cells.sum(1), len(self.target))[self.owner][:, None]

    def met(self, jobs: Array, open_: Array, prior: Array, fixed: Array | None = None) -> Array:
        """Its columns of `jobs`, once the `open_` cells have what the others and the `fixed` jobs
        leave of it."""
        block = jobs[:, self.columns]
        held = np.where(open_, 0 if fixed is None else fixed[:, self.columns], block)
        free = np.maximum(block - held, 0)
        rest = np.nan_to_num(self.target[self.owner])[:, None] - self.summed(held)
        seed = np.where(self.summed(free) > 0, free, prior[:, self.columns] * open_)
        return held + seed * ratio(np.maximum(rest, 0), self.summed(seed))


def _groups(first: Array, second: Array) -> Array:
    """A number for each pair that occurs."""
    pairs = first * (second.max() + 1) + second
    return np.unique(pairs, return_inverse=True)[1].reshape(pairs.shape)


def _sums(cells: Array, group: Array) -> Array:
    """For each cell, the sum over its group."""
    return np.bincount(group.ravel(), cells.ravel())[group]


class Source:
    """One source's figures, in layers within which no two cover the same zone."""

    def __init__(self, rows: pd.DataFrame, zones: Zones, codes: list[str]) -> None:
        self.label = rows["file"].iloc[0]
        rows = rows.reindex(columns=["zones", "items", "value", "published", "withheld", "within"])
        self.within: Array | None = None  # by finest zone: the area whose jobs it only shares out
        for level in set(rows["within"].dropna()) - {""}:
            nation = np.zeros(len(zones.people), int)
            self.within = nation if level == "nation" else zones.ancestors(level)
        self._missed = np.zeros(0)
        rows = rows.dropna(subset=["value", "published"], how="all")
        self.ancestors = [zones.ancestors(level) for level in zones.levels]
        sets = {
            name: np.concatenate([zones.members[zone] for zone in parted(name)]).astype(int)
            for name in rows["zones"].unique()
        }
        reached = np.zeros(len(self.ancestors[-1]), int)
        owners: list[Array] = []
        layer, number, self.depth = {}, {}, np.zeros(len(sets) + 1, int)
        self.local = np.zeros(len(sets) + 1, bool)  # covers only a part of the zone above
        parents = self.ancestors[-2] if len(zones.levels) > 1 else 0 * reached
        siblings = np.bincount(parents)
        for index, name in enumerate(sorted(sets, key=lambda name: (len(sets[name]), name))):
            leaves = sets[name]
            layer[name], number[name] = reached[leaves].max(), index
            if layer[name] == len(owners):
                owners.append(np.full(len(reached), len(sets)))
            reached[leaves], owners[layer[name]][leaves] = layer[name] + 1, index
            self.local[index] = len(leaves) < siblings[parents[leaves[0]]]
            ends = leaves.min(), leaves.max()
            self.depth[index] = (
                sum(above[ends[0]] == above[ends[1]] for above in self.ancestors) - 1
            )
        rows = rows.assign(layer=rows["zones"].map(layer), number=rows["zones"].map(number))

        def figures(field: str) -> list[Figure]:
            found = []
            for (level, items), part in rows.dropna(subset=field).groupby(["layer", "items"]):
                target = np.full(len(sets) + 1, np.nan)
                target[part["number"].to_numpy()] = part[field]
                columns = [codes.index(code) for code in parted(items)]
                found.append(Figure(level, columns, owners[level], target))
            return sorted(found, key=lambda figure: (figure.layer, len(figure.columns)))

        self.figures = figures("value")
        self.partly_published = list(zip(figures("published"), figures("withheld")))

    def impose(self, jobs: Array, depth: Array, prior: Array) -> None:
        """Changes `jobs` and `depth`."""
        if self.within is None:
            self._meet(jobs, depth, prior)
        else:
            self._share_out(jobs, depth, prior, self.within)

    def _meet(self, jobs: Array, depth: Array, prior: Array) -> None:
        """Finer figures first; a coarser one then governs only the cells that they left open."""
        fixed = self._published_parts(jobs, depth, prior)
        self._reconcile(jobs, fixed, prior)
        for figure, open_ in zip(self.figures, self._open_cells(jobs.shape)):
            columns, covered = figure.columns, figure.covered
            fitted = figure.met(jobs, open_, prior, fixed)
            # Zones that no source has reached yet get the same jobs per head as these.
            unseen = (depth[:, columns] == NOWHERE) & ~covered
            per_head = ratio((fitted * covered).sum(), (prior[:, columns] * covered).sum())
            jobs[:, columns] = np.where(
                unseen & (per_head > 0), prior[:, columns] * per_head, fitted
            )
            self._locate(figure, depth)
        # If the source is met again, its withheld parts start from here, as the other cells do.
        for _, withheld in self.partly_published:
            found = withheld.summed(np.maximum(jobs - fixed, 0)[:, withheld.columns])
            withheld.target[withheld.owner] = np.where(withheld.covered, found, np.nan)[:, 0]

    def _locate(self, figure: Figure, depth: Array) -> None:
        reach = np.where(figure.covered, self.depth[figure.owner][:, None], NOWHERE)
        depth[:, figure.columns] = np.maximum(depth[:, figure.columns], reach)

    def _open_cells(self, shape: tuple[int, ...]) -> Iterator[Array]:
        """For each figure, its cells that no finer one has."""
        settled = np.zeros(shape, bool)
        for figure in self.figures:
            yield figure.covered & ~settled[:, figure.columns]
            settled[:, figure.columns] |= figure.covered

    def _published_parts(self, jobs: Array, depth: Array, prior: Array) -> Array:
        """The jobs that no total may take away, in industries of which a part is withheld."""
        fixed = np.zeros(jobs.shape)
        for published, withheld in self.partly_published:
            columns, finest = published.columns, published.covered.copy()
            for other in [*self.figures, *(pair[0] for pair in self.partly_published)]:
                if other.layer < published.layer and other.columns == columns:
                    finest &= published.summed(other.covered) == 0
            known, rest = (one.met(jobs, finest, prior) for one in (published, withheld))
            fixed[:, columns] += known * finest
            jobs[:, columns] = np.where(finest, known + rest, jobs[:, columns])
            self._locate(published, depth)
        return fixed

    def _reconcile(self, jobs: Array, fixed: Array, prior: Array) -> None:
        """A withheld cell lies in its zone's total and in its industry's. Figures that cross so are
        met in turn until they agree (RAS)."""
        governed, times = [], np.zeros(jobs.shape, int)
        for index, figure in enumerate(self.figures):
            open_ = np.zeros(jobs.shape, bool)
            open_[:, figure.columns] = figure.covered
            for finer in self.figures[:index]:
                if set(finer.columns) <= set(figure.columns):
                    open_[:, finer.columns] &= ~finer.covered
            governed.append((figure, open_[:, figure.columns]))
            times += open_
        crossing = [
            (one, open_) for one, open_ in governed if (times[:, one.columns] > 1)[open_].any()
        ]
        for turn in range(_ROUNDS if crossing else 0):
            before = jobs.copy()
            for figure, open_ in crossing if turn else governed:
                jobs[:, figure.columns] = figure.met(jobs, open_, prior, fixed)
            if np.abs(jobs - before).sum() < _SETTLED * jobs.sum():
                break

    def _share_out(self, jobs: Array, depth: Array, prior: Array, area: Array) -> None:
        """Move jobs inside each `area` until they are spread as the figures are. Every industry
        keeps its total there."""
        wanted, block = jobs.copy(), np.zeros(jobs.shape, int)
        self._meet(wanted, depth, prior)
        kind = np.zeros(jobs.shape, int)  # figures of one kind are compared with each other
        for index, (figure, open_) in enumerate(zip(self.figures, self._open_cells(jobs.shape)), 1):
            kind[:, figure.columns] += open_ * index
            block[:, figure.columns] += open_ * figure.owner[:, None]
        kind = _groups(kind, area[:, None])
        block, industry = _groups(kind, block), _groups(area[:, None], np.arange(jobs.shape[1]))
        totals, given = _sums(jobs, industry), _sums(wanted, kind)
        moved = np.where(given > 0, wanted * ratio(_sums(jobs, kind), given), jobs)
        targets = _sums(moved, block)
        moved = np.where(_sums(moved, industry) > 0, moved, jobs)
        for _ in range(_ROUNDS):
            before, moved = moved, moved * ratio(targets, _sums(moved, block), 1)
            moved *= ratio(totals, _sums(moved, industry))
            if np.abs(moved - before).sum() < _SETTLED * jobs.sum():
                break
        self._missed = moved * (1 - ratio(targets, _sums(moved, block)))
        jobs[:] = moved

    def detail(self, shape: tuple[int, ...]) -> Array:
        """By zone and industry: the finest depth at which the industry has a figure of its own."""
        finest = np.full(shape, NOWHERE)
        for _, columns, owner, target in self.figures:
            if len(columns) == 1:
                reach = np.where(np.isnan(target), NOWHERE, self.depth)[owner][:, None]
                finest[:, columns] = np.maximum(finest[:, columns], reach)
        return finest

    def counted_locally(self, shape: tuple[int, ...]) -> Array:
        """By zone and industry: whether a figure covers less than the zone above."""
        counted = np.zeros(shape, bool)
        for _, columns, owner, target in self.figures:
            counted[:, columns] |= (self.local & ~np.isnan(target))[owner][:, None]
        return counted

    def gaps(self, jobs: Array) -> Array:
        """How far the jobs are from each figure."""
        if self.within is not None:
            return self._missed.round(3).ravel()
        gaps = [
            np.nan_to_num(np.bincount(owner, jobs[:, columns].sum(1), len(target)) - target)
            for _, columns, owner, target in self.figures
        ]
        return np.concatenate([np.zeros(0), *gaps]).round(6)
