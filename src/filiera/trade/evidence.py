"""The estimate moved towards the evidence: Samgods' base matrices (Anderstig and others, 6.1)."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.balancing import entropy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_frame
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer, parted
from filiera.trade.anchor import Anchor
from filiera.trade.corrections import corrected_flows
from filiera.trade.foreign import Foreign
from filiera.trade.market import Market, diagonals
from filiera.trade.surveys import Surveyed
from filiera.trade.traffic import Traffic

_TRACE = 1e-6  # of the estimate in a corrected survey, whose zeros might not allow the margins
_NEARLY_HARD = 1e3


@dataclass(frozen=True)
class Fitted:
    flows: Array  # between zones
    abroad: Array  # by direction, product, zone and partner
    comparison: pd.DataFrame  # each piece of evidence beside the estimate before and after
    variance_left: Array  # the part of each flow's variance that the evidence leaves
    limits: tuple[Array, Array]  # the user's bounds on each flow


@dataclass(frozen=True)
class BaseMatrix:
    """One level's problem. Cells are by product, and by zones and then partners on both axes."""

    places: Gazetteer
    level: str
    products: list[str]
    market: Market
    demand_weight: float = entropy.HARD
    blocks: Array | None = None  # the level above, which is met exactly
    foreign: Foreign | None = None
    tonnes_per_value: Array | None = None  # product, origin, destination
    anchor: Anchor | None = None
    traffic: Traffic | None = None
    correction: str | None = None  # of the surveys
    totals: entropy.Totals | None = None  # any more to meet, over the flows between zones
    _ends: dict[str, Array] = field(default_factory=dict, repr=False)

    @property
    def zones(self) -> list[str]:
        return self.places.zones.codes(self.level)

    @property
    def side(self) -> list[str]:
        return [*self.zones, *(self.foreign.partners if self.foreign else [])]

    def fit(self, model: Array, known: pd.DataFrame, surveyed: Surveyed | None) -> Fitted:
        count, before = len(self.zones), self._with_partners(model)
        known = known[known["level"] == self.level]
        counted = self._counted(known)
        low, high = (b.reshape(before.shape) for b in self._bounds(known, counted, before.size))
        figures = _totals_of(known, counted)
        survey = self._survey(surveyed, model)
        prior, surveys_weight = self._prior(before, survey, figures)
        prior = _opened(prior, figures)
        traffic = self._traffic(model)

        moved = (prior != before).any((1, 2))
        for cells in (counted, traffic.cells):
            moved |= cells.sum(0).reshape(len(prior), -1).any(1)
        moved |= np.abs(model.sum(1) - self.market.demand).sum(1) > 1e-9 * model.sum((1, 2))
        moved |= len(self.side) > count + 1
        every = [figures, traffic, self._own_flows(model, surveys_weight > 0)]
        if self.anchor and moved[self.market.goods].any():
            every.append(self._anchor_kept(self.anchor, model))
            moved |= self.market.goods
        if self.totals:
            every.append(self._widened(self.totals))
            moved |= self.totals.cells.sum(0).reshape(len(prior), -1).any(1)
        after = before.copy()
        if moved.any():
            cells = np.repeat(moved, before[0].size)
            every = [totals._replace(cells=totals.cells[:, cells]) for totals in every]
            every = [*self._margins(np.flatnonzero(moved)), *every]
            after[moved] = entropy.solve(prior[moved], every, low[moved], high[moved]).cells
        home = np.s_[:, :count, :count]
        ledger.record(
            "Trade moved towards the evidence", np.maximum(after[home] - model, 0).round(9)
        )

        # A survey has errors of its own, so it counts as a figure with a weight of 1.
        variance_left = _variance_left(after, [figures, traffic])[home]
        variance_left *= 1 - ~np.isnan(survey) * surveys_weight[:, None, None] / 2
        listing = known[["label", "measure", "target", "weight"]]
        of_traffic = pd.DataFrame(
            {"label": traffic.names, "target": traffic.targets, "weight": traffic.weights}
        )
        comparisons = [
            table.assign(before=cells @ before.ravel(), after=cells @ after.ravel())
            for table, cells in (
                (listing, counted),
                (of_traffic.assign(measure="traffic"), traffic.cells),
            )
        ]
        comparisons.append(self._beside_survey(survey, model, after[home]))
        abroad = np.array([after[:, :count, count:], after[:, count:, :count].swapaxes(1, 2)])
        return Fitted(
            after[home], abroad, pd.concat(comparisons), variance_left, (low[home], high[home])
        )

    def _with_partners(self, model: Array) -> Array:
        count, cells = len(self.zones), np.zeros((len(model), len(self.side), len(self.side)))
        cells[:, :count, :count] = model
        if self.foreign:
            cells[:, :count, count:] = self.foreign.prior[0]
            cells[:, count:, :count] = self.foreign.prior[1].swapaxes(1, 2)
        return cells

    def _prior(self, before: Array, survey: Array, figures: entropy.Totals) -> tuple[Array, Array]:
        """The estimate mixed with the surveys, and their weight in it by product."""
        prior, weights, count = before.copy(), np.zeros(len(before)), len(self.zones)
        for product in np.flatnonzero(~np.isnan(survey).all((1, 2))).tolist():
            model, filled = before[[product]], before[[product]]
            home, name = filled[0, :count, :count], self.products[product]
            np.copyto(home, survey[product], where=~np.isnan(survey[product]))
            if self.correction:
                imports = (
                    np.abs(self.foreign.by_zone[1, product]) if self.foreign else np.zeros(count)
                )
                home[:] = corrected_flows(self.correction, home, model[0, :count, :count], imports)
                weight = 1 - _TRACE
                ledger.state(f"The surveyed shares of {name} corrected: {self.correction}")
            else:
                own = [
                    *self._margins(np.array([product])),
                    _of_product(figures, product, filled.size),
                ]
                weight = entropy.best_mix(filled, model, own)
                ledger.state(f"The surveys' weight in the prior of {name}: {weight:.2f}")
            prior[product], weights[product] = weight * filled[0] + (1 - weight) * model[0], weight
        return prior, weights

    def _traffic(self, model: Array) -> entropy.Totals:
        if not self.traffic or self.tonnes_per_value is None:
            return self._own_flows(model, np.zeros(len(model), bool))
        return self._widened(self.traffic.totals(model, self.tonnes_per_value, self.zones))

    def _own_flows(self, model: Array, surveyed: Array) -> entropy.Totals:
        """A correction takes own flows as given, so they stay while the rest meets the margins."""
        product, zone = np.nonzero(
            (diagonals(model) > 0) & surveyed[:, None] & bool(self.correction)
        )
        at = np.ravel_multi_index((product, zone, zone), model.shape)
        cells = sparse.csr_array(
            (np.ones(len(at)), (np.arange(len(at)), at)), (len(at), model.size)
        )
        weights = np.full(len(at), _NEARLY_HARD)
        return self._widened(entropy.Totals([""] * len(at), cells, model.ravel()[at], weights))

    def _anchor_kept(self, anchor: Anchor, model: Array) -> entropy.Totals:
        """Other evidence may move goods about, but not their local share."""
        own = anchor.weights * np.eye(len(self.zones))
        own = own / own.max()
        cells, target = sparse.csr_array(own.reshape(1, -1)), np.array([(own * model).sum()])
        hard = np.array([entropy.HARD])
        return self._widened(entropy.Totals([f"trade.{anchor.key}"], cells, target, hard))

    def _widened(self, totals: entropy.Totals) -> entropy.Totals:
        """From totals over the flows between zones to the same over all cells."""
        products, count, size = len(self.products), len(self.zones), len(self.side)
        cells = totals.cells
        places = np.unravel_index(cells.indices, (products, count, count))
        at = np.ravel_multi_index(places, (products, size, size))
        shape = cells.shape[0], products * size**2
        return totals._replace(cells=sparse.csr_array((cells.data, at, cells.indptr), shape))

    def _beside_survey(self, survey: Array, model: Array, flows: Array) -> pd.DataFrame:
        axes = {"product": self.products, "origin": self.zones, "destination": self.zones}
        seen = to_frame(axes, zeros=False, target=np.nan_to_num(survey), before=model, after=flows)
        label = "surveys: " + seen.pop("product") + " from " + seen.pop("origin")
        return seen.assign(label=label + " to " + seen.pop("destination"), measure="survey")

    def _survey(self, surveyed: Surveyed | None, model: Array) -> Array:
        """At this level and the base year's totals (their 6.3); NaN where it says nothing."""
        zones = self.places.zones
        if not surveyed or zones.levels.index(surveyed.level) < zones.levels.index(self.level):
            return np.full(model.shape, np.nan)
        flows = zones.add_up_flows(surveyed.flows, self.level, surveyed.level)
        covered = (model * ~np.isnan(flows)).sum((1, 2))
        return (
            flows * ratio(covered, np.nansum(flows, (1, 2)) * (covered > 0), np.nan)[:, None, None]
        )

    def _margins(self, products: Array) -> list[entropy.Totals]:
        count, size = len(self.zones), len(self.side)
        product, origin, destination = np.indices((len(products), size, size))
        out, into = origin >= count, destination >= count
        home, found = ~out & ~into, []

        def add(
            what: str,
            labels: list[str],
            cells: Array,
            group: Array,
            targets: Array,
            weight: float = entropy.HARD,
        ) -> None:
            names = [f"{what} {label} ({self.products[p]})" for p in products for label in labels]
            groups = np.where(cells, product * len(labels) + group, -1)
            found.append(entropy.grouped(names, groups, targets[products], weight))

        add("the supply of", self.zones, home, origin, self.market.supply)
        add("the demand of", self.zones, home, destination, self.market.demand, self.demand_weight)
        if self.blocks is not None:
            above = self.places.zones.above(self.level)
            groups, parents = (
                self.places.zones.ancestors(above, self.level),
                self.places.zones.codes(above),
            )
            pairs = [f"{a} to {b}" for a in parents for b in parents]
            add(
                "trade from",
                pairs,
                home,
                groups[origin] * len(parents) + groups[destination],
                self.blocks,
            )
        if self.foreign:
            exports, imports = np.abs(self.foreign.by_zone)
            partners, (sold, bought) = self.foreign.partners, self.foreign.by_partner
            add("the exports of", self.zones, ~out & into, origin, exports)
            add("exports to", partners, ~out & into, destination - count, sold)
            add("the imports of", self.zones, out & ~into, destination, imports)
            add("imports from", partners, out & ~into, origin - count, bought)
        return found

    def _end(self, names: str) -> Array:
        if names not in self._ends:
            if names in self.side:
                self._ends[names] = np.array([self.side.index(names)])
            else:
                leaves = self.places.leaves(parted(names))
                self._ends[names] = np.unique(self.places.zones.ancestors(self.level)[leaves])
        return self._ends[names]

    def _counted(self, known: pd.DataFrame) -> sparse.csr_array:
        """A row for each figure: how much of it one unit of each cell makes."""
        shape, count = (len(self.products), len(self.side), len(self.side)), len(self.zones)
        parts = [sparse.csr_array((0, int(np.prod(shape))))]
        for row in known.itertuples():
            products = [self.products.index(code) for code in parted(row.products)]
            ends = self._end(row.origins), self._end(row.destinations)
            ways = [ends, ends[::-1]][: 1 + row.both_ways]
            first = np.array(products)[:, None, None] * shape[1]
            at = np.unique([((first + a[:, None]) * shape[2] + b).ravel() for a, b in ways])
            units = np.ones(len(at))
            if row.measure == "tonnes":
                place = np.unravel_index(at, shape)
                if self.tonnes_per_value is None or max(place[1].max(), place[2].max()) >= count:
                    raise InputError(
                        f"{row.label}: tonnes count only between zones, and in a study with a "
                        "freight section.\nAdd `freight: {}`, or give the figure as a value."
                    )
                units = self.tonnes_per_value[place]
            parts.append(sparse.csr_array((units, at, [0, len(at)]), (1, parts[0].shape[1])))
        return sparse.vstack(parts, format="csr")

    def _bounds(
        self, known: pd.DataFrame, counted: sparse.csr_array, size: int
    ) -> tuple[Array, Array]:
        low, high = np.zeros(size), np.full(size, np.inf)
        for index, row in enumerate(known.itertuples()):
            cells = counted.indices[counted.indptr[index] : counted.indptr[index + 1]]
            if row.measure in ("low", "high") and len(cells) != 1:
                raise InputError(
                    f"{row.label}: a bound is for one cell.\nName one product and pair."
                )
            if row.measure == "low":
                low[cells] = np.maximum(low[cells], row.target)
            elif row.measure == "high":
                high[cells] = np.minimum(high[cells], row.target)
            if (low[cells] > high[cells]).any():
                raise InputError(f"{row.label}: its bounds cross.\nCorrect low or high.")
        return low, high


