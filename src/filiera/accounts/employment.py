"""Employment from several sources, fitted into one table of zones by industries."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from filiera.accounts.clues import Clues, fitted_strengths, sharpened_in_towns, with_clues
from filiera.accounts.counts import NOWHERE, Source
from filiera.accounts.facts import impose_facts
from filiera.accounts.industry_sizes import usual_sizes
from filiera.accounts.small_area import Pattern
from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_frame
from filiera.core.errors import InputError, listed
from filiera.core.national import National
from filiera.core.zones import Zones

_NOTABLE = 0.001  # of all jobs
# Clues move jobs far, so a region's count of an industry undoes its towns' totals at first.
_PASSES_WITH_CLUES = 5
_TRACE = 1e-9  # of the first guess stays where clues leave nothing, so that a count there is met


@dataclass(frozen=True)
class Employment:
    table: pd.DataFrame  # level, zone, industry, employment, how
    broad: Array  # by industry: located only as part of a broader sector


def fit_employment(
    counts: pd.DataFrame,
    zones: Zones,
    national: National,
    by_population: dict[str, str],
    pattern: Pattern | None = None,
    sizes: Array | None = None,
    clues: Clues | None = None,
) -> Employment:
    """Start from the small-area `pattern`, or from population, and meet each source in turn.

    Within a broad sector, jobs go to its industries by their `sizes`, and by any `clues`.
    """
    codes = national.industries.codes
    pattern = pattern or Pattern(shares(zones.people)[:, None], np.zeros(len(codes), bool))
    sizes = usual_sizes(national) if sizes is None else sizes
    prior = pattern.shares * shares(sizes + 1e-12 * sizes.sum())
    stated = counts["series"] == "facts"
    sources = [Source(rows, zones, codes) for _, rows in counts[~stated].groupby("series")]
    jobs, depth = _meet(sources, prior)
    by_clues = np.zeros(len(codes), bool)
    if clues:
        first, by_clues = jobs, clues.bear_on
        strengths = fitted_strengths(clues.firms is not None)
        prior = np.maximum(with_clues(prior, first, clues, strengths), _TRACE * prior)
        jobs, depth = _meet(sources, prior, _PASSES_WITH_CLUES)
        if zones.levels[1:] and clues.districts is not None:
            parents = zones.ancestors(zones.above(zones.finest))
            jobs = sharpened_in_towns(jobs, parents, clues, strengths)
            for source in sources:  # a town's own counts win
                source.impose(jobs, depth, prior)
        ledger.record("Jobs moved by employment.clues", np.maximum(jobs - first, 0).round(6))
    exempt = _follow_population(jobs, depth, zones, national, by_population)
    modelled, by_clues = (pattern.modelled | by_clues) & ~exempt, by_clues & ~exempt
    if pattern.totals is not None:
        counted = np.any([source.counted_locally(jobs.shape) for source in sources], axis=0)
        jobs = _with_zones_totals(jobs, modelled & ~counted, pattern.totals, zones)
    impose_facts(counts[stated], jobs, depth, prior, zones, codes)
    if (idle := (national.output > 0) & ~jobs.any(0) & ~exempt).any():
        raise InputError(
            f"{listed(counts['file'].unique())}: {listed(np.array(codes)[idle])} has output but no "
            "workers.\nAdd its rows, or list it under employment.by_population."
        )
    detail = np.max([source.detail(jobs.shape) for source in sources], axis=0)
    _record_assumptions(jobs, depth, modelled, sources, zones)
    _record_borrowed_mix(jobs * ~by_clues, depth, detail, zones)
    # A figure that clues took from a broader sector's count is modelled, and no count.
    if stated.any():
        detail = np.maximum(detail, Source(counts[stated], zones, codes).detail(jobs.shape))
    depth = np.where(by_clues, np.minimum(depth, detail), depth)
    parts = [
        _table_of_level(jobs, depth, modelled, counts, zones, level, codes)
        for level in zones.levels
    ]
    alone = counts.loc[(counts["value"] > 0) & ~stated, "items"].unique()
    return Employment(pd.concat(parts), ~np.isin(codes, alone))


def _meet(sources: list[Source], prior: Array, passes: int = 1) -> tuple[Array, Array]:
    """The jobs, and the depth to which each is counted."""
    jobs, depth = prior.copy(), np.full(prior.shape, NOWHERE)
    for source in sources * passes:
        source.impose(jobs, depth, prior)
    jobs[:, (depth == NOWHERE).all(0)] = 0
    return jobs, depth


def _follow_population(
    jobs: Array, depth: Array, zones: Zones, national: National, by_population: dict[str, str]
) -> Array:
    """Changes `jobs` and `depth`, and gives the industries concerned."""
    people, exempt = zones.people, np.zeros(jobs.shape[1], bool)
    for label, level in by_population.items():
        chosen = national.industries.select([label])
        index = -1 if level == "nation" else zones.levels.index(level)
        group = np.zeros(len(people), int) if index < 0 else zones.ancestors(level)
        totals = pd.DataFrame(jobs[:, chosen]).groupby(group).transform("sum").to_numpy()
        jobs[:, chosen] = totals * ratio(people, np.bincount(group, people)[group])[:, None]
        depth[:, chosen], exempt = np.minimum(depth[:, chosen], index), exempt | chosen
    return exempt


def _with_zones_totals(jobs: Array, free: Array, totals: Array, zones: Zones) -> Array:
    """Move the `free` cells until each finest zone has its share of the jobs of the zone above."""
    met, wanted = jobs.copy(), np.zeros(len(jobs))
    above = zones.codes(zones.above(zones.finest)) if zones.levels[1:] else []
    for inside in (zones.members[code] for code in above):
        cells, fixed = jobs[inside] * free[inside], jobs[inside] * ~free[inside]
        wanted[inside] = shares(totals[inside]) * jobs[inside].sum()
        rest = np.maximum(wanted[inside] - fixed.sum(1), 0) * cells.any(1)
        try:
            met[inside] = fixed + fit(cells, shares(rest) * cells.sum(), cells.sum(0))
        except InputError:  # the counts leave no room; the warning below has the size
            continue
    ledger.record(
        "employment.small_area.jobs: totals missed, to meet the counts by industry",
        (met.sum(1) - wanted).round(3) * bool(above),
        warning=True,
    )
    return met


def _record_assumptions(
    jobs: Array, depth: Array, modelled: Array, sources: list[Source], zones: Zones
) -> None:
    for source in sources:
        ledger.record(
            f"{source.label}: jobs that differ from it, to meet other figures", source.gaps(jobs)
        )
    unlocated = jobs * (depth < len(zones.levels) - 1)
    for means, chosen in (("population", ~modelled), ("the small-area model", modelled)):
        ledger.record(f"Jobs spread by {means} at the level of {zones.finest}", unlocated * chosen)
    ledger.record(
        "Jobs assumed for zones that no source lists", jobs * (depth == NOWHERE), warning=True
    )


def _record_borrowed_mix(jobs: Array, depth: Array, detail: Array, zones: Zones) -> None:
    for index, level in enumerate(zones.levels[1:], 1):
        mixed = jobs * (depth >= index) * (detail >= 0) * (detail < index)
        ledger.record(
            f"Within some broad sectors, each {level} has the industry mix of its "
            f"{zones.above(level)}",
            mixed,
            warning=bool(mixed.sum() > _NOTABLE * jobs.sum()),
        )


def _table_of_level(
    jobs: Array,
    depth: Array,
    modelled: Array,
    counts: pd.DataFrame,
    zones: Zones,
    level: str,
    codes: list[str],
) -> pd.DataFrame:
    located = zones.add_up((depth >= zones.levels.index(level)).astype(int), level) > 0
    frame = to_frame(
        {"level": [level], "zone": zones.codes(level), "industry": codes},
        employment=zones.add_up(jobs, level),
        located=located,
        modelled=modelled,
    )
    latest = counts.sort_values("series").drop_duplicates(["zones", "items"], keep="last")
    keys = {"left_on": ["zone", "industry"], "right_on": ["zones", "items"]}
    counted = frame.merge(latest, how="left", **keys)["value"]
    observed = np.isclose(frame["employment"], counted, rtol=1e-9, atol=1e-6)
    located, by_model = frame.pop("located"), frame.pop("modelled")
    how = np.select(
        [located & observed, located, by_model], ["observed", "fitted", "modelled"], "population"
    )
    return frame.assign(how=pd.array(how, dtype="str"))


def product_table(national: National, broad: Array) -> pd.DataFrame:
    """A product is located by a broad sector if the industry that makes most of it is."""
    table = national.products.table.rename(columns={"code": "product"})
    broadly = broad[national.make.argmax(1)] & national.make.any(1)
    ledger.record("Products located only by their broad sector", broadly)
    return table[["product", "name", "kind", "physical"]].assign(broad_sector=broadly)
