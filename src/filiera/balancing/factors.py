"""Many matrices that share one kernel, balanced at once and kept as factors.

A cell is origin[p, i] * kernel[i, j] * destination[p, j] * block[p, I, J], where I and J are the
groups of i and j. On the diagonal, own[p, i] stands in for the kernel.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from filiera.balancing.acceleration import accelerate
from filiera.core.arrays import Array, ratio
from filiera.core.errors import NotConverged
from filiera.core.zones import starts

Kernel = Callable[[slice], Array]  # some rows, with zeros on the diagonal
_MOST_ROWS = 512
_ROUNDING = 1e-7  # of a product's total


@dataclass(frozen=True)
class Factors:
    groups: Array  # by zone; a group's zones are adjacent
    own: Array
    origin: Array
    destination: Array
    block: Array

    def _chunks(self) -> Iterator[tuple[int, slice]]:
        for group, (start, stop) in enumerate(pairwise([*starts(self.groups), len(self.groups)])):
            for first in range(start, stop, _MOST_ROWS):
                yield group, slice(first, min(first + _MOST_ROWS, stop))

    @property
    def diagonal(self) -> Array:
        return self.origin * self.own * self.destination * self.block[:, self.groups, self.groups]

    def transposed(self) -> "Factors":
        """Right for a symmetric kernel."""
        block = self.block.transpose(0, 2, 1)
        return replace(self, origin=self.destination, destination=self.origin, block=block)

    def of(self, products: Array | slice) -> "Factors":
        arrays = (self.own, self.origin, self.destination, self.block)
        return Factors(self.groups, *(array[products] for array in arrays))

    def rows(self, kernel: Kernel, origins: slice) -> Array:
        """The cells of some rows, by product, origin and destination."""
        cells = self.block[:, self.groups[origins]][:, :, self.groups] * kernel(origins)
        cells *= self.origin[:, origins, None] * self.destination[:, None, :]
        own = np.arange(len(self.groups))[origins]
        cells[:, np.arange(len(own)), own] = self.diagonal[:, own]
        return cells

    def times(self, kernel: Kernel, vectors: Array) -> Array:
        """Each product's matrix times its vector."""
        sizes, precision = np.bincount(self.groups), kernel(slice(1)).dtype
        weighted, block = (
            (self.destination * vectors).astype(precision),
            self.block.astype(precision),
        )
        sums = np.empty(vectors.shape)
        for group, rows in self._chunks():
            by_destination = np.repeat(block[:, group], sizes, axis=1)
            by_destination *= weighted
            sums[:, rows] = by_destination @ kernel(rows).T
        return sums * self.origin + self.diagonal * vectors

    def sums(self, kernel: Kernel) -> tuple[Array, Array, Array]:
        """Of the rows, columns and blocks. Each row of the kernel is asked for once."""
        sizes, rows = np.bincount(self.groups), self.diagonal

        def adding_up(origins: slice) -> Array:
            part, block = kernel(origins), self.block[:, self.groups[origins.start]]
            by_destination = np.repeat(block, sizes, axis=1) * self.destination
            rows[:, origins] += self.origin[:, origins] * (by_destination @ part.T)
            return part

        blocks, arriving = self._sweep(adding_up, None)
        return rows, self.destination * arriving + self.diagonal, self.block * blocks

    def _sweep(self, kernel: Kernel, targets: Array | None) -> tuple[Array, Array]:
        """Block sums, and what each column gets from other zones, before their own factors.

        The columns' are taken once any targets for the blocks are met.
        """
        sizes, first = np.bincount(self.groups), starts(self.groups)
        sums, columns = np.zeros(self.block.shape), np.zeros(self.origin.shape)
        at_home = np.add.reduceat(self.origin * self.own * self.destination, first, axis=1)
        arriving = None
        for group, rows in self._chunks():
            between = kernel(rows)
            part = self.origin[:, rows].astype(between.dtype) @ between
            arriving = part if arriving is None else arriving + part
            if rows.stop == first[group] + sizes[group]:
                sums[:, group] = np.add.reduceat(arriving * self.destination, first, axis=1)
                sums[:, group, group] += at_home[:, group]
                factor = (
                    self.block[:, group]
                    if targets is None
                    else ratio(targets[:, group], sums[:, group])
                )
                arriving *= np.repeat(factor.astype(between.dtype), sizes, axis=1)
                columns += arriving
                arriving = None
        return sums, columns

    def meeting(self, kernel: Kernel, blocks: Array) -> "Factors":
        """With block factors that meet the block totals exactly."""
        return replace(self, block=ratio(blocks, self._sweep(kernel, None)[0]))


