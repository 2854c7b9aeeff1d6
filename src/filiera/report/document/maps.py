"""The document's maps, of places and of links."""

import json
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from io import BytesIO
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.core.folder import Folder
from filiera.places.geography import EARTH_KM
from filiera.report.brief.parts import Column, Link, LinkMap, Table
from filiera.report.brief.words import SMALLEST, number, signed, with_unit
from filiera.report.document.drawing import BORDER, GAIN, INK, LOSS, WIDTH, panel, picture, text

# From the largest falls to the largest rises. Even the least fall shows as one.
_CHANGES = (LOSS, "#f0914d", "#fcd9bd", "#f0f2f4", "#c9e2f2", "#5fa8d3", GAIN)
_AMOUNTS = ("#e6f4e1", "#a8ddb5", "#7bccc4", "#43a2ca", "#0868ac")
_LAND, _UNKNOWN, _NEW = _CHANGES[3], "#b8c2cc", "#ffd24d"
_MAP_HEIGHT, _HEADING, _KEY_ROW, _KEY_WIDTH = 360, 20, 17, 160  # pixels
_CLOSEST_KM = 110  # across a map
_TOWNS = 12  # named on a map

Legend = list[tuple[str, str]]  # colours, and what they stand for


class _Map(NamedTuple):
    heading: str
    marks: list[str]
    height: float
    legend: Legend


def equal_area(points: Array, middle: Array) -> Array:
    """From lon and lat to km east and south of the middle, by Lambert's azimuthal projection.

    The page's maps have the same, in `geometry.js`.
    """
    east, north = np.radians(points - [middle[0], 0]).T
    sin, cos = np.sin(np.radians(middle[1])), np.cos(np.radians(middle[1]))
    across, towards = np.cos(north) * np.sin(east), np.cos(north) * np.cos(east)
    scale = EARTH_KM * np.sqrt(2 / (1 + sin * np.sin(north) + cos * towards))
    return np.column_stack([scale * across, scale * (sin * towards - cos * np.sin(north))])


class _MapFrame:
    """From km to the pixels of a map that just holds some points."""

    def __init__(self, points: Array, width: float, closest_km: float = _CLOSEST_KM) -> None:
        low, high = points.min(0), points.max(0)
        span = np.maximum(high - low, closest_km)
        self._middle = (low + high) / 2
        self._scale = min((width - 16) / span[0], (_MAP_HEIGHT - 16) / span[1])
        self.size = np.array([width, max(span[1] * self._scale + 16, 240)])

    def pixels(self, points: Array) -> Array:
        return ((points - self._middle) * self._scale + self.size / 2).round(1)

    def shows(self, points: Array) -> bool:
        at = self.pixels(points)
        return bool(((at.max(0) > 0) & (at.min(0) < self.size)).all())

    def line(self, points: Array) -> str:
        return "M" + str(self.pixels(points).ravel().tolist())[1:-1]


def _width_of(count: int) -> float:
    """Of each of so many maps in one picture. A single map has its legend beside it."""
    return WIDTH - _KEY_WIDTH - 10 if count == 1 else WIDTH / count - 10


def _side_by_side(maps: list[_Map], footnote: str) -> BytesIO:
    width, tallest = _width_of(len(maps)), max(one.height for one in maps)
    marks, bottom = [], _HEADING + tallest
    for index, one in enumerate(maps):
        left = index * (width + 10)
        marks.append(text(one.heading, left, 8, bold=True))
        marks.append(panel(one.marks, left, _HEADING, width, one.height))
        for entry, (colour, meaning) in enumerate(one.legend):
            x, y = width + 10, float(_HEADING + _KEY_ROW * entry)
            if len(maps) > 1:  # below the map, in two columns
                row, column = entry % 4, entry // 4
                x, y = left + _KEY_WIDTH * column, _HEADING + tallest + 6 + _KEY_ROW * row
            swatch = f'<rect x="{x}" y="{y}" width="13" height="13" fill="{colour}"'
            marks += [
                f'{swatch} stroke="{BORDER}" stroke-width="0.3"/>',
                text(meaning, x + 18, y + 6),
            ]
            bottom = max(bottom, y + _KEY_ROW)
    for line in textwrap.wrap(footnote, 120):
        marks.append(text(line, 0, bottom + 9))
        bottom += 16
    return picture(marks, bottom)


