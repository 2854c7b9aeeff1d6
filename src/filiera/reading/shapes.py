"""GIS files and dBase tables, as one record a row, with positions in degrees.

GDAL reads the files, through pyogrio, and pyproj converts their coordinates. Both are slow to load,
so they are imported only when such a file is met.
"""

import io
import json
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from filiera.core.arrays import Array
from filiera.core.errors import InputError
from filiera.reading import limits
from filiera.reading.locations import companions, locate
from filiera.reading.text import encoding_of
from filiera_schemas.study.table import Table

SHAPEFILE = b"\x00\x00\x27\x0a"
BINARY = {SHAPEFILE: ".shp", b"SQLi": ".gpkg", b"fgb\x03": ".fgb"}  # by their first four bytes
DRAWN = ("lon", "lat", "origin_lon", "origin_lat", "destination_lon", "destination_lat")
_FIELDS = [b"\x00" + kind.encode() for kind in "CNFDLM"]
_ZIPPED = (".shp", ".gpkg", ".fgb", ".kml", ".geojson", ".topojson")
_SIDECARS = (".dbf", ".prj", ".cpg")
_SHAPE_FOR = {"geometry": "Polygon", "origin": "LineString", "lon": "Point"}  # by wanted field


class _Layer(NamedTuple):
    file: Path
    name: str
    shape: str


def is_spatial(data: bytes, table: Table) -> bool:
    """A zip file counts if it holds a GIS file, unless `sheets` asks for another of its members."""
    if not data.startswith(b"PK"):
        return bool(_suffix(data))
    names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    others = [name for name in names if not name.lower().endswith((*_ZIPPED, *_SIDECARS, ".shx"))]
    asked = any(fnmatch(name.lower(), sheet.lower()) for name in others for sheet in table.sheets)
    return any(name.lower().endswith(_ZIPPED) for name in names) and not asked


def _suffix(data: bytes) -> str:
    """The ending by which GDAL knows the format."""
    start = data[:2000].lstrip(b"\xef\xbb\xbf \t\r\n")
    if data[:4] in BINARY:
        return BINARY[data[:4]]
    if len(data) > 64 and data[0] in b"\x03\x04\x30\x83\x8b\xf5" and data[42:44] in _FIELDS:
        return ".dbf"  # by its version byte, and the kind of its first field
    if start.startswith(b"<") and b"<kml" in start:
        return ".kml"
    return ".topojson" if start.startswith(b"{") and b'"Topology"' in data else ""


def layers(
    data: bytes, table: Table, wanted: list[str], chosen: Callable[[list[str]], list[str]]
) -> Iterator[tuple[str, pd.DataFrame]]:
    """The layers that `sheets` names or, without it, the one whose shapes suit the wanted fields.

    GDAL works on a copy, since it writes a shapefile's index if that is missing.
    """
    import pyogrio

    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
    errors = pyogrio.errors
    with tempfile.TemporaryDirectory() as folder:
        files, found = _copies(data, table, Path(folder)), {}
        try:
            for member, file in files.items():
                with warnings.catch_warnings(action="ignore"):  # GDAL's, on files that it can read
                    inside = pyogrio.list_layers(file)
                for name, shape in inside:
                    label = f"{member}/{name}".lstrip("/") if len(inside) > 1 else member or name
                    found[label] = _Layer(file, name, shape or "")
            if not found:
                raise ValueError("it has no layer")
            kind = next((_SHAPE_FOR[field] for field in _SHAPE_FOR if field in wanted), "")
            suited = [label for label, layer in found.items() if kind in layer.shape != ""]
            for label in chosen(list(found) if table.sheets or not suited else suited):
                yield label if len(found) > 1 else "", _records(found[label], table)
        except (
            errors.DataSourceError,
            errors.DataLayerError,
            shapely.errors.ShapelyError,
        ) as error:
            raise ValueError(str(error).replace(folder, "")) from None


