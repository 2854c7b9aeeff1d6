"""Formats that are not plain grids, as one record a row.

Eurostat's three formats all come out with the headings of SDMX-CSV.
"""

import io
import json
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from filiera.core.errors import InputError, listed
from filiera.reading import limits
from filiera.reading.absence import NoFigures
from filiera.reading.graphml import graph_records
from filiera.reading.shapes import features, geometry_fields
from filiera_schemas.study.table import Table

_SECRET = re.compile(r"[cC]|[@|]N")  # the flags for confidential, and not for publication
R_FILES = (b"X\n\0\0\0", b"RDX2\n", b"RDX3\n")  # .rds and .RData, once unzipped


def r_frames(data: bytes, label: str) -> dict[str, pd.DataFrame]:
    """The data frames that R saved, by name."""
    import rdata  # slow to load

    with warnings.catch_warnings(action="ignore"):  # of classes that it reads as plain frames
        if data.startswith(b"RDX"):
            saved = rdata.read_rda(io.BytesIO(data))
        else:
            saved = {"": rdata.read_rds(io.BytesIO(data))}
    frames = {str(name): one for name, one in saved.items() if isinstance(one, pd.DataFrame)}
    if not frames:
        raise InputError(f"{label} holds no data frame.\nSave one from R, or write it as CSV.")
    return frames


def from_json(text: str, label: str) -> pd.DataFrame:
    document = json.loads(text)
    if isinstance(document, list):
        return _tabled(document, label)
    if "features" in document:
        return _tabled([_feature(feature) for feature in features(document, label)], label)
    if {"id", "size", "dimension", "value"} <= set(document):
        if not document["value"]:
            raise NoFigures(f"{label} has no figures.\nAsk for another year or country.")
        return _json_stat(document)
    if len(document) == 1 and isinstance(records := next(iter(document.values())), list):
        return _tabled(records, label)
    if document and all(isinstance(inner, dict) for inner in document.values()):
        return _tabled(_nested(document), label)
    raise InputError(f"{label} is neither JSON-stat nor GeoJSON.\nSave the table as CSV.")


def _tabled(records: list[dict[Any, Any]], label: str) -> pd.DataFrame:
    names = {name for record in records for name in record}
    limits.cells(len(records), len(names), label, held=sum(map(len, records)))
    return pd.DataFrame(records, dtype=object)


def _nested(document: dict[str, Any]) -> list[dict[str, Any]]:
    """Objects within an object: the two keys, and then the figure or the list of figures."""
    rows = (
        [outer, inner, *(cells if isinstance(cells, list) else [cells])]
        for outer, members in document.items()
        for inner, cells in members.items()
    )
    return [{f"column {n}": cell for n, cell in enumerate(row, 1)} for row in rows]


def _feature(feature: dict[str, Any]) -> dict[str, Any]:
    drawn = geometry_fields(feature.get("geometry") or {})
    return drawn | (feature.get("properties") or {}) | {"geometry": drawn["geometry"]}


def _json_stat(document: dict[str, Any]) -> pd.DataFrame:
    def by_position(cells: Any) -> dict[int, Any]:
        pairs = enumerate(cells) if isinstance(cells, list) else cells.items()
        return {int(position): cell for position, cell in pairs if cell is not None}

    status = document.get("status")
    flags = by_position(status) if isinstance(status, dict | list) else {}
    withheld = {position: ": c" for position, flag in flags.items() if _SECRET.search(flag)}
    cells = dict(sorted((withheld | by_position(document["value"])).items()))
    columns: dict[str, Any] = {}
    places = np.unravel_index(np.array(list(cells), dtype=int), document["size"])
    for name, size, place in zip(document["id"], document["size"], places, strict=True):
        category = document["dimension"][name]["category"]
        index = category.get("index") or list(category["label"])
        codes = index if isinstance(index, list) else sorted(index, key=index.get)
        if len(codes) != size:
            raise ValueError(f"its dimension {name} has {len(codes)} codes, and the size {size}")
        columns["TIME_PERIOD" if name == "time" else name] = np.array(codes, dtype=object)[place]
    return pd.DataFrame(columns | {"OBS_VALUE": list(cells.values())}, dtype=object)