class Atlas:
    """Zones are drawn by their boundaries, or as points where they have none."""

    def __init__(self, tables: Folder, credits: Sequence[str]) -> None:
        self._credit = f"Maps: {'; '.join(credits)}" if credits else ""
        self._zones, found = tables.zones, tables.get("work/boundaries")
        self._shapes = {} if found is None else dict(found.to_numpy())
        self._places, self._rings = self._zones.table.set_index("zone"), cache(self._read_rings)
        self._middle = self._zones.at(self._zones.finest)[["lon", "lat"]].median().to_numpy()

    def _picture(self, maps: list[_Map], remark: str = "") -> BytesIO:
        """The credit is in the picture, so that it goes with a map that is copied."""
        return _side_by_side(maps, f"{remark} {self._credit}".strip())

    def _read_rings(self, zone: str) -> list[Array]:
        polygons = json.loads(self._shapes.get(zone, "[]"))
        return [
            equal_area(np.array(ring), self._middle) for polygon in polygons for ring in polygon
        ]

    def _centres(self, zones: list[str]) -> Array:
        return equal_area(self._places.loc[zones, ["lon", "lat"]].to_numpy(), self._middle)

    @cached_property
    def _whole_area(self) -> Array:
        """Its points, without lands far overseas, which the tables still list."""
        zones = self._zones
        centres = self._centres(zones.codes(zones.finest))
        points = np.vstack([centres, *(r for z in zones.codes(zones.top) for r in self._rings(z))])
        low, high = np.quantile(centres, [0.02, 0.98], axis=0)
        near = np.abs(points - (low + high) / 2) <= max((high - low).max(), _CLOSEST_KM)
        return points[near.all(1)]

    def _areas(
        self, frame: _MapFrame, zones: list[str], shades: list[str], radius: float
    ) -> Iterator[str]:
        for zone, shade, (x, y) in zip(zones, shades, frame.pixels(self._centres(zones))):
            paint = f'fill="{shade}" stroke="{BORDER}" stroke-width="0.3"'
            if rings := self._rings(zone):
                outline = "".join(frame.line(ring) for ring in rings if frame.shows(ring))
                yield f'<path d="{outline}" fill-rule="evenodd" {paint}/>'
            else:
                yield f'<circle cx="{x}" cy="{y}" r="{radius}" {paint}/>'

    def _background(self, frame: _MapFrame) -> Iterator[str]:
        levels = map(self._zones.codes, self._zones.levels)
        outlined = (codes for codes in levels if codes[0] in self._shapes)
        zones = next(outlined, self._zones.codes(self._zones.finest))
        return self._areas(frame, zones, [_LAND] * len(zones), 1)

    def _ground(self, frame: _MapFrame, zones: list[str]) -> list[str]:
        """What lies under the zones, unless their outlines cover all the land."""
        whole_level = len(zones) == len(self._zones.codes(self._zones.level_of(zones[0])))
        covered = whole_level and all(zone in self._shapes for zone in zones)
        return [] if covered else list(self._background(frame))

    def zones(self, table: Table) -> BytesIO:
        frame = _MapFrame(self._whole_area, _width_of(len(table.drawn)))
        radius = float(np.clip(80 / len(table.zones) ** 0.5, 1.5, 12))
        ground, maps = self._ground(frame, table.zones), []
        for one in (table.columns[index] for index in table.drawn):
            shades, legend = _shaded(one)
            marks = [*ground, *self._areas(frame, table.zones, shades, radius)]
            maps.append(_Map(with_unit(one.heading, one.unit), marks, frame.size[1], legend))
        at = frame.pixels(self._centres(table.zones))
        beyond = ((at < 0) | (at > frame.size)).any(1).sum()
        return self._picture(maps, f"Far-off places beyond this frame: {beyond}." if beyond else "")

    def around(self, centre: str, zones: list[str], shown: Column) -> BytesIO:
        frame, (shades, legend) = _MapFrame(self._centres([centre]), _width_of(1)), _shaded(shown)
        marks = [*self._ground(frame, zones), *self._areas(frame, zones, shades, 5)]
        marks += self._towns(frame, centre)
        heading = with_unit(shown.heading, shown.unit)
        return self._picture([_Map(heading, marks, frame.size[1], legend)])

    def links(self, maps: list[LinkMap]) -> BytesIO:
        width = _width_of(len(maps))
        return self._picture([(self._new if one.new else self._loads)(one, width) for one in maps])

    def _ends(self, links: list[Link]) -> Array:
        points = np.reshape([link.ends for link in links], (-1, 2))
        return equal_area(points, self._middle).reshape(-1, 2, 2)

    def _loads(self, shown: LinkMap, width: float) -> _Map:
        """Around the links that change much."""
        changes = Column(shown.title, shown.unit, [link.change for link in shown.links])
        sizes, ends = np.abs(np.array(changes.values, float)), self._ends(shown.links)
        sizes, (shades, legend) = sizes / sizes.max(), _shaded(changes)
        frame = _MapFrame(ends[sizes >= 0.05].reshape(-1, 2), width)
        marks = list(self._background(frame))
        # Rises go on top, or a closed road would hide the diversion that runs beside it.
        for link in np.argsort(np.array(changes.values, float) > 0, kind="stable"):
            thickness = round(0.7 + 3.5 * sizes[link] ** 0.5, 1)
            marks += _strokes(frame, [ends[link]], shades[link], thickness)
        marks += self._towns(frame)
        return _Map(with_unit(shown.title, shown.unit), marks, frame.size[1], legend)

    def _new(self, shown: LinkMap, width: float) -> _Map:
        old, new, access = map(self._ends, (shown.links, shown.new, shown.access))
        built = np.vstack([new, access]).reshape(-1, 2)
        frame = _MapFrame(built, width, closest_km=max(2 * np.ptp(built, axis=0).max(), 40))
        marks = [
            *self._background(frame),
            *_strokes(frame, old, BORDER, 1.3),
            *_strokes(frame, access, INK, 2, 'stroke-dasharray="3 5"'),
            *_strokes(frame, new, INK, 7),
            *_strokes(frame, new, _NEW, 4),
            *self._towns(frame),
        ]
        legend = [
            (_NEW, "new"),
            (BORDER, "existing"),
            *[(INK, "way to the network")] * bool(len(access)),
        ]
        return _Map(shown.title, marks, frame.size[1], legend)

    def _towns(self, frame: _MapFrame, centre: str | None = None) -> Iterator[str]:
        """After the centre, the largest that are in view and do not collide."""
        towns = self._zones.at(self._zones.finest).sort_values("population", ascending=False)
        towns = pd.concat([self._places.loc[[centre] if centre else []], towns])
        at = frame.pixels(equal_area(towns[["lon", "lat"]].to_numpy(), self._middle))
        names = towns["name"].str.split(",").str[0]  # without the kind of place that may follow
        reach = 3.2 * names.str.len().to_numpy()  # pixels to each side of a name's middle
        free = (at[:, 0] > reach) & (at[:, 0] < frame.size[0] - reach)
        free &= (at[:, 1] > 18) & (at[:, 1] < frame.size[1] - 10)
        for _ in range(_TOWNS):
            if free.any():
                first = int(free.argmax())
                yield text(names.iloc[first], at[first, 0], at[first, 1] - 8, "middle")
                across, down = np.abs(at - at[first]).T
                free &= (across > np.maximum(reach + reach[first], 90)) | (down > 30)


