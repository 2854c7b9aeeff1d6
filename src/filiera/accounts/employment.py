"""Employment from several sources, fitted into one table of zones by industries."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_frame
from filiera.core.errors import InputError, listed
from filiera.core.national import National
from filiera.core.zones import Zones
from filiera_schemas.vocabulary import JOIN

_NOWHERE = -2  # a depth: no source has the cell; -1 is the nation, 0 the top level
_JOBS_A_HEAD = 0.05, 2  # wide enough to catch only a slip in the unit


@dataclass(frozen=True)
class Employment:
    table: pd.DataFrame  # level, zone, industry, employment, how
    broad: Array  # by industry: located only as part of a broader sector


def fit_employment(
    counts: pd.DataFrame, zones: Zones, national: National, by_population: dict[str, str]
) -> Employment:
    """Start from population, and meet each source in turn."""
    codes = national.industries.codes
    people = zones.people
    # Within a broad sector, jobs go to its industries by their pay, or for want of it by output.
    pay_rate = ratio(national.pay.sum(), national.output.sum()) or 1.0
    size = np.where(national.pay > 0, national.pay, national.output * pay_rate)
    prior = np.outer(shares(people), shares(size + 1e-12 * size.sum()))
    jobs, depth = prior.copy(), np.full(prior.shape, _NOWHERE)
    sources = [_Source(rows, zones, codes) for _, rows in counts.groupby("series")]
    for source in sources:
        source.impose(jobs, depth, prior)
    jobs[:, (depth == _NOWHERE).all(0)] = 0

    exempt = np.zeros(len(codes), bool)
    for label, level in by_population.items():
        chosen = national.industries.select([label])
        index = -1 if level == "nation" else zones.levels.index(level)
        group = np.zeros(len(people), int) if index < 0 else zones.ancestors(level)
        totals = pd.DataFrame(jobs[:, chosen]).groupby(group).transform("sum").to_numpy()
        jobs[:, chosen] = totals * ratio(people, np.bincount(group, people)[group])[:, None]
        depth[:, chosen], exempt = np.minimum(depth[:, chosen], index), exempt | chosen
    if (idle := (national.output > 0) & ~jobs.any(0) & ~exempt).any():
        raise InputError(
            f"{listed(counts['file'].unique())}: {listed(np.array(codes)[idle])} has output but no "
            "workers.\nAdd its rows, or list it under employment.by_population."
        )
    for source in sources:
        source.report(jobs)
    unlocated = jobs * (depth < len(zones.levels) - 1)
    ledger.record(f"Jobs spread by population at the level of {zones.finest}", unlocated)
    ledger.record(
        "Jobs assumed for zones that no source lists", jobs * (depth == _NOWHERE), warning=True
    )
    alone = counts.loc[counts["value"] > 0, "items"].unique()
    detail = np.max([source.detail(jobs.shape) for source in sources], axis=0)
    for index, level in enumerate(zones.levels[1:], 1):
        ledger.record(
            f"Within some broad sectors, each {level} has the industry mix of its "
            f"{zones.above(level)}",
            jobs * (depth >= index) * (detail >= 0) * (detail < index),
            warning=True,
        )
    if not _JOBS_A_HEAD[0] < jobs.sum() / people.sum() < _JOBS_A_HEAD[1]:
        ledger.state(
            f"There are {jobs.sum():,.0f} jobs for {people.sum():,.0f} people: check the `scale` "
            "of the employment and of the zones",
            warning=True,
        )
    parts = [_level(jobs, depth, counts, zones, level, codes) for level in zones.levels]
    return Employment(pd.concat(parts), ~np.isin(codes, alone))


class _Source:
    """One source's figures, in layers within which no two cover the same zone."""

    def __init__(self, rows: pd.DataFrame, zones: Zones, codes: list[str]) -> None:
        self.label = rows["file"].iloc[0]
        rows = rows.dropna(subset="value")
        self.ancestors = [zones.ancestors(level) for level in zones.levels]
        sets = {
            name: np.concatenate([zones.members[zone] for zone in name.split(JOIN)]).astype(int)
            for name in rows["zones"].unique()
        }
        reached = np.zeros(len(self.ancestors[-1]), int)
        owners: list[Array] = []
        layer, number, self.depth = {}, {}, np.zeros(len(sets) + 1, int)
        for index, name in enumerate(sorted(sets, key=lambda name: (len(sets[name]), name))):
            leaves = sets[name]
            layer[name], number[name] = reached[leaves].max(), index
            if layer[name] == len(owners):
                owners.append(np.full(len(reached), len(sets)))
            reached[leaves], owners[layer[name]][leaves] = layer[name] + 1, index
            ends = leaves.min(), leaves.max()
            self.depth[index] = (
                sum(above[ends[0]] == above[ends[1]] for above in self.ancestors) - 1
            )
        rows = rows.assign(layer=rows["zones"].map(layer), number=rows["zones"].map(number))
        self.figures = []
        for (level, items), part in rows.groupby(["layer", "items"]):
            target = np.full(len(sets) + 1, np.nan)
            target[part["number"].to_numpy()] = part["value"]
            columns = [codes.index(code) for code in items.split(JOIN)]
            self.figures.append((level, columns, owners[level], target))
        self.figures.sort(key=lambda figure: (figure[0], len(figure[1])))

    def impose(self, jobs: Array, depth: Array, prior: Array) -> None:
        """Finer figures first; a coarser one then governs only the cells that they left open."""
        settled = np.zeros(jobs.shape, bool)
        for _, columns, owner, target in self.figures:
            covered = ~np.isnan(target[owner])[:, None]
            block, open_ = jobs[:, columns], covered & ~settled[:, columns]

            def summed(cells: Array, owner: Array = owner, size: int = len(target)) -> Array:
                return np.bincount(owner, cells.sum(1), size)[owner][:, None]

            rest = np.maximum(np.nan_to_num(target[owner])[:, None] - summed(block * ~open_), 0)
            seed = np.where(summed(block * open_) > 0, block, prior[:, columns]) * open_
            fitted = np.where(open_, seed * ratio(rest, summed(seed)), block)
            # Zones that no source has reached yet get the same jobs per head as these.
            unseen = (depth[:, columns] == _NOWHERE) & ~covered
            per_head = ratio((fitted * covered).sum(), (prior[:, columns] * covered).sum())
            jobs[:, columns] = np.where(
                unseen & (per_head > 0), prior[:, columns] * per_head, fitted
            )
            settled[:, columns] |= covered
            reach = np.where(covered, self.depth[owner][:, None], _NOWHERE)
            depth[:, columns] = np.maximum(depth[:, columns], reach)

    def detail(self, shape: tuple[int, ...]) -> Array:
        """By zone and industry: the finest depth at which the industry has a figure of its own."""
        finest = np.full(shape, _NOWHERE)
        for _, columns, owner, target in self.figures:
            if len(columns) == 1:
                reach = np.where(np.isnan(target), _NOWHERE, self.depth)[owner][:, None]
                finest[:, columns] = np.maximum(finest[:, columns], reach)
        return finest

    def report(self, jobs: Array) -> None:
        gaps = [
            np.nan_to_num(np.bincount(owner, jobs[:, columns].sum(1), len(target)) - target)
            for _, columns, owner, target in self.figures
        ]
        ledger.record(
            f"{self.label}: jobs that differ from it, to meet other figures",
            np.concatenate([np.zeros(0), *gaps]).round(6),
        )


