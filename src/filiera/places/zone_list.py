"""The list of zones and the crosswalk."""

from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer, UnknownLabel, fold, unpadded
from filiera.core.zones import Zones
from filiera.places.sea_links import read_islands
from filiera.reading import limits
from filiera.reading.absence import unless_absent
from filiera.reading.plausibility import CONFIRM, check_neighbours
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.table import Table
from filiera_schemas.study.zones import ZoneSettings

_WORDS = ("name", "island")
_FIGURES = ("population", "lon", "lat", "area_km2")
_MISCOUNTED = 0.1  # more than counts of different years differ by; an assumption


def read_zones(settings: ZoneSettings, given: pd.DataFrame | None = None) -> Gazetteer:
    levels = settings.levels
    wide = len(levels) > 1 and levels[-1] in settings.table.columns
    keys = levels if wide else ["zone", "level", "parent"]
    loose = [*_WORDS, *_FIGURES, "parent", *(["level"] if len(levels) == 1 else [])]
    rows = read_rows(settings.table, [*keys, *_WORDS], _FIGURES, optional=loose, given=given)
    limits.at_most(limits.ZONES, len(rows), "zones", settings.table.label)
    listing = _from_columns(rows, levels) if wide else _from_parents(rows, levels)
    zones = Zones(_in_order(listing, levels, settings.table.label))
    places = Gazetteer(zones, _crosswalk(zones, settings))
    table = zones.table.set_index("zone")
    loose = [*_WORDS, *_FIGURES]
    for source in settings.details:
        read = partial(
            read_rows, source, ["zone", *_WORDS], _FIGURES, optional=loose, known=[places]
        )
        if details := unless_absent(source, read, "the zones go without its details"):
            table = _with_details(table, details.unique("zone"), places)
    if settings.islands:
        table["island"] = table["island"].fillna(read_islands(settings.islands, table.index))
    zones, sources = (
        _completed(Zones(table.reset_index()), settings),
        [settings.table, *settings.details],
    )
    if not any(source.confirmed for source in sources):
        check_neighbours(zones, settings.table.label, can_confirm=given is None)
    return Gazetteer(zones, places.crosswalk)


def _attributes(rows: Rows) -> pd.DataFrame:
    words = {field: rows.text(field).replace("", None) for field in _WORDS}
    figures = {f: rows.numbers(f, signed=f in ("lon", "lat"), empty=True) for f in _FIGURES}
    return pd.DataFrame(words | figures)


def _from_columns(rows: Rows, levels: list[str]) -> pd.DataFrame:
    """One row a finest zone, with a column for each level."""
    rows.refuse(rows.text(levels[-1]).duplicated(), "this zone came before.", "Remove the repeat.")
    parts = []
    for above, level in zip([None, *levels], levels):
        part = pd.DataFrame({"zone": rows.text(level), "level": level})
        part["parent"] = rows.text(above) if above else pd.Series(dtype="str")
        rows.refuse(
            ~part.duplicated() & part["zone"].duplicated(),
            f'{level} "{{{level}}}" lay in another {above} before.',
            "Give each zone one parent.",
        )
        parts.append(part.join(_attributes(rows)) if level == levels[-1] else part)
    return pd.concat(parts).drop_duplicates(["zone", "level"])


def _from_parents(rows: Rows, levels: list[str]) -> pd.DataFrame:
    """One row a zone. With no `parent` column, a code extends its parent's, as in NUTS."""
    codes, level = rows.text("zone"), rows.choice("level", levels, levels[0])
    rows.refuse(
        codes.map(fold).duplicated(),
        'zone "{zone}" came before.',
        "Codes must be unique across levels. If they lost their leading zeros, restore them.",
    )
    parent = pd.Series(index=codes.index, dtype="str")
    for above, below in zip(levels, levels[1:]):
        known = {unpadded(fold(code)): code for code in codes[level == above]}
        if "parent" in rows:
            found = rows.text("parent").map(fold).map(unpadded).map(known)
        else:
            lengths = sorted({len(code) for code in known.values()}, reverse=True)
            stems = [codes.str[:length].map(fold).map(unpadded).map(known) for length in lengths]
            found = pd.concat([parent.iloc[:0], *stems]).groupby(level=0).first()
        parent = parent.where(level != below, found)
        rows.refuse(
            (level == below) & parent.isna(),
            f'{below} "{{zone}}" has no {above} as its parent.',
            f"Give it the code of a {above} from this list.",
        )
    return pd.DataFrame({"zone": codes, "level": level, "parent": parent}).join(_attributes(rows))


def _in_order(listing: pd.DataFrame, levels: list[str], label: str) -> pd.DataFrame:
    """Sorted by parent and code, so that no result depends on the order of the rows."""
    if len(twice := listing["zone"][listing["zone"].duplicated()]):
        raise InputError(
            f"{label}: the codes {listed(twice)} occur at two levels.\n"
            "Codes must be unique across levels. If they lost their leading zeros, use `pad`."
        )
    parts: list[pd.DataFrame] = []
    for level in levels:
        part = listing[listing["level"] == level].sort_values("zone")
        if part.empty:
            raise InputError(f"{label} has no {level}.\nAdd some, or take it out of zones.levels.")
        if parts:
            above = pd.Index(parts[-1]["zone"])
            if len(barren := above.difference(part["parent"])):
                raise InputError(
                    f"{label}: there is no {level} in {listed(barren)}.\n"
                    "Give each at least one, even if it covers the whole zone."
                )
            part = part.iloc[np.argsort(above.get_indexer(part["parent"]), kind="stable")]
        parts.append(part)
    table = pd.concat(parts, ignore_index=True)
    return table.assign(name=table["name"].fillna(table["zone"]))