def _strokes(
    frame: _MapFrame, lines: Iterable[Array], colour: str, width: float, style: str = ""
) -> Iterator[str]:
    for line in filter(frame.shows, lines):
        paint = f'stroke="{colour}" stroke-width="{width}" stroke-linecap="round" {style}'
        yield f'<path d="{frame.line(line)}" {paint}/>'


def _shaded(column: Column) -> tuple[list[str], Legend]:
    """Each value's colour, and the legend of the colours that are used."""
    values = np.array(column.values, float)
    known = ~np.isnan(values)
    classify = _classes_of_changes if column.form == "change" else _classes_of_amounts
    classes, meanings = classify(values[known] if known.any() else np.zeros(1))
    shades = np.full(len(values), _UNKNOWN)
    shades[known] = [meanings[index][0] for index in classes]
    legend = [meanings[index] for index in np.unique(classes)[::-1]]
    return shades.tolist(), legend + [(_UNKNOWN, "not known")] * (not known.all())


def _classes_of_changes(values: Array) -> tuple[Array, Legend]:
    """A class spans a factor of ten, lest one large gain hide every small loss. But where most
    are of one order of size, it holds a third of them."""
    sizes = np.abs(values)
    upper = 10 ** np.floor(np.log10(max(sizes.max() / 3, 100 * SMALLEST)))
    lower = upper / 10
    thirds = np.quantile(sizes, [1 / 3, 2 / 3]).clip(min=SMALLEST)
    alike = sizes.max() < 10 * np.median(sizes) or np.median(sizes) > upper
    digits = 2 if thirds[1] > 1.1 * thirds[0] else 3
    first, second = (float(f"{size:.{digits}g}") for size in thirds)
    if alike and first < second:
        lower, upper = first, second
    classes = 3 + np.sign(values) * np.digitize(sizes, [SMALLEST, lower, upper])

    def spans(sign: int) -> list[str]:
        near, far = signed(sign * lower), signed(sign * upper)
        least = signed(sign * sizes.min()) if lower / 2 < sizes.min() < lower else "0"
        return [f"{least} to {near}", f"{near} to {far}", f"beyond {far}"]

    return classes.astype(int), list(zip(_CHANGES, [*spans(-1)[::-1], "no change", *spans(1)]))


def _classes_of_amounts(values: Array) -> tuple[Array, Legend]:
    """The highest class holds a tenth of the places, so that they stand out."""
    ends = np.unique([float(f"{end:.2g}") for end in np.quantile(values, [0.25, 0.5, 0.75, 0.9])])
    spans = [f"{number(low)} to {number(high)}" for low, high in zip(ends, ends[1:])]
    lowest = "below" if ends[0] < 0 else "up to"
    meanings = [f"{lowest} {number(ends[0])}", *spans, f"over {number(ends[-1])}"]
    return np.digitize(values, ends, right=True), list(zip(_AMOUNTS, meanings))
