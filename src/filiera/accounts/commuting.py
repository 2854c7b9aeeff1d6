"""Where each zone's workers live: a given matrix, or gravity where there is none."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.sparse import coo_array, diags_array
from scipy.spatial import KDTree

from filiera.accounts.given_commuters import GivenCommuters
from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.files import resource
from filiera.core.zones import Zones
from filiera.places.geography import EARTH_KM, Geography, on_sphere
from filiera_schemas.study.table import Table

_NEIGHBOURS = 30  # the workplaces within reach of a home: this many of the nearest,
_CENTRES = 8  # and this many of the nearest that are among the largest
_LARGEST = 0.04
_ROUNDS = 30
_NEGLIGIBLE = 1e-5  # of a workplace's jobs
_MOST_JOBS_HELD = 0.8  # for each resident; an assumption


@dataclass(frozen=True)
class Gravity:
    """A home's appeal to a workplace is its people times km ** -decay. From another zone it is
    also times exp(-km / reach_km): a power alone sends people on daily trips of 100 km."""

    decay: float
    reach_km: float
    own_zone: float  # the logarithm of the further appeal of living where one works
    crowding: float  # from 0 to 1: how firmly every zone sends the same share of its people


@cache
def fitted_gravity() -> Gravity:
    stored = json.loads(resource("towns/commuting.json").read_text(encoding="utf-8"))
    return Gravity(**stored["parameters"])


@dataclass(frozen=True)
class Trips:
    """The pairs of zones between which people may commute, by position."""

    home: Array
    work: Array
    km: Array

    @classmethod
    def within_reach(cls, zones: pd.DataFrame, jobs: Array) -> "Trips":
        """Straight lines over land. `zones` are those of one level."""
        points, count = on_sphere(zones), len(zones)
        everyone = np.arange(count)
        centres = np.argsort(-jobs, kind="stable")[: int(np.ceil(_LARGEST * count))]
        near = _nearest(points, everyone, _NEIGHBOURS)
        reached = np.column_stack([everyone, near, _nearest(points, centres, _CENTRES)])
        onward = everyone[:, None] * count + reached
        home, work = np.divmod(np.union1d(onward, near * count + everyone[:, None]), count)
        island = pd.factorize(zones["island"])[0]
        home, work = (end[island[home] == island[work]] for end in (home, work))
        km = EARTH_KM * np.linalg.norm(points[home] - points[work], axis=1)
        own_km = Geography(zones, zones.iloc[:0], detour=1).own_km
        return cls(home, work, np.maximum(km, own_km[home]))


def _nearest(points: Array, among: Array, count: int) -> Array:
    ranks = list(range(1, min(count, len(among)) + 1))
    return among[KDTree(points[among]).query(points, k=ranks)[1]]


def gravity_flows(trips: Trips, people: Array, jobs: Array, gravity: Gravity) -> coo_array:
    """Homes by workplaces. Every job is filled; homes that are much in demand give less."""
    liking = np.where(trips.home == trips.work, gravity.own_zone, -trips.km / gravity.reach_km)
    closeness = trips.km**-gravity.decay * np.exp(liking)
    kernel = coo_array((closeness, (trips.home, trips.work)), shape=(len(jobs),) * 2).tocsr()
    available = people
    for _ in range(_ROUNDS):
        sought = kernel @ ratio(jobs, kernel.T @ available)
        available = people * ratio(1, sought, 1) ** gravity.crowding
    filled = ratio(jobs, kernel.T @ available)
    workers = available[trips.home] * closeness * filled[trips.work]
    return coo_array((workers, (trips.home, trips.work)), shape=kernel.shape)


def commuting(
    zones: Zones, jobs: Array, given: pd.DataFrame, gravity: Gravity, source: Table | None = None
) -> pd.DataFrame:
    """`given` has the origin, destination and workers that were read from `source`, or no rows."""

    @cache
    def by_gravity() -> coo_array:
        trips = Trips.within_reach(zones.at(zones.finest), jobs)
        return gravity_flows(trips, zones.people, jobs, gravity)

    codes = zones.codes(zones.finest)
    table = GivenCommuters.of(given, zones, jobs, source.label if source else "The commuters")
    is_doubted = table.at_work.any() and not (source and source.confirmed)
    if is_doubted:
        table.check(by_gravity)
    stayers = table.stayers()
    home, work = (np.append(end, np.flatnonzero(stayers)) for end in table.flows.coords)
    workers = np.append(table.flows.data, stayers[stayers > 0])
    counted = table.at_work + stayers
    lacking = (counted == 0) & (jobs > 0)
    scaled = (jobs - counted)[~lacking].round(6)
    ledger.record("Commuters scaled to their workplace's jobs", scaled)
    if lacking.any():
        ledger.record("Jobs whose workers' homes are estimated by gravity", jobs * lacking)
        flows = by_gravity()
        kept = lacking[flows.col] & (flows.data > _NEGLIGIBLE * jobs[flows.col])
        home, work = np.append(home, flows.row[kept]), np.append(work, flows.col[kept])
        workers = np.append(workers, flows.data[kept])
    workers = workers * ratio(jobs, np.bincount(work, workers, len(jobs)))[work]
    cells = coo_array((workers, (home, work)), shape=(len(jobs),) * 2)
    if is_doubted:
        cells = _within_residents(cells, zones.people, by_gravity)
    cells.sum_duplicates()
    cells.eliminate_zeros()
    labels = pd.array(codes, dtype="str")
    ends = {"origin": labels.take(cells.row), "destination": labels.take(cells.col)}
    return pd.DataFrame(ends | {"workers": cells.data})


def _within_residents(
    cells: coo_array, people: Array, by_gravity: Callable[[], coo_array]
) -> coo_array:
    """An old matrix would staff a village's new warehouse with more people than live there.
    The excess comes from the other zones within the workplace's reach, if it has any."""
    most, full, moved = _MOST_JOBS_HELD * people, np.zeros(len(people), bool), np.zeros(len(people))
    while (over := (cells.sum(1) > most) & ~full).any():
        full |= over
        others = diags_array(1.0 * ~full) @ by_gravity()
        too_many = over * (1 - ratio(most, cells.sum(1)))
        excess = diags_array(too_many) @ cells @ diags_array(1.0 * (others.sum(0) > 0))
        cells = (cells - excess + others @ diags_array(ratio(excess.sum(0), others.sum(0)))).tocoo()
        moved += excess.sum(1)
    ledger.record(
        f"Jobs beyond {_MOST_JOBS_HELD} for each resident, given to people of nearby zones", moved
    )
    return cells