def _crosswalk(zones: Zones, settings: ZoneSettings) -> pd.DataFrame:
    links: list[tuple[str, str | None]] = [(code, None) for code in settings.outside]

    def so_far() -> pd.DataFrame:
        return pd.DataFrame(links, columns=["code", "zone"], dtype="str").drop_duplicates()

    for table in settings.crosswalk:
        rows = read_rows(table, ["code", "zone"])
        meanings = rows.zones("zone", Gazetteer(zones, so_far()))
        links += [
            (code, zone) for code, meant in zip(rows.text("code"), meanings) for zone in meant
        ]
    for name, labels in settings.groups.items():
        try:
            found = Gazetteer(zones, so_far()).resolve(labels)
        except UnknownLabel as error:
            raise InputError(f"The study's zones.groups.{name}: {error}") from None
        links += [(name, zone) for meant in found.values() for zone in meant]
    return so_far().sort_values(["code", "zone"])


def _with_details(table: pd.DataFrame, rows: Rows, places: Gazetteer) -> pd.DataFrame:
    rows = rows.only(_attributes(rows).notna().any(axis=1))  # Eurostat lists other versions' codes
    rows = rows.in_known_zones(places, "zone")
    meanings = rows.zones("zone", places)
    rows.refuse([len(m) > 1 for m in meanings], '"{zone}" is several zones.', "Name one a row.")
    details = _attributes(rows).assign(zone=[m[0] if m else None for m in meanings])
    ledger.record("Population outside every zone", details["population"][details["zone"].isna()])
    # A merger takes the name and the centre of its largest part.
    details = details.sort_values("population", ascending=False, kind="stable")
    groups = details.dropna(subset="zone").groupby("zone")
    merged = groups.first()
    merged[["population", "area_km2"]] = groups[["population", "area_km2"]].sum(min_count=1)
    return merged.reindex(table.index).combine_first(table)[table.columns].loc[table.index]


def _completed(zones: Zones, settings: ZoneSettings) -> Zones:
    """Upper levels get their sums and their centres of population from the finest."""
    leaves, label = zones.at(zones.finest), settings.table.label
    for field in ("population", "lon", "lat"):
        if len(lacking := leaves["zone"][leaves[field].isna()]):
            raise InputError(
                f"{label}: there is no {field} for {listed(lacking)}.\n"
                f"Every {zones.finest} needs one, here or in a table under zones.details."
            )
    lon, lat = _degrees(leaves, settings)
    people = leaves["population"].to_numpy()
    if not people.any():
        raise InputError(f"{label}: nobody lives in any zone.\nFill in the population.")
    weights = people + 1e-9
    landmass = pd.Series("", index=leaves.index, dtype="str")
    for level in zones.levels:
        declared = zones.at(level)["island"].take(zones.ancestors(level)).reset_index(drop=True)
        landmass = declared.fillna(landmass)
    parts = []
    for level in zones.levels:
        part, population = zones.at(level), zones.add_up(people, level)
        ledger.record(
            f"Population of a {level} replaced by the sum of its parts",
            (part["population"] - population).fillna(0),
        )
        gap = (part["population"] - population).abs()
        confirmed = any(table.confirmed for table in (settings.table, *settings.details))
        if len(wrong := part["zone"][gap > _MISCOUNTED * population]) and not confirmed:
            raise InputError(
                f"{label}: the population of {listed(wrong)} is far from the sum of its parts.\n"
                f"Look for a part that is missing or mistyped, leave that cell empty, {CONFIRM}"
            )
        if len(wrong := part["zone"][gap > 0.02 * population]):
            ledger.state(
                f"{label}: the population of {listed(wrong)} is not the sum of its parts, which "
                "counts. Correct them, or leave that cell empty.",
                warning=True,
            )
        centre = (
            ratio(zones.add_up(weights * x, level), zones.add_up(weights, level))
            for x in (lon, lat)
        )
        area = pd.Series(zones.add_up(leaves["area_km2"].to_numpy(), level))
        main = pd.Series(weights).groupby([zones.ancestors(level), landmass]).sum()
        part = part.assign(
            population=population,
            area_km2=area.fillna(part["area_km2"]),
            island=[island for _, island in main.groupby(level=0).idxmax()],
            **dict(zip(("lon", "lat"), (lon, lat) if level == zones.finest else centre)),
        )
        parts.append(part)
    return Zones(pd.concat(parts, ignore_index=True))


def _degrees(leaves: pd.DataFrame, settings: ZoneSettings) -> tuple[Array, Array]:
    lon, lat = leaves["lon"].to_numpy(), leaves["lat"].to_numpy()
    if settings.crs:
        import pyproj  # slow to load, and few studies need it

        try:
            projection = pyproj.Transformer.from_crs(settings.crs, "EPSG:4326", always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f'zones.crs: "{settings.crs}" is unknown.\nUse an EPSG code.'
            ) from None
        lon, lat = projection.transform(lon, lat)
    if (off := ~((np.abs(lon) <= 180) & (np.abs(lat) <= 90))).any():
        raise InputError(
            f"{settings.table.label}: lon and lat of {listed(leaves['zone'][off])} are not "
            "degrees.\nCorrect them, or name their projection with zones.crs."
        )
    return lon, lat


def read_areas(path: Path, places: Gazetteer) -> dict[str, list[str]]:
    """A user's own areas, from a table of `area` and `zone`."""
    rows = read_rows(Table(file=path), ["area", "zone"])
    areas: dict[str, list[str]] = defaultdict(list)
    for area, zones in zip(rows.text("area"), rows.zones("zone", places)):
        areas[area] += zones
    return dict(areas)