def _level(
    jobs: Array, depth: Array, counts: pd.DataFrame, zones: Zones, level: str, codes: list[str]
) -> pd.DataFrame:
    located = zones.add_up((depth >= zones.levels.index(level)).astype(int), level) > 0
    frame = to_frame(
        {"level": [level], "zone": zones.codes(level), "industry": codes},
        employment=zones.add_up(jobs, level),
        located=located,
    )
    latest = counts.sort_values("series").drop_duplicates(["zones", "items"], keep="last")
    keys = {"left_on": ["zone", "industry"], "right_on": ["zones", "items"]}
    counted = frame.merge(latest, how="left", **keys)["value"]
    observed = np.isclose(frame["employment"], counted, rtol=1e-9, atol=1e-6)
    how = np.where(frame.pop("located"), np.where(observed, "observed", "fitted"), "population")
    return frame.assign(how=pd.array(how, dtype="str"))


def product_table(national: National, broad: Array) -> pd.DataFrame:
    """A product is located by a broad sector if the industry that makes most of it is."""
    table = national.products.table.rename(columns={"code": "product"})
    broadly = broad[national.make.argmax(1)] & national.make.any(1)
    ledger.record("Products located only by their broad sector", broadly)
    return table[["product", "name", "kind", "physical"]].assign(broad_sector=broadly)
