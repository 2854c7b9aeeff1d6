"""Trade at a level too large to list, kept as factors and expanded on demand."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.balancing.factors import Factors, Kernel, balance_factors
from filiera.core.arrays import Array, ratio, to_array, to_frame
from filiera.core.errors import NotConverged
from filiera.core.folder import Folder
from filiera.places.geography import Geography
from filiera.trade.estimation import Estimation
from filiera.trade.gravity import blocks_above, own_weights
from filiera.trade.market import Deterrence, Market, diagonals, within_parents
from filiera.trade.parameters import Parameters

TOLERANCE = 1e-6  # summed absolute miss over the product's total, in double precision
_SINGLE_FROM = 2000  # zones; below that, double precision costs little
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class DistanceKernel:
    """The kernel between zones: worked out row by row, or held whole for repeated use."""

    geography: Geography
    decay: Deterrence

    def rows(self, origins: slice) -> Array:
        kernel = self.decay(self.geography.km(origins))
        own = np.arange(kernel.shape[1])[origins]
        kernel[np.arange(len(own)), own] = 0
        return kernel

    @property
    def single(self) -> bool:
        """An exponential decay outruns the range of single precision."""
        return len(self.geography.zones) >= _SINGLE_FROM and self.decay.form == "power"

    @cached_property
    def held(self) -> Kernel:
        """The whole matrix, held in memory."""
        size = len(self.geography.zones)
        matrix = np.empty((size, size), np.float32 if self.single else np.float64)
        for rows in chunks(size, size):
            matrix[rows] = self.rows(rows)
        return matrix.__getitem__


def chunks(rows: int, cells_a_row: int) -> Iterator[slice]:
    step = max(1, _CELLS_AT_ONCE // max(cells_a_row, 1))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


@dataclass(frozen=True)
class ListedTrade:
    """Flows by product, origin and destination, with the methods of `FactoredTrade`."""

    flows: Array
    tolerance = 1e-13

    @property
    def diagonal(self) -> Array:
        return diagonals(self.flows)

    def of(self, products: Array) -> "ListedTrade":
        return ListedTrade(self.flows[products])

    def transposed(self) -> "ListedTrade":
        return ListedTrade(self.flows.swapaxes(1, 2))

    def rows(self, origins: slice) -> Array:
        return self.flows[:, origins]

    def times(self, vectors: Array) -> Array:
        return (self.flows @ vectors[:, :, None])[:, :, 0]


@dataclass(frozen=True)
class FactoredTrade:
    factors: Factors
    drawdown: Array
    kernel: DistanceKernel

    @property
    def tolerance(self) -> float:
        """What an iteration on these flows can reach."""
        return 3e-7 if self.kernel.single else 1e-12

    @cached_property
    def diagonal(self) -> Array:
        return self.factors.diagonal - self.drawdown

    def of(self, products: Array) -> "FactoredTrade":
        return replace(self, factors=self.factors.of(products), drawdown=self.drawdown[products])

    def scaled(self, blocks: Array) -> "FactoredTrade":
        """Times a figure for each product and pair of parents."""
        factors, groups = (
            replace(self.factors, block=self.factors.block * blocks),
            self.factors.groups,
        )
        return replace(self, factors=factors, drawdown=self.drawdown * blocks[:, groups, groups])

    def transposed(self) -> "FactoredTrade":
        return replace(self, factors=self.factors.transposed())

    def rows(self, origins: slice) -> Array:
        cells = self.factors.rows(self.kernel.rows, origins)
        own = np.arange(cells.shape[2])[origins]
        cells[:, np.arange(len(own)), own] = self.diagonal[:, own]
        return cells

    def times(self, vectors: Array) -> Array:
        """Each product's matrix times its vector."""
        return self.factors.times(self.kernel.held, vectors) - self.drawdown * vectors

    def sums(self) -> tuple[Array, Array, Array]:
        """Row, column and block sums, in double precision."""
        rows, columns, blocks = self.factors.sums(self.kernel.rows)
        blocks -= within_parents(self.drawdown, self.factors.groups)
        return rows - self.drawdown, columns - self.drawdown, blocks

    def to_frames(
        self, products: list[str], zones: list[str], parents: list[str]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        factors = self.factors
        by_zone = to_frame(
            {"product": products, "zone": zones},
            origin_factor=factors.origin,
            destination_factor=factors.destination,
            own_weight=factors.own,
            drawdown=self.drawdown,
        )
        axes = {"product": products, "origin": parents, "destination": parents}
        return by_zone, to_frame(axes, factor=factors.block)


Trade = ListedTrade | FactoredTrade


def kernel_of(tables: Folder, level: str) -> DistanceKernel:
    used = Estimation.from_frame(tables["work/decay"])
    geography = Geography(tables.zones.at(level), tables["work/ports"], used.detour)
    return DistanceKernel(geography, used.decay)


def stored_factors(tables: Folder, level: str) -> FactoredTrade:
    zones, products = tables.zones, tables.products
    by_zone, blocks = (
        pd.concat(tables[name] for name in tables.names(f"trade/{level}/{kind}-*"))
        for kind in ("factors", "blocks")
    )
    above = zones.above(level)
    own, origin, destination, drawdown = (
        to_array(by_zone, {"product": products, "zone": zones.codes(level)}, column)
        for column in ("own_weight", "origin_factor", "destination_factor", "drawdown")
    )
    axes = {"product": products} | dict.fromkeys(("origin", "destination"), zones.codes(above))
    factors = Factors(
        zones.ancestors(above, level), own, origin, destination, to_array(blocks, axes, "factor")
    )
    return FactoredTrade(factors, drawdown, kernel_of(tables, level))


def fit_factors(
    market: Market,
    kernel: DistanceKernel,
    parameters: Parameters,
    groups: Array,
    parent_flows: Array,
    progress: Callable[[int], object] = lambda left: None,
) -> FactoredTrade:
    """Balance in the kernel's precision; then meet the blocks, and check, in double precision."""
    kernel.geography.refuse_if_cut_off()
    size, held = len(groups), kernel.held
    outside = np.concatenate([held(rows) @ market.size for rows in chunks(size, size)])
    inside = kernel.decay(kernel.geography.own_km)
    own = own_weights(market, inside, outside, parameters, kernel.decay)
    blocks, aim = blocks_above(market, groups, parent_flows), 5e-7 if kernel.single else 1e-10
    factors = balance_factors(
        held, own, groups, market.supply, market.demand, blocks, aim, progress
    )
    trade = FactoredTrade(factors.meeting(kernel.rows, blocks), market.drawdown, kernel)
    rows, columns, _ = trade.sums()
    for sums, margin in ((rows, market.supply), (columns, market.demand)):
        miss = ratio(np.abs(sums + market.drawdown - margin).sum(1), margin.sum(1)).max()
        if not miss <= TOLERANCE:
            raise NotConverged(f"Factored trade misses by {miss:.3g}.\nTry a gentler trade.decay.")
    return trade
