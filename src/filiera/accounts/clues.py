"""Each place's own industries, from clues: firms, districts, the size of sites, and large plants.

Clues shape only the first guess of the jobs. The counts are met afterwards, so they always win.
"""

import json
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd

from filiera.accounts.observed import by_finest_zone
from filiera.balancing.ras import fit
from filiera.core.arrays import Array, ratio, shares
from filiera.core.classification import Classification, divisions
from filiera.core.files import resource
from filiera.core.names import leaves_of, parted
from filiera.core.zones import Zones

SECTIONS = "ABCDEFGHIJKLMNOPQRSTU"
_MOST_IN_PLANTS = 0.6  # of an industry's jobs; an assumption
_USUAL_FIRM = 4  # jobs, outside manufacturing; near Italy's mean
_MINING_POWER = 2  # an assumption, chosen on the regions of Britain and the provinces of Italy
_INLAND = 0.05  # the weight of fishing, shipping and shipyards away from the sea; an assumption
_HALF_IN_WELLS = 5  # so many listed oil and gas sites have half of the jobs; an assumption
_FEW_JOBS = 20  # added to a place's jobs, so that a hamlet with one workshop is no factory town


@dataclass(frozen=True)
class Strengths:
    """How much each clue counts. The keys are NACE sections for `firms`, and else divisions."""

    firms: dict[str, float]  # the power of a place's location quotient in firms
    district: float  # the power of 1 / the district's industries' share of their section
    site_size: float  # times the logarithms of the place's site size and of the industry's
    factory_town: float  # likewise, for the place's manufacturing jobs a resident
    plant_share: dict[str, float]  # of the jobs, in industries whose plants are nearly all listed
    plant_size: float  # in the others: a listed plant's jobs, over the root of the jobs a firm
    jobs_a_firm: dict[str, float]
    district_in_towns: float = 0.0  # more of `district`, by a town's manufacturing a resident


@cache
def fitted_strengths(with_firms: bool) -> Strengths:
    """Plants count for more where no firms are known."""
    stored = json.loads(resource("towns/clues.json").read_bytes())
    return Strengths(**stored["common"] | stored["with_firms" if with_firms else "without_firms"])


@dataclass(frozen=True)
class Clues:
    """Arrays are by finest zone and industry. A clue that the study lacks is None."""

    industries: Classification
    people: Array
    firms: Array | None = None  # in mean firms of the industry, in the area that holds the zone
    area: Array | None = None  # by zone: the number of that area, or -1
    districts: Array | None = None  # True for the industries that the place is known for
    site_size: Array | None = None  # by zone: the logarithm of its jobs a site, over the mean
    plants: Array | None = None  # in mean listed plants of the industry
    workplaces: Array | None = None  # each zone's share of all the industry's jobs
    coast: Array | None = None  # True in the zones on the sea, for the industries that need it
    section: Array = field(init=False)  # by industry

    def __post_init__(self) -> None:
        object.__setattr__(self, "section", sections_of(self.industries))

    @property
    def bear_on(self) -> Array:
        """By industry: whether any clue does."""
        given = (self.firms, self.districts, self.plants, self.workplaces, self.coast)
        return np.any([self.section == "C", *(a.any(0) for a in given if a is not None)], axis=0)

    def of_industries(self, by_division: dict[str, float], otherwise: float) -> Array:
        """A parameter for each industry: the geometric mean of those that its divisions have."""
        found = []
        for nace in self.industries.table["nace"]:
            own = [by_division.get(f"{division:02}") for division in divisions(nace)[0]]
            known = [value for value in own if value is not None]
            found.append(np.prod(known) ** (1 / len(known)) if known else otherwise)
        return np.array(found)


def sections_of(industries: Classification) -> Array:
    """Each industry's NACE section; empty if it has none, or several."""
    found = []
    for nace in industries.table["nace"]:
        own = divisions(nace)[0]
        found.append(next((s for s in SECTIONS if own and own <= divisions(s)[0]), ""))
    return np.array(found)


def _within(industries: Classification, *codes: str) -> Array:
    """By industry: whether it lies wholly in one of these NACE divisions or groups."""
    found = [at for some, part in map(industries.find, codes) if not part for at in some]
    return np.isin(np.arange(len(industries.codes)), found)


