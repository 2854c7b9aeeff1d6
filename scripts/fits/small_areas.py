"""The fit and the score of the small-area model. Each area counts equally."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from filiera.accounts.small_area import Indicators, by_section
from filiera.balancing.ras import fit
from filiera.core.arrays import Array, ratio, shares, wape

_RIDGE = 0.003  # draws the powers towards 0, where jobs follow a zone's size


@dataclass(frozen=True)
class Area:
    indicators: Indicators
    parents: Array  # by zone: the zone above, whose totals are known
    counts: pd.DataFrame  # true jobs, zones by sections
    partial: tuple[str, ...] = ()  # sections counted only in part: scored, but not learnt from

    @property
    def complete(self) -> list[str]:
        return [section for section in self.counts if section not in self.partial]

    def lacking(self, names: Sequence[str]) -> "Area":
        return replace(self, indicators=replace(self.indicators, **dict.fromkeys(names)))  # type: ignore[arg-type]

    def spread(self, section: str, weights: Array) -> Array:
        """Each parent's true total, shared by the weights."""
        group = pd.factorize(self.parents)[0]
        totals = np.bincount(group, self.counts[section])
        return weights * ratio(totals, np.bincount(group, weights))[group]


def _powers(areas: Sequence[Area], section: str, names: list[str]) -> Array:
    """Poisson regression with an effect for each parent. A trait that an area lacks is even."""
    samples = []
    for area in (area for area in areas if section in area.complete):
        traits, even = area.indicators.traits(), np.zeros(len(area.counts))
        samples.append((area, np.column_stack([traits.get(name, even) for name in names])))

    def misfit(powers: Array) -> tuple[float, Array]:
        loss, slope = float(_RIDGE * powers @ powers), 2 * _RIDGE * powers
        for area, traits in samples:
            true = area.counts[section].to_numpy()
            expected = area.spread(section, area.indicators.size * np.exp(traits @ powers))
            loss -= shares(true) @ np.log(expected + 1e-12) / len(samples)
            slope = slope + (expected - true) @ traits / true.sum() / len(samples)
        return loss, slope

    return minimize(misfit, np.zeros(len(names)), jac=True, tol=1e-9).x


def _omissions() -> Iterator[list[str]]:
    """Every set of indicators that a study may lack."""
    of_work: list[list[str]] = [[], ["inbound"], ["inbound", "workers"]]
    for work, area, beds in product(of_work, (0, 1), (0, 1)):
        yield [*work, *["area_km2"] * area, *["beds"] * beds]


def refit(areas: Sequence[Area]) -> pd.DataFrame:
    sections = sorted({section for area in areas for section in area.complete})
    parts = []
    for lacking in _omissions():
        cut = [area.lacking(lacking) for area in areas]
        names = list(dict.fromkeys(name for area in cut for name in area.indicators.traits()))
        powers = [_powers(cut, section, names) for section in sections]
        parts.append(pd.DataFrame(powers, pd.Index(sections, name="section"), names))
    return pd.concat(parts)


def _with_town_totals(area: Area, estimate: Array) -> Array:
    met, totals = estimate.copy(), area.indicators.size
    for parent in np.unique(area.parents):
        inside = area.parents == parent
        sections = estimate[inside].sum(0)
        met[inside] = fit(estimate[inside], shares(totals[inside]) * sections.sum(), sections)
    return met


def estimates(area: Area, powers: pd.DataFrame) -> dict[str, Array]:
    """By method. An area with no commuters has counted jobs, so its zones' totals are met too."""
    known, sections = area.indicators, by_section(area.indicators, powers)
    weights = {
        "population": dict.fromkeys(area.counts, known.people),
        "people who work there": dict.fromkeys(area.counts, known.size),
        "the model": {section: sections.get(section, known.size) for section in area.counts},
    }
    found = {
        method: np.column_stack([area.spread(*pair) for pair in by_zone.items()])
        for method, by_zone in weights.items()
    }
    if known.inbound is None:
        found["the model"] = _with_town_totals(area, found["the model"])
    return found


def scores(areas: Mapping[str, Area], without: Mapping[str, str]) -> pd.DataFrame:
    """WAPE in per cent, each area left out of the fit. `without` scores it again less one zone."""
    rows = {}
    for name, area in areas.items():
        powers = refit([other for key, other in areas.items() if key != name])
        found, true = estimates(area, powers), area.counts.to_numpy()
        rows[name] = {method: wape(jobs, true) for method, jobs in found.items()}
        if name in without:
            rest = area.counts.index != without[name]
            rows[f"{name} without {without[name]}"] = {
                method: wape(jobs[rest], true[rest]) for method, jobs in found.items()
            }
    return 100 * pd.DataFrame(rows)
