"""Trade drawn within its errors. It still meets its margins, and each level the one above.

Arrays are by product, origin and destination.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import expit, logit

from filiera.balancing.newton import fit_each
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array
from filiera.core.build import Build
from filiera.trade.build import error_model_at
from filiera.trade.intervals import (
    ErrorModel,
    arcsine,
    feasible_range,
    flow_bounds,
    position_in_range,
)
from filiera.trade.market import Market, diagonal_matrices, diagonals
from filiera.trade.parameters import Widths
from filiera.uncertainty.deviates import Draw, within
from filiera.uncertainty.nesting import block_sums, fit_inside

LOCAL_TRADE = "Local trade in the whole country"
_LARGEST_DEVIATE = 2.5  # of one flow between zones: its errors were fitted as far as 1.28
# In steering own flows to their drawn positions:
_STEERING_ROUNDS, _LONGEST_STEP = 8, 1.0
_NEAREST_END = 1e-4  # how near a share may come to 0 or 1, since its logit is taken


@dataclass(frozen=True)
class Level:
    """One level's estimate and its 80 % interval, before any fall in stocks is taken off."""

    name: str
    parents: Array
    flows: Array
    low: Array
    high: Array
    market: Market
    widths: Widths
    local: Array  # self-sufficiency: low, value and high; in goods and in all; by zone
    known_below: Array | float = 0.0  # the part of each flow that is known at finer levels

    @classmethod
    def of(cls, build: Build, level: str) -> Self:
        zones, table = build.zones, build.tables[f"trade/{level}"]
        ends = dict.fromkeys(("origin", "destination"), zones.codes(level))
        flows, low, high = (
            to_array(table, {"product": build.products, **ends}, column)
            for column in ("value", "low", "high")
        )
        market = Market.of(flows.sum(2).T, flows.sum(1).T, build.tables.product_list.table["kind"])
        error_model = error_model_at(build, level)
        if level != zones.top:  # the stored bounds include the error above, which is drawn there
            own_low, own_high = flow_bounds(flows, market.goods, error_model)
            low, high = np.maximum(low, own_low), np.minimum(high, own_high)
        flows, low, high = np.array([flows, low, high]) + diagonal_matrices(market.drawdown)
        parents = zones.ancestors(level if level == zones.top else zones.above(level), level)
        totals = build.tables[f"trade_totals/{level}"].query("measure == 'self_sufficiency'")
        axes = {"products": ["goods", "all"], "zone": zones.codes(level)}
        local = np.array([to_array(totals, axes, column) for column in ("low", "value", "high")])
        return cls(level, parents, flows, low, high, market, error_model.widths, local)

    @cached_property
    def held(self) -> Array:
        """What no draw moves: flows that evidence or the margins settle."""
        settled = self.high - self.low <= 1e-9 * self.flows
        known = np.minimum(self.known_below, self.flows)
        return np.where(settled | (self.flows <= 0), self.flows, known)

    @cached_property
    def free(self) -> Array:
        return self.flows - self.held

    @cached_property
    def cell_bounds(self) -> Array:
        """The logarithms of each flow's bounds over itself, less the country's common error."""
        bounds = np.log(ratio([self.low, self.high], self.flows, 1).clip(1e-3, 1e3))
        return bounds * self.cell_part("between")[:, None, None]

    def cell_part(self, quantity: str) -> Array:
        """By product: how much of an error's size is the cell's own."""
        common = (self.common_share(f"{quantity}, {group}") for group in ("goods", "services"))
        return np.sqrt(1 - np.where(self.market.goods, *common))

    def common_share(self, quantity: str) -> float:
        """The part of an error's variance that is common to the country."""
        parts = self.widths[quantity]
        common, cell = parts["common"][0], np.mean([*parts["below"], *parts["above"]])
        return float(ratio(common**2, common**2 + cell**2))


@dataclass(frozen=True)
class TradeErrors:
    levels: list[Level]  # from the top down

    @classmethod
    def of(cls, build: Build) -> Self:
        levels = [Level.of(build, level) for level in build.study.listed_levels]
        for index in range(len(levels) - 1, 0, -1):
            known = block_sums(levels[index].held.clip(0), levels[index].parents)
            levels[index - 1] = replace(levels[index - 1], known_below=known)
        return cls(levels)

    def drawn(self, draw: Draw) -> dict[str, Array]:
        """By level. A product that cannot be fitted at some level keeps its estimate at all."""
        changes = [top_change(self.levels[0], draw)]
        unfitted = np.zeros(len(changes[0]), bool)
        for level in self.levels[1:]:
            change, missed = nested_change(level, changes[-1], draw)
            changes, unfitted = [*changes, change], unfitted | missed
        ledger.record(
            "Products whose drawn trade could not meet its margins, left as estimated in that draw",
            1.0 * unfitted,
            warning=True,
        )
        return {
            level.name: level.market.net(level.flows) + np.where(unfitted[:, None, None], 0, change)
            for level, change in zip(self.levels, changes)
        }


