"""The fit and the score of the clues to each place's industries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from filiera.accounts.clues import Clues, Strengths, weights_in_towns, with_clues
from filiera.core.arrays import Array, ratio, wape

HEAVY = ("17", "19", "20", "23", "24")  # the divisions whose plants are listed with their sizes
_MOST_POWER = 1.5  # mining's would be larger, on the strength of a few oil firms
_RIDGE = 0.003  # draws the parameters towards their first guess
# No count tells these, so they are assumptions: farms, forests and fishing follow their firms, and
# listed mines and power stations have a fifth of their industries' jobs.
_FIRMS = {"A": 1.0}
_PLANT_SHARE = dict.fromkeys(("05", "06", "07", "08", "09", "35"), 0.2)


@dataclass(frozen=True)
class Area:
    """Places whose jobs by division are known. Each zone's total in a section is given, and so is
    each parent's total in each division."""

    clues: Clues
    guess: Array  # zone, division: the zone's total in each section, with the nation's mix
    place: Array  # by zone: its row of `truth`, or -1
    parent: Array  # by place
    truth: Array  # place, division; NaN where withheld
    of_towns: bool = False  # the parents are the zones just above the finest

    def predicted(self, strengths: Strengths | None, section: str = "C") -> Array:
        prior = (
            with_clues(self.guess, self.guess, self.clues, strengths) if strengths else self.guess
        )
        if strengths and self.of_towns:
            prior = prior * weights_in_towns(self.guess, self.clues, strengths)
        cells = np.ix_(self.place >= 0, self.clues.section == section)
        place, truth = self.place[self.place >= 0], self.true(section)
        published = ~np.isnan(self.truth[:, self.clues.section == section])[place]
        jobs, size = prior[cells] * published, (self.guess[cells] * published).sum(1)
        size *= ratio(truth.sum(1), np.bincount(place, size))[place]
        parent = self.parent[place]
        for one in np.unique(parent):
            jobs[parent == one] = _balanced(
                jobs[parent == one], size[parent == one], truth[self.parent == one].sum(0)
            )
        return np.column_stack([np.bincount(place, column) for column in jobs.T])

    def true(self, section: str = "C") -> Array:
        return np.nan_to_num(self.truth[:, self.clues.section == section])

    def error(self, strengths: Strengths | None, section: str = "C") -> float:
        return 100 * wape(self.predicted(strengths, section), self.true(section))

    def only(self, section: str) -> "Area":
        """Without the other sections' divisions, which saves time."""
        kept, clues = self.clues.section == section, self.clues
        arrays = {name: getattr(clues, name) for name in ("firms", "districts", "plants")}
        cut = {name: array[:, kept] for name, array in arrays.items() if array is not None}
        industries = replace(clues.industries, table=clues.industries.table[kept])
        clues = replace(clues, industries=industries, workplaces=None, coast=None, **cut)
        return replace(self, clues=clues, guess=self.guess[:, kept], truth=self.truth[:, kept])


def _balanced(seed: Array, rows: Array, columns: Array) -> Array:
    """A fixed number of RAS rounds, so that the result is smooth in the parameters."""
    by_column = np.ones(len(columns))
    for _ in range(30):
        by_row = ratio(rows, seed @ by_column)
        by_column = ratio(columns, by_row @ seed)
    return seed * by_row[:, None] * by_column


def _strengths(values: Array, jobs_a_firm: dict[str, float]) -> Strengths:
    firms, district, site_size, factory_town, plant_size, *odds = values.tolist()
    heavy = {code: float(1 / (1 + np.exp(-value))) for code, value in zip(HEAVY, odds)}
    return Strengths(
        firms=_FIRMS | {"C": firms},
        district=district,
        site_size=site_size,
        factory_town=factory_town,
        plant_share=_PLANT_SHARE | heavy,
        plant_size=float(100 * np.exp(plant_size)),
        jobs_a_firm=jobs_a_firm,
    )


def _misfit(area: Area, strengths: Strengths, section: str, places: Array | slice) -> Array:
    """Differences of roots, which weigh counts as Poisson's errors do. Each area counts equally."""
    true = area.true(section)
    return (
        (area.predicted(strengths, section) ** 0.5 - true**0.5)[places] / true.sum() ** 0.5
    ).ravel()


def _least(misfit: Callable[[Array], Array], start: Array) -> Array:
    def with_ridge(values: Array) -> Array:
        return np.concatenate([misfit(values), _RIDGE * (values - start)])

    return least_squares(with_ridge, start, ftol=1e-4).x


def fit_manufacturing(
    areas: Sequence[Area], jobs_a_firm: dict[str, float], first_places: Array | None = None
) -> Strengths:
    """Of the first area, only `first_places` are learnt from."""
    areas = [area.only("C") for area in areas]
    places = [slice(None) if first_places is None else first_places, *[slice(None)] * len(areas)]

    def misfit(values: Array) -> Array:
        strengths = _strengths(values, jobs_a_firm)
        return np.concatenate([_misfit(a, strengths, "C", p) for a, p in zip(areas, places)])

    start = np.array([1, 0.4, 0.4, 0.4, 0, *[0] * len(HEAVY)], float)
    return _strengths(_least(misfit, start), jobs_a_firm)


def with_towns(strengths: Strengths, towns: Area, places: Array | slice = slice(None)) -> Strengths:
    """Adds what clues tell between the towns of one parent."""
    towns = towns.only("C")

    def of(values: Array) -> Strengths:
        return replace(strengths, district_in_towns=float(values[0]))

    return of(_least(lambda values: _misfit(towns, of(values), "C", places), np.zeros(1)))


def with_other_sections(strengths: Strengths, area: Area, sections: str) -> Strengths:
    """Adds the power of firms in each of these sections."""
    powers = {section: _power_of_firms(strengths, area, section) for section in sections}
    return replace(strengths, firms=strengths.firms | powers)


def _power_of_firms(strengths: Strengths, area: Area, section: str) -> float:
    area = area.only(section)

    def misfit(power: Array) -> Array:
        return _misfit(area, replace(strengths, firms={section: power[0]}), section, slice(None))

    return float(np.clip(_least(misfit, np.array([0.5]))[0], 0, _MOST_POWER))
