"""Places, distances and amounts that are well formed, but can hardly be meant."""

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer, parted
from filiera.core.zones import Zones
from filiera.reading.rows import Rows
from filiera_schemas.study.table import Table

KM_A_DEGREE = 111.2
_UNIT_ERROR = 200  # no zone is this much richer or poorer than most; an assumption
_FEWEST_RESIDENTS = 500  # in a place with fewer, one plant may outweigh them all
CONFIRM = "or, if that is right, give the table `confirmed: true`."


def haversine_km(lon: Array, lat: Array, to_lon: Array, to_lat: Array) -> Array:
    """Along the great circle."""
    across, up = np.radians(to_lon - lon), np.radians(to_lat - lat)
    width = np.cos(np.radians(lat)) * np.cos(np.radians(to_lat))
    haversine = np.sin(up / 2) ** 2 + width * np.sin(across / 2) ** 2
    return 2 * KM_A_DEGREE * np.degrees(np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def check_distances(rows: Rows, pairs: pd.DataFrame, zones: Zones) -> None:
    """Against the straight line, allowing for detours and for the zones' own size. The margins
    are assumptions."""
    listing = zones.table.set_index("zone").assign(radius=_radii(zones))
    start, end = (listing.loc[pairs[side]] for side in ("origin", "destination"))
    straight = haversine_km(
        *(at[axis].to_numpy() for at in (start, end) for axis in ("lon", "lat"))
    )
    slack, km = start["radius"].to_numpy() + end["radius"].to_numpy(), pairs["km"].to_numpy()
    if rows.table.confirmed:
        return
    rows = rows.beside(straight=pd.Series(straight).map("{:,.0f}".format))
    problem = (
        '{km} km from "{origin}" to "{destination}" is far from the straight line, {straight}.'
    )
    rows.refuse(
        km > 10 * (straight + slack) + 5000,
        problem,
        f'Give kilometres. If it stands for "no route", remove the row; {CONFIRM}',
    )
    doubtful = (km > 4 * (straight + slack) + 100) | (km < 0.7 * (straight - slack))
    rows.refuse(doubtful, problem, f"Correct it {CONFIRM}")


def _radii(zones: Zones) -> pd.Series:
    """From each zone's centre to its farthest part, or else across its area."""
    leaves, parts = zones.at(zones.finest), []
    for level in zones.levels:
        listing, above = zones.at(level), zones.ancestors(level)
        centres = (listing[axis].to_numpy()[above] for axis in ("lon", "lat"))
        reach = haversine_km(leaves["lon"].to_numpy(), leaves["lat"].to_numpy(), *centres)
        farthest = pd.Series(reach).groupby(above).max().to_numpy()
        across = np.sqrt(listing["area_km2"].fillna(0).to_numpy() / np.pi)
        parts.append(pd.Series(np.maximum(farthest, across), listing["zone"]))
    return pd.concat(parts)


def check_neighbours(zones: Zones, label: str, can_confirm: bool) -> None:
    """Refuse a zone that lies far from the others of its parent: very far, or less so if a lost
    sign or a swap would bring it among them. A caller in Python cannot confirm an overseas zone,
    and is only warned of it."""
    leaves = zones.at(zones.finest)
    lon, lat, group = leaves["lon"].to_numpy(), leaves["lat"].to_numpy(), _neighbourhoods(zones)
    middle = [leaves[axis].groupby(group).transform("median").to_numpy() for axis in ("lon", "lat")]
    away = haversine_km(lon, lat, *middle)
    usual = pd.Series(away).groupby(group).transform("median").to_numpy() + 10
    mistypings = ((-lon, lat), (lon, -lat), (lat, lon))
    away_if_mended = np.min([haversine_km(*point, *middle) for point in mistypings], axis=0)
    island = leaves["island"] != leaves["island"].groupby(group).transform(lambda s: s.mode()[0])
    remote = (away > 15 * usual) & (away > 500) & ~island.to_numpy()
    mistyped = (away > 4 * usual) & (away_if_mended < away / 3)
    if (stray := remote | mistyped).any():
        names = (f"{zone} ({km:,.0f} km)" for zone, km in zip(leaves["zone"][stray], away[stray]))
        problem = f"{label}: {listed(names)} lies far from the zones around it in the list."
        cure = "Check the signs and the order of lon and lat"
        if mistyped.any() or can_confirm:
            raise InputError(f"{problem}\n{cure}{f' {CONFIRM}' if can_confirm else '.'}")
        ledger.state(f"{problem} {cure}.", warning=True)


def _neighbourhoods(zones: Zones) -> Array:
    """For each finest zone, a number for the smallest ancestor that has three or more of them.

    Where there is none, all such zones count as neighbours.
    """
    group, used = np.zeros(len(zones.at(zones.finest)), int), 1
    for level in zones.levels[:-1]:
        above = zones.ancestors(level)
        group = np.where(np.bincount(above)[above] >= 3, used + above, group)
        used += len(zones.at(level))
    return group


def check_jobs(
    counts: pd.DataFrame, source: Table, places: Gazetteer, industries: Classification
) -> None:
    """The source that sets the number of jobs, if it has every industry, against the people of
    its zones."""
    counts = counts.dropna(subset="value")
    if {code for items in counts["items"].unique() for code in parted(items)} != {
        *industries.codes
    }:
        return
    leaves = places.leaves(zone for names in counts["zones"].unique() for zone in parted(names))
    jobs, people = counts["value"].sum(), places.zones.people[leaves].sum()
    if not source.confirmed and jobs and not people / 200 < jobs < 20 * people:
        raise InputError(
            f"{source.label} counts {jobs:,.0f} jobs among {people:,.0f} residents.\nIf either is "
            f"in thousands, give its table `scale: 1000` {CONFIRM}"
        )


def _residents(rows: Rows, places: Gazetteer) -> Array:
    people = places.zones.people
    return np.array([people[places.leaves(zones)].sum() for zones in rows.zones("zone", places)])


def check_per_head(rows: Rows, field: str, places: Gazetteer) -> None:
    """Refuse a row that is in another unit than the rest, as its amount per resident shows."""
    people = _residents(rows, places)
    per_head = ratio(rows.numbers(field), people)
    judged = (per_head > 0) & (people >= _FEWEST_RESIDENTS)
    if judged.any():
        usual = np.quantile(per_head[judged], 0.5, method="higher")
        rows.refuse(
            judged & ((per_head > _UNIT_ERROR * usual) | (per_head < usual / _UNIT_ERROR)),
            f'{field} {{{field}}} of "{{zone}}" differs over {_UNIT_ERROR}-fold, per resident, '
            "from the other zones'.",
            f"Give all rows in one unit {CONFIRM}",
        )


def check_amounts(rows: Rows, field: str, places: Gazetteer) -> None:
    """Refuse figures per head, which unlike amounts do not grow with the size of a zone."""
    people, values = _residents(rows, places), rows.numbers(field)
    judged = (people > 0) & (values > 0)
    size, amount = np.log(people[judged]), np.log(values[judged])
    if judged.sum() >= 10 and size.std() > 0.5:
        rows.refuse(
            judged & (np.polyfit(size, amount, 1)[0] < 0.3),
            f'{field} {{{field}}} of "{{zone}}" looks like a figure per head, as larger zones have '
            "no more.",
            f"Give each zone's whole amount {CONFIRM}",
        )