def zone_deviates(level: Level, draw: Draw) -> Array:
    """Of each zone's self-sufficiency: part is the country's, and part its own."""
    common = level.common_share("totals, goods")
    own = draw.deviates(f"local trade by {level.name}", len(level.parents))
    return np.sqrt(common) * draw.deviates(LOCAL_TRADE) + np.sqrt(1 - common) * own


def local_purchases(level: Level, draw: Draw) -> Array:
    """What each zone buys from itself in this draw: of goods, and of services."""
    low, usual, high = logit(level.local.clip(_NEAREST_END, 1 - _NEAREST_END))
    rise = expit(within(low, usual, high, zone_deviates(level, draw))) - expit(usual)
    goods, own, bought = level.market.goods, diagonals(level.flows), level.flows.sum(1)
    more_goods, more_in_all = rise * [bought[goods].sum(0), bought.sum(0)]
    return np.array([own[goods].sum(0) + more_goods, own[~goods].sum(0) + more_in_all - more_goods])


def own_flow_positions(level: Level, draw: Draw) -> Array:
    """Where each own flow is to lie between the least and the most that its margins allow.

    Each has an error of its own. Those of a zone's goods, and of its services, are then shifted
    together until they add up to what the zone buys locally.
    """
    least, most = map(diagonals, feasible_range(level.flows))
    low, usual, high = (
        arcsine(position_in_range(diagonals(own), level.flows))
        for own in (level.low, level.flows, level.high)
    )
    deviates = level.cell_part("own")[:, None] * draw.deviates("own flows", *usual.shape)
    groups = np.array([level.market.goods, ~level.market.goods], float)

    def positions(shift: Array) -> Array:
        angles = within(low, usual, high, deviates + groups.T @ shift)
        return np.sin(angles.clip(0, np.pi / 2)) ** 2

    wanted = local_purchases(level, draw)
    shift = np.zeros(wanted.shape)
    for step in _LARGEST_DEVIATE / 2 ** np.arange(20):  # bisection
        shift += step * np.sign(wanted - groups @ (least + (most - least) * positions(shift)))
    return positions(shift)


def with_random_errors(level: Level, draw: Draw, groups: Array) -> Array:
    """Flows between zones, each with its own error. Their sum in a pair of groups is kept, since
    the common error acts through what the zones buy from themselves."""
    deviates = draw.deviates(f"flows by {level.name}", *level.flows.shape)
    low, high = level.cell_bounds
    own = diagonal_matrices(diagonals(level.free))
    between = level.free - own
    moved = between * np.exp(
        within(low, 0, high, deviates.clip(-_LARGEST_DEVIATE, _LARGEST_DEVIATE))
    )
    scale = ratio(block_sums(between, groups), block_sums(moved, groups))
    return own + moved * scale[:, groups][:, :, groups]


def top_change(level: Level, draw: Draw) -> Array:
    """The matrix is steered towards its drawn own flows, as far as its margins let it."""
    wanted = own_flow_positions(level, draw)
    sales, purchases = level.free.sum(2), level.free.sum(1)
    flows = fit_each(
        with_random_errors(level, draw, np.zeros_like(level.parents)), sales, purchases
    )
    for _ in range(_STEERING_ROUNDS):
        reached = position_in_range(diagonals(flows + level.held), level.flows)
        gap = np.subtract(*logit(np.clip([wanted, reached], _NEAREST_END, 1 - _NEAREST_END)))
        diagonals(flows)[:] *= np.exp(gap.clip(-_LONGEST_STEP, _LONGEST_STEP))
        flows = fit_each(flows, sales, purchases)
    return flows - level.free


def nested_change(level: Level, above: Array, draw: Draw) -> tuple[Array, Array]:
    """Given the change in the level above; and by product, whether the fit failed."""
    error_model, seeds = ErrorModel(level.widths), with_random_errors(level, draw, level.parents)
    low, high = np.where(
        level.market.goods[:, None],
        *(error_model.half_widths(f"totals, {group}")[:, None, None] for group in ("goods", "all")),
    )
    diagonals(seeds)[:] *= np.exp(within(low, 0, high, zone_deviates(level, draw)))
    blocks = block_sums(level.free, level.parents) + above
    flows, missed = fit_inside(seeds, level.free.sum(2), level.free.sum(1), blocks, level.parents)
    return flows - level.free, missed