def with_clues(guess: Array, counted: Array, clues: Clues, strengths: Strengths) -> Array:
    """A better guess of the jobs by zone and industry, with the same national totals.

    `counted` is the first guess once it has met the counts: it gives the size of each industry
    and each place's manufacturing.
    """
    national = counted.sum(0)
    weights = np.exp(
        _pull_of_firms(clues, national, strengths)
        + _districts(clues, national) * strengths.district
        + _pull_of_large_sites(clues, counted, strengths)
    )
    spread = shares(guess * _within_sections(weights, guess, clues.section))
    spread = _moved_to_the_coast(spread, clues)
    if clues.firms is None:
        mining = clues.section == "B"
        spread[:, mining] = shares(spread[:, mining] * _pull_of_mines(clues, counted)[:, None])
    if clues.plants is not None:
        in_plants = _share_in_plants(clues, clues.plants.sum(0), national, strengths)
        spread = (1 - in_plants) * spread + in_plants * shares(clues.plants)
    if clues.workplaces is not None:
        rest = 1 - clues.workplaces.sum(0)
        placed = clues.workplaces + rest * shares(clues.people)[:, None]
        spread = np.where(clues.workplaces.any(0), placed, spread)
    return spread * guess.sum(0)


def _moved_to_the_coast(spread: Array, clues: Clues) -> Array:
    """An area whose firms are known keeps its share, since they tell of its lakes and rivers."""
    if clues.coast is None:
        return spread
    moved = spread * np.where(clues.coast | ~clues.coast.any(0), 1, _INLAND)
    area = np.zeros(len(spread)) if clues.area is None else clues.area
    before, after = (pd.DataFrame(x).groupby(area).transform("sum") for x in (spread, moved))
    return moved * ratio(before.to_numpy(), after.to_numpy())


def _pull_of_mines(clues: Clues, counted: Array) -> Array:
    """Mining is counted with power and water, which every place has. Where these are many times
    their usual share of the jobs, the excess is likely to be mines or wells."""
    share = ratio(counted[:, np.isin(clues.section, list("BDE"))].sum(1), counted.sum(1))
    return np.maximum(ratio(share, np.median(share), 1), 1) ** _MINING_POWER


def _share_in_plants(clues: Clues, plants: Array, national: Array, strengths: Strengths) -> Array:
    firm_size = clues.of_industries(strengths.jobs_a_firm, _USUAL_FIRM)
    by_number = ratio(plants * strengths.plant_size * np.sqrt(firm_size), national)
    share = clues.of_industries(strengths.plant_share, np.nan)
    # A long list of oil and gas sites is the whole industry; a short one leaves out small wells.
    share = np.where(_within(clues.industries, "06"), plants / (plants + _HALF_IN_WELLS), share)
    return np.where(np.isnan(share), np.minimum(by_number, _MOST_IN_PLANTS), share) * (plants > 0)


def _by_section(values: Array, section: Array) -> Array:
    """For each industry, on the last axis, the sum over its section."""
    same = (section[:, None] == section) & (section != "") | np.eye(len(section), dtype=bool)
    return values @ same


def _within_sections(weights: Array, guess: Array, section: Array) -> Array:
    """These clues tell a place's mix of industries in a section, and not the section's size."""
    return weights * ratio(_by_section(guess, section), _by_section(guess * weights, section), 1)


def _pull_of_firms(clues: Clues, national: Array, strengths: Strengths) -> Array:
    if clues.firms is None or clues.area is None:
        return np.zeros((len(clues.people), len(national)))
    areas, first = np.unique(clues.area, return_index=True)
    all_firms = clues.firms[first[areas >= 0]].sum(0)
    jobs_a_firm = ratio(national, all_firms)
    share_of_section = ratio(
        _by_section(clues.firms * jobs_a_firm, clues.section),
        _by_section(all_firms * jobs_a_firm, clues.section),
    )
    # One firm more on each side, since a place with none may still have a branch.
    quotient = (clues.firms + 1) / (share_of_section * all_firms + 1)
    return np.log(quotient) * [strengths.firms.get(letter, 0) for letter in clues.section]


def _districts(clues: Clues, national: Array) -> Array | float:
    """The smaller its industries are in the country, the more a district stands out."""
    if clues.districts is None:
        return 0.0
    own = _by_section(clues.districts * national, clues.section)
    rarity = np.log(ratio(_by_section(national, clues.section), own, 1))
    return rarity * clues.districts


