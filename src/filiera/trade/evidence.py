"""The estimate moved towards the evidence: Samgods' base matrices (Anderstig and others, 6.1)."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.balancing import entropy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_frame
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer
from filiera.trade.foreign import Foreign
from filiera.trade.market import Market
from filiera.trade.surveys import Surveyed
from filiera_schemas.vocabulary import JOIN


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
    _ends: dict[str, Array] = field(default_factory=dict, repr=False)

    @property
    def zones(self) -> list[str]:
        return self.places.zones.codes(self.level)

    @property
    def side(self) -> list[str]:
        return [*self.zones, *(self.foreign.partners if self.foreign else [])]

    def fit(
        self, model: Array, known: pd.DataFrame, surveyed: Surveyed | None
    ) -> tuple[Array, Array, pd.DataFrame]:
        """Domestic flows, foreign flows, and each piece of evidence beside both estimates."""
        count = len(self.zones)
        before = np.zeros((len(model), len(self.side), len(self.side)))
        before[:, :count, :count] = model
        if self.foreign:
            before[:, :count, count:] = self.foreign.prior[0]
            before[:, count:, :count] = self.foreign.prior[1].swapaxes(1, 2)
        known = known[known["level"] == self.level]
        counted = self._counted(known)
        low, high = self._bounds(known, counted, before.size)
        summed = known["measure"].isin(["value", "tonnes"]).to_numpy()
        weights = known["weight"].fillna(entropy.HARD).to_numpy()[summed]
        totals = entropy.Totals(
            known["label"][summed].tolist(),
            counted[summed],
            known["target"].to_numpy()[summed],
            weights,
        )
        prior, comparisons = before.copy(), []
        survey = self._survey(surveyed, model)
        for product in np.flatnonzero(~np.isnan(survey).all((1, 2))).tolist():
            filled = before[product : product + 1].copy()
            np.copyto(filled[0, :count, :count], survey[product], where=~np.isnan(survey[product]))
            own = [*self._margins(np.array([product])), _of_product(totals, product, filled.size)]
            weight = entropy.best_mix(filled, before[product : product + 1], own)
            prior[product] = weight * filled[0] + (1 - weight) * before[product]
            ledger.state(
                f"The surveys' weight in the prior of {self.products[product]}: {weight:.2f}"
            )
        prior = _opened(prior, totals)

        touched = (prior != before).any((1, 2)) | (counted.sum(0).reshape(len(prior), -1).any(1))
        touched |= np.abs(model.sum(1) - self.market.demand).sum(1) > 1e-9 * model.sum((1, 2))
        touched |= len(self.side) > count + 1
        after, chosen = before.copy(), np.flatnonzero(touched)
        if len(chosen):
            cells = np.repeat(touched, before[0].size)
            every = [*self._margins(chosen), totals._replace(cells=totals.cells[:, cells])]
            shape = prior[chosen].shape
            bounds = (bound[cells].reshape(shape) for bound in (low, high))
            after[chosen] = entropy.solve(prior[chosen], every, *bounds).cells
        flows = after[:, :count, :count]
        ledger.record("Trade moved towards the evidence", np.maximum(flows - model, 0).round(9))

        figures = {"before": counted @ before.ravel(), "after": counted @ after.ravel()}
        comparisons.append(known[["label", "measure", "target", "weight"]].assign(**figures))
        axes = {"product": self.products, "origin": self.zones, "destination": self.zones}
        seen = to_frame(axes, zeros=False, target=np.nan_to_num(survey), before=model, after=flows)
        label = "surveys: " + seen.pop("product") + " from " + seen.pop("origin")
        comparisons.append(
            seen.assign(label=label + " to " + seen.pop("destination"), measure="survey")
        )
        abroad = np.array([after[:, :count, count:], after[:, count:, :count].swapaxes(1, 2)])
        return flows, abroad, pd.concat(comparisons)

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
                leaves = self.places.leaves(names.split(JOIN))
                self._ends[names] = np.unique(self.places.zones.ancestors(self.level)[leaves])
        return self._ends[names]

    def _counted(self, known: pd.DataFrame) -> sparse.csr_array:
        """A row for each figure: how much of it one unit of each cell makes."""
        shape, count = (len(self.products), len(self.side), len(self.side)), len(self.zones)
        parts = [sparse.csr_array((0, int(np.prod(shape))))]
        for row in known.itertuples():
            products = [self.products.index(code) for code in row.products.split(JOIN)]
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
