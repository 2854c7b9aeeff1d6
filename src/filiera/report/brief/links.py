"""The change on each road and railway: as a map, and as tables by road number."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from filiera.core.words import joined
from filiera.places.geography import EARTH_KM, on_sphere
from filiera.places.link_positions import POSITIONS, positions_of
from filiera.report.brief.parts import Link, LinkMap, Table, column
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import WITHOUT, number

LORRIES, TONNES = "lorries a day", "thousand tonnes a year"
_LEAST = 0.05  # in either unit: a smaller change is none
_LEAST_SHARE = 0.01  # of the largest change; a thinner line cannot be told from the others
_MOST_MAPPED = 5000  # stretches, about
_WIDEST_GAP_KM = 60  # between two stretches of one road; an assumption
_LISTED = 10  # roads that gain, and as many that lose
_IN_PASSING = 5  # in a document on something else than transport
_NAMED = 3  # in a sentence


def road_name(name: str, number: str = "") -> str:
    """A link's name is that of the two places that it joins, or of the one that it lies near."""
    if name.startswith("new: "):
        return f"{road_name(name.removeprefix('new: '))} (new)"
    if name.startswith("beside: "):
        return f"{road_name(name.removeprefix('beside: '))} (side road)"
    if name.startswith("access: "):
        return f"Access to the new link at {name.removeprefix('access: ')}"
    if " - " in name:
        return f"{number} {name.replace(' - ', ' – ', 1)}".lstrip()
    return f"{number} around {name}" if number else f"Around {name}"


def road_numbers(links: pd.DataFrame) -> pd.Series:
    return links.get("road", pd.Series("", links.index)).fillna("")


def both_ways(links: pd.DataFrame) -> pd.DataFrame:
    """One row for each stretch, under its name for readers. `label` is its name in the model."""
    nodes = np.sort(links[["origin", "destination"]].to_numpy(str), axis=1)
    links = links.assign(label=links["name"], road=road_numbers(links))
    names = list(map(road_name, links["label"], links["road"]))
    links = links.assign(name=names, start=nodes[:, 0], end=nodes[:, 1])
    kept = dict.fromkeys([*POSITIONS, "label", "road", "km"], "first")
    stretches = links.groupby(["name", "start", "end"], as_index=False)
    return stretches.agg(kept | {"base": "sum", "change": "sum"})


def drawn(stretches: pd.DataFrame, valued: bool = True) -> list[Link]:
    rows = stretches[["name", "road", "change", *POSITIONS]].to_numpy()
    return [
        Link(name, [round(x, 3) for x in ends], float(f"{change:.3g}") if valued else None, road)
        for name, road, change, *ends in rows
    ]