def _pull_of_large_sites(clues: Clues, counted: Array, strengths: Strengths) -> Array:
    """A factory town's jobs are in cars or chemicals rather than in joinery."""
    firm_size = np.log(clues.of_industries(strengths.jobs_a_firm, 1)) * (clues.section == "C")
    if clues.site_size is not None:
        return strengths.site_size * np.outer(clues.site_size, firm_size)
    return strengths.factory_town * np.outer(_manufacturing_a_resident(clues, counted), firm_size)


def _manufacturing_a_resident(clues: Clues, jobs: Array) -> Array:
    """By zone: the logarithm of its jobs over those that it would have at the nation's rate."""
    own = jobs[:, clues.section == "C"].sum(1)
    return np.log((own + _FEW_JOBS) / (shares(clues.people) * own.sum() + _FEW_JOBS))


def weights_in_towns(jobs: Array, clues: Clues, strengths: Strengths) -> Array:
    """By zone and industry. A district's industry lies above all in its factory towns."""
    core = np.maximum(_manufacturing_a_resident(clues, jobs), 0)[:, None]
    pull = strengths.district_in_towns * core * _districts(clues, jobs.sum(0))
    return np.broadcast_to(np.exp(pull), jobs.shape)


def sharpened_in_towns(jobs: Array, parents: Array, clues: Clues, strengths: Strengths) -> Array:
    """Each town keeps its jobs in manufacturing, and each parent zone those of every industry."""
    sharper, weights = jobs.copy(), weights_in_towns(jobs, clues, strengths)
    for parent in np.unique(parents):
        cells = np.ix_(parents == parent, clues.section == "C")
        if (weights[cells] != 1).any():
            block = jobs[cells]
            sharper[cells] = fit(block * weights[cells], block.sum(1), block.sum(0))
    return sharper


def clues_of(figures: pd.DataFrame, zones: Zones, industries: Classification) -> Clues:
    """From the table `work/clues`."""
    given = {str(name): rows for name, rows in figures.groupby("series")}
    found: dict[str, Array] = {}
    if "firms" in given:
        found["area"] = _areas(given["firms"], zones)
        found["firms"] = _of_each_area(given["firms"], found["area"], industries)
    if "districts" in given:
        found["districts"] = _shared_out(given["districts"], zones, industries) > 0
    if "sites" in given:
        jobs, sites = (by_finest_zone(given[s], zones, zones.people)[0] for s in ("jobs", "sites"))
        mean = ratio(jobs.sum(), sites.sum(), 1)
        found["site_size"] = np.log((jobs + mean) / (sites + 1) / mean)
    for series in given.keys() & {"plants", "workplaces"}:
        found[series] = _shared_out(given[series], zones, industries)
    if "coast" in given:
        leaves = np.concatenate([leaves_of(names, zones) for names in given["coast"]["zones"]])
        on_the_sea = np.isin(np.arange(len(zones.people)), leaves)
        found["coast"] = np.outer(on_the_sea, _within(industries, "03", "30.1", "50"))
    return Clues(industries, zones.people, **found)


def _areas(rows: pd.DataFrame, zones: Zones) -> Array:
    """For each finest zone, the smallest of the rows' places that holds it, by order of name."""
    places = [leaves_of(names, zones) for names in sorted(rows["zones"].unique())]
    area = np.full(len(zones.people), -1)
    for number in sorted(range(len(places)), key=lambda number: -len(places[number])):
        area[places[number]] = number
    return area


def _of_each_area(rows: pd.DataFrame, area: Array, industries: Classification) -> Array:
    table = rows.pivot(index="zones", columns="items", values="value").sort_index()
    values = table.reindex(columns=industries.codes).fillna(0).to_numpy()
    return values[area] * (area >= 0)[:, None]


def _shared_out(rows: pd.DataFrame, zones: Zones, industries: Classification) -> Array:
    """A figure for several zones goes by their people. It counts for each of its industries."""
    values = np.zeros((len(zones.people), len(industries.codes)))
    for names, items, value in rows[["zones", "items", "value"]].to_numpy():
        leaves = leaves_of(names, zones)
        columns = [industries.codes.index(code) for code in parted(items)]
        values[np.ix_(leaves, np.array(columns))] += value * shares(zones.people[leaves])[:, None]
    return values