def _copies(data: bytes, table: Table, folder: Path) -> dict[str, Path]:
    """Each GIS file, by its name in the zip file if it is in one."""

    def copy(number: int, content: bytes, beside: dict[str, bytes], label: str) -> Path:
        file = folder / f"layer{number}{_suffix(content) or '.geojson'}"
        if file.suffix == ".shp" and ".dbf" not in beside:
            raise InputError(f"{label} has no .dbf file beside it.\nPut the two together.")
        if file.suffix == ".shp":
            content = _with_true_size(content)
        for suffix, part in (beside | {file.suffix: content}).items():
            file.with_suffix(suffix).write_bytes(part)
        return file

    if not data.startswith(b"PK"):
        paths = [path for path in companions(locate(table)) if path.is_file()]
        for path in paths:
            limits.at_most(limits.FILE_BYTES, path.stat().st_size, "bytes", path.name)
        return {"": copy(0, data, {p.suffix.lower(): p.read_bytes() for p in paths}, table.label)}
    archive = limits.open_zip(data, table.label)
    members = {name.lower(): name for name in archive.namelist() if "__MACOSX" not in name}
    copies: dict[str, Path] = {}
    for lower, name in members.items():
        if lower.endswith(_ZIPPED):
            sidecars = {end: str(PurePosixPath(lower).with_suffix(end)) for end in _SIDECARS}
            beside = {end: archive.read(members[n]) for end, n in sidecars.items() if n in members}
            copies[name] = copy(len(copies), archive.read(name), beside, f"{table.label}: {name}")
    return copies


def _with_true_size(shapefile: bytes) -> bytes:
    """GDAL reads a file that is cut short, but not ETISplus's, whose headers understate theirs."""
    words = len(shapefile) // 2
    if words < int.from_bytes(shapefile[24:28]):
        raise ValueError("it is shorter than its header says")
    return shapefile[:24] + words.to_bytes(4) + shapefile[28:]


def _records(layer: _Layer, table: Table) -> pd.DataFrame:
    import pyogrio

    dbase = layer.file.suffix in (".shp", ".dbf")
    content = layer.file.with_suffix(".dbf").read_bytes() if dbase else b""
    records, start = (int.from_bytes(content[a:b], "little") for a, b in ((4, 8), (8, 10)))
    encoding = None
    if dbase and (table.encoding or not layer.file.with_suffix(".cpg").is_file()):
        encoding = table.encoding or encoding_of(content[start:-1].replace(b"\x00", b" "))
    with warnings.catch_warnings(action="ignore"):
        about = pyogrio.read_info(layer.file, layer.name)
        if dbase and about["features"] != records:
            raise ValueError(f"it has {about['features']:,} shapes for {records:,} records")
        limits.cells(about["features"], len(about["fields"]), table.label)
        # Latin-1 hands over the bytes as they are, to be decoded below.
        meta, numbers, drawn, columns = pyogrio.raw.read(
            layer.file, layer.name, encoding and "ISO-8859-1", force_2d=True, return_fids=True
        )
    frame = pd.DataFrame(dict(zip(meta["fields"], columns)), range(len(numbers)), dtype=object)
    if encoding:
        frame = frame.map(_decoded, encoding=encoding)
        frame.columns = [_decoded(name, encoding) for name in frame.columns]
    if about["fid_column"].lower() not in ("", "fid", "ogc_fid", *map(str.lower, frame.columns)):
        frame[about["fid_column"]] = numbers  # a GeoPackage keeps its key apart from the fields
    if drawn is not None:
        frame = _with_shapes(frame, drawn, meta["crs"], table)
    if dbase and len(numbers):  # a deleted record stays as an empty row, so that numbers hold
        frame = frame.set_axis(numbers).reindex(range(numbers.max() + 1))
    return frame


def _decoded(cell: Any, encoding: str) -> Any:
    """A field of fixed width may end in the middle of a letter."""
    return cell.encode("latin-1").decode(encoding, "replace") if isinstance(cell, str) else cell