def eurostat_tsv(text: str, label: str) -> pd.DataFrame:
    """A grid with a row for each line and year, numbered by the line."""
    lines = [line.split("\t") for line in text.splitlines()]
    years = [year.strip() for year in lines[0][1:]]
    heading = [*lines[0][0].partition("\\")[0].split(","), "TIME_PERIOD", "OBS_VALUE"]
    for number, line in enumerate(lines, 1):
        if any(line) and (len(line) != len(lines[0]) or line[0].count(",") != len(heading) - 3):
            raise InputError(
                f"{label}, line {number}: its cells do not match the headings.\n"
                "The file may be cut short. Download it again."
            )
    filled = {number: line for number, line in enumerate(lines[1:], 2) if any(line)}
    keys = [line[0].split(",") for line in filled.values()]
    grid = pd.DataFrame(keys, list(filled), range(len(heading) - 2), dtype="str")
    grid = grid.loc[grid.index.repeat(len(years))]
    grid[len(heading) - 2] = pd.array(years, "str").take(np.tile(np.arange(len(years)), len(keys)))
    grid[len(heading) - 1] = pd.array([c for line in filled.values() for c in line[1:]], "str")
    return pd.concat([pd.DataFrame([heading], [1], dtype="str"), grid])


def graphml(text: str, nodes: bool, label: str) -> pd.DataFrame:
    """A graph's nodes or its edges, with their attributes."""
    return _tabled(graph_records(text, nodes, label), label)


def omx(path: Path, table: Table) -> pd.DataFrame:
    """Every matrix of an Open Matrix file as a column, beside `origin` and `destination`."""
    import openmatrix  # HDF5 is slow to load, and few studies need it

    with openmatrix.open_file(str(path)) as file:
        lookups = {name: _codes(file.map_entries(name)) for name in file.list_mappings()}
        codes, names = np.array(_lookup(lookups, table)), file.list_matrices()
        limits.cells(len(codes) ** 2, len(names) + 2, table.label)
        ends = {"origin": codes.repeat(len(codes)), "destination": np.tile(codes, len(codes))}
        return pd.DataFrame(ends | {name: _matrix_cells(file[name], len(codes)) for name in names})


def _codes(entries: list[Any]) -> tuple[str, ...]:
    return tuple(code.decode() if isinstance(code, bytes) else str(code) for code in entries)


def _lookup(lookups: dict[str, tuple[str, ...]], table: Table) -> tuple[str, ...]:
    if not lookups:
        raise InputError(
            f"{table.label} has no lookup, so nothing says which zone each row and column is.\n"
            "Save it again with a lookup (a mapping) of the zones' codes, or as CSV with the codes."
        )
    if (name := table.lookup or "code") in lookups:  # Filiera's own files have `code`
        return lookups[name]
    if table.lookup or len(set(lookups.values())) > 1:
        raise InputError(
            f"{table.label} has the lookups {listed(lookups)}.\n"
            "Name the one that holds the zones' codes with the table's `lookup`."
        )
    return next(iter(lookups.values()))


def _matrix_cells(matrix: Any, zones: int) -> pd.Series:
    """The attribute `NA` is the figure that stands for none."""
    if tuple(matrix.shape) != (zones, zones):
        raise ValueError(f"its matrix {matrix.name} does not have the {zones} zones of its lookup")
    values = matrix[:].ravel()
    if "NA" not in matrix.attrs:
        return pd.Series(values)
    absent = values == np.asarray(matrix.attrs["NA"]).astype(values.dtype)
    return pd.Series(values, dtype=object).mask(absent, "NA")