def _matched_to_blocks(margins: Array, by_group: Array, groups: Array) -> Array:
    """Margins that add up to the blocks' own.

    Blocks that were themselves balanced miss by their tolerance, and no solver can close that gap.
    """
    sums = np.add.reduceat(margins, starts(groups), axis=1)
    gap = ratio(np.abs(sums - by_group).sum(1), sums.sum(1)).max(initial=0)
    if gap > _ROUNDING:
        raise NotConverged(
            f"The zones' totals do not add up to the level above: {gap:.3g} of a product differs."
            "\nRun the study again from its accounts."
        )
    return margins * ratio(by_group, sums)[:, groups]


def _column_growth(rows: Array, columns: Array, inflow: Array, home: Array, moved: Array) -> Array:
    """The factor x that meets each column, once the same zone's row has been met again.

    Where a zone trades mostly with itself, its row takes back nearly all of a plain step. So solve
    inflow x + moved x row / (outflow + home x) = column, where `home` is the diagonal that met the
    rows, and `moved` is the same once the blocks are met.
    """
    outflow = np.maximum(rows - home, 0)
    square, constant = inflow * home, columns * outflow
    linear = inflow * outflow + moved * rows - columns * home
    spread = np.sqrt(linear**2 + 4 * square * constant)
    root = np.where(
        linear > 0, ratio(2 * constant, spread + linear), ratio(spread - linear, 2 * square)
    )
    return np.where(root > 0, root, ratio(columns, inflow + moved))


def balance_factors(
    kernel: Kernel,
    own: Array,
    groups: Array,
    rows: Array,
    columns: Array,
    blocks: Array,
    tolerance: float,
    progress: Callable[[int], object] = lambda left: None,
) -> Factors:
    """Meet row, column and block totals, in the precision of the kernel."""
    size, totals = len(groups), rows.sum(1)
    rows, columns = (
        _matched_to_blocks(rows, blocks.sum(2), groups),
        _matched_to_blocks(columns, blocks.sum(1), groups),
    )
    # Subtraction may leave a trace in a block whose zones have nothing to send or to receive.
    sends, receives = (np.add.reduceat(m, starts(groups), axis=1) > 0 for m in (rows, columns))
    blocks = blocks * sends[:, :, None] * receives[:, None]
    # Working in shares keeps the factors in single precision's range, in any unit.
    rows, columns = ratio(rows, totals[:, None]), ratio(columns, totals[:, None])
    blocks = ratio(blocks, totals[:, None, None])
    wanted = np.hstack([columns, blocks.reshape(len(rows), -1)])
    positive = wanted > 0

    def unpacked(logs: Array, products: Array) -> Factors:
        scale = np.exp(logs) * positive[products]
        block = scale[:, size:].reshape(-1, *blocks.shape[1:])
        unit = Factors(groups, own[products], np.ones_like(scale[:, :size]), scale[:, :size], block)
        return replace(unit, origin=ratio(rows[products], unit.times(kernel, unit.origin)))

    def step(logs: Array, products: Array) -> tuple[Array, Array]:
        progress(len(products))
        factors = unpacked(logs, products)
        sums, arriving = factors._sweep(kernel, blocks[products])
        miss = np.abs(sums * factors.block - blocks[products]).sum((1, 2))
        moved = replace(factors, block=ratio(blocks[products], sums))
        inflow = arriving * factors.destination
        miss += np.abs(inflow + moved.diagonal - columns[products]).sum(1)
        growth = _column_growth(
            rows[products], columns[products], inflow, factors.diagonal, moved.diagonal
        )
        scale = np.hstack([factors.destination * growth, moved.block.reshape(len(products), -1)])
        return np.log(np.where(positive[products], scale, 1)), miss

    sizes = np.add.reduceat(columns, starts(groups), axis=1)
    start = np.hstack([ratio(columns, sizes[:, groups]), blocks.reshape(len(rows), -1)])
    logs, miss = accelerate(
        step, np.log(np.where(positive, start, 1)), np.sqrt(wanted), tolerance, 5000, 20
    )
    if (miss > tolerance).any():
        raise NotConverged(
            f"Balancing did not converge: {miss.max():.3g} of a product is still misplaced.\n"
            "Try a gentler trade.decay."
        )
    factors = unpacked(logs, np.arange(len(rows)))
    return replace(factors, origin=factors.origin * totals[:, None])