def from_parquet(content: pa.Table, table: Table) -> pd.DataFrame:
    """Any Parquet table. GeoParquet's shapes become the usual columns."""
    frame = content.to_pandas(ignore_metadata=True)
    if not (geo := json.loads((content.schema.metadata or {}).get(b"geo", "{}"))):
        return frame
    about = geo["columns"][geo["primary_column"]]
    if about["encoding"] != "WKB":
        raise InputError(f"{table.label} holds its shapes as GeoArrow.\nSave it with WKB instead.")
    drawn = frame[geo["primary_column"]].to_numpy(object, na_value=None)
    return _with_shapes(frame.drop(columns=list(geo["columns"])), drawn, about.get("crs"), table)


def features(document: dict[str, Any], label: str) -> list[dict[str, Any]]:
    """GeoJSON's features. QGIS and GDAL name a projection in the member `crs`."""
    crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
    if not crs or str(crs).endswith(("CRS84", ":4326")):
        return document["features"]
    texts = [json.dumps(feature.get("geometry")) for feature in document["features"]]
    drawn = _in_degrees(shapely.from_geojson(texts, on_invalid="ignore"), crs, label)
    return [feature | {"geometry": shape} for feature, shape in zip(document["features"], drawn)]


def _with_shapes(attributes: pd.DataFrame, wkb: Array, crs: Any, table: Table) -> pd.DataFrame:
    """Adds `geometry`, a point's `lon` and `lat`, and a line's ends. An attribute of the same name
    stands, as in GeoJSON."""
    drawn = _in_degrees(shapely.from_wkb(wkb, on_invalid="fix"), crs, table.label)
    fields = pd.DataFrame([geometry_fields(shape) for shape in drawn], dtype=object)
    taken = {name.lower() for name in attributes.columns} - {"geometry"}
    attributes = attributes[[name for name in attributes if name.lower() != "geometry"]]
    return attributes.join(fields[[name for name in fields.columns if name not in taken]])


def _in_degrees(drawn: Array, crs: Any, label: str) -> list[dict[str, Any]]:
    """As GeoJSON geometries. Those of no known system are left as they are."""
    if crs and "undefined" not in str(crs)[:40].lower():  # GeoPackage's word for none
        drawn = shapely.transform(drawn, to_degrees(crs, label), interleaved=False)
    return [shapely.geometry.mapping(shape) if shape else {} for shape in drawn]


def to_degrees(crs: Any, label: str) -> Callable[[Array, Array], tuple[Array, Array]]:
    """The function from a system's x and y to longitude and latitude."""
    import pyproj

    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise InputError(
            f'{label}: the coordinate system "{str(crs)[:60]}" is not known.\n'
            "Give it by its code, such as EPSG:32632, or save the file in WGS84."
        ) from None


def geometry_fields(geometry: dict[str, Any]) -> dict[str, Any]:
    """The columns that a GeoJSON geometry offers."""
    fields: dict[str, Any] = {"geometry": json.dumps(geometry, separators=(",", ":"))}
    kind, points = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and points and len(points) == 1:
        kind, points = "Point", points[0]
    if kind == "Point" and points:
        fields |= zip(("lon", "lat"), points)
    if kind in ("LineString", "MultiLineString") and points:
        parts = [points] if kind == "LineString" else points
        fields |= zip(("origin_lon", "origin_lat"), parts[0][0])
        fields |= zip(("destination_lon", "destination_lat"), parts[-1][-1])
    return fields


def geometries(texts: pd.Series) -> Array:
    """The column `geometry`, in GeoJSON or WKT, as flat shapes: None where it holds neither."""
    return shapely.force_2d(np.array([_geometry(text) for text in texts], dtype=object))


def _geometry(text: str) -> shapely.Geometry | None:
    try:
        if text.startswith("{"):
            return shapely.geometry.shape(json.loads(text))
        return shapely.from_wkt(text, on_invalid="fix")
    except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError):
        return None