@dataclass(frozen=True)
class Loads:
    """Those of one network, with the scenario and without it."""

    result: ScenarioResult
    key: str
    title: str
    unit: str
    note: str
    stretches: pd.DataFrame  # as `both_ways` gives them, in that unit

    @cached_property
    def _least(self) -> float:
        """The smallest change that is shown."""
        sizes = self.stretches["change"].abs().sort_values(ascending=False).tolist() or [0]
        least = max(_LEAST_SHARE * sizes[0], *sizes[_MOST_MAPPED:][:1], _LEAST)
        return float(f"{least:.1g}")

    @cached_property
    def changed(self) -> pd.DataFrame:
        """The largest change comes first."""
        changed = self.stretches[self.stretches["change"].abs() >= self._least]
        return changed.sort_values("change", key=abs, ascending=False, kind="stable")

    def map(self) -> LinkMap:
        note = f"{self.note} Changes under {number(self._least)} are left out."
        links = drawn(self.changed[::-1])  # the largest is drawn last, on top
        return LinkMap(self.key, self.title, self.unit, note, links)

    def existing(self, sign: int) -> pd.DataFrame:
        """The existing stretches that gain (1) or lose (-1)."""
        stretches = self.changed[sign * self.changed["change"] > 0]
        return stretches[~stretches["label"].str.startswith(("new: ", "access: "))]

    def by_road(self, sign: int) -> pd.DataFrame:
        """The roads that gain (1) or lose (-1), each where it changes most."""
        stretches = self.existing(sign)
        road = self._roads(stretches)
        driven = (stretches["change"] * stretches["km"]).groupby(road).transform("sum")
        return stretches.assign(driven=driven)[~road.duplicated()][:_LISTED]

    @property
    def _is_numbered(self) -> bool:
        return bool((self.stretches["road"] != "").any())

    def _roads(self, stretches: pd.DataFrame) -> pd.Series:
        """For each stretch, something that it shares with the rest of its road."""
        if not self._is_numbered:
            return stretches["name"]
        if not self.result.tables.national.summed or stretches.empty:
            return stretches["road"]
        # Many countries have an A1, so a road is a run of nearby stretches with one number.
        starts = on_sphere(positions_of(stretches, "origin"))
        points = KDTree(np.column_stack([starts, pd.factorize(stretches["road"])[0]]))
        near = points.sparse_distance_matrix(
            points, _WIDEST_GAP_KM / EARTH_KM, output_type="ndarray"
        )
        pairs = coo_array((np.ones(len(near)), (near["i"], near["j"])), (len(stretches),) * 2)
        return pd.Series(connected_components(pairs, directed=False)[1], stretches.index)

    def tables(self) -> Iterator[Table]:
        note = (
            "Each road is listed once, with the stretch where it changes most. The distance is "
            f"that on all its stretches which {{}} {number(self._least)} or more."
        )
        if self._is_numbered and self.result.tables.national.summed:
            note += " Roads whose number is not known count as one if they lie close together."
        elif self._is_numbered:
            note += " All roads whose number is not known count as one, wherever they lie."
        listed = None if self.result.is_about_transport else _IN_PASSING
        for key, sign, verb in ((self.key, 1, "gain"), (f"{self.key}-fewer", -1, "lose")):
            if len(roads := self.by_road(sign)):
                columns = [
                    column("Change", self.unit, roads["change"]),
                    column(WITHOUT, self.unit, roads["base"], "amount"),
                    column("Change in distance", "lorry-km a day", roads["driven"]),
                ]
                title = f"The roads that {verb} most lorries"
                names = roads["name"].tolist()
                yield Table(key, title, "Road", names, columns, note.format(verb), listed=listed)


def _loads(result: ScenarioResult, table: str, per_unit: float) -> pd.DataFrame:
    if (links := result.table(table)).empty:
        return pd.DataFrame(columns=["name", "label", "road", "km", *POSITIONS, "base", "change"])
    stretches = both_ways(links)
    stretches[["base", "change"]] /= per_unit
    return stretches


def roads_of(result: ScenarioResult) -> Loads:
    note = "Loaded and empty lorries on a working day, in both directions together."
    stretches = _loads(result, "link_loads", result.working_days)
    return Loads(result, "roads", "The change on the roads", LORRIES, note, stretches)


def railways_of(result: ScenarioResult) -> Loads:
    note = "Goods by rail and by combined transport, in both directions together."
    stretches = _loads(result, "rail_loads", 1e3)
    return Loads(result, "railways", "The change on the railways", TONNES, note, stretches)


def diversions(result: ScenarioResult) -> list[str]:
    """Where the lorries go when something is closed.

    Roads without a number are named stretch by stretch, since one stretch would not show the way.
    """
    loads = roads_of(result)
    roads, stretches = loads.by_road(1), loads.existing(1)
    kinds = {
        "numbered roads": roads[roads["road"] != ""],
        "roads without a number": stretches[stretches["road"] == ""].drop_duplicates("name"),
    }
    used = [kind for kind, rows in kinds.items() if len(rows)]
    if not used:
        return []
    first, *others = sorted(used, key=lambda kind: -kinds[kind]["change"].max())
    text = f"The largest rises in lorries a working day are {_rises(kinds[first])}."
    return [text + "".join(f" On {kind}, they are {_rises(kinds[kind])}." for kind in others)]


def _rises(stretches: pd.DataFrame) -> str:
    return joined(
        f"{number(more)} on {name.replace('Around ', 'roads around ', 1)}"
        for name, more in stretches[["name", "change"]][:_NAMED].to_numpy()
    )