def _totals_of(known: pd.DataFrame, counted: sparse.csr_array) -> entropy.Totals:
    """The known figures that are not bounds."""
    summed = known["measure"].isin(["value", "tonnes"]).to_numpy()
    rows = known[summed]
    weights = rows["weight"].fillna(entropy.HARD).to_numpy(float)
    return entropy.Totals(
        rows["label"].tolist(), counted[summed], rows["target"].to_numpy(float), weights
    )


def _variance_left(cells: Array, evidence: list[entropy.Totals]) -> Array:
    """A total settles a flow as far as it is firm, and as far as the flow makes it up."""
    left = np.ones(cells.size)
    for totals in evidence:
        parts, sums = totals.cells.tocoo(), totals.cells @ cells.ravel()
        share = ratio(parts.data * cells.ravel()[parts.col], sums[parts.row], 1)
        firmness = 1 / (1 + 1 / totals.weights[parts.row])
        np.multiply.at(left, parts.col, np.clip(1 - firmness * share, 0, 1))
    return left.reshape(cells.shape)


def _of_product(totals: entropy.Totals, product: int, size: int) -> entropy.Totals:
    """The totals that concern this product alone."""
    part = totals.cells[:, product * size : (product + 1) * size]
    alone = np.flatnonzero(np.diff(part.indptr) == np.diff(totals.cells.indptr))
    names = [totals.names[i] for i in alone]
    return entropy.Totals(names, part[alone], totals.targets[alone], totals.weights[alone])


def _opened(prior: Array, totals: entropy.Totals) -> Array:
    """A flow that is known to exist needs a cell, even where the model leaves none."""
    closed = (totals.cells @ prior.ravel() == 0) & (totals.targets > 0)
    wanted = (totals.cells.T @ closed > 0).reshape(prior.shape)
    return np.where(wanted, 1e-9 * prior.sum((1, 2), keepdims=True), prior)
