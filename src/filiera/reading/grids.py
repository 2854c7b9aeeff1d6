"""Any supported file as grids of text cells that keep their row numbers."""

import fnmatch
import gzip
import io
import struct
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import IO, Any, NamedTuple

import clevercsv
import pandas as pd
import pyarrow.parquet as pq
import python_calamine
import xlrd

from filiera.core.errors import InputError, listed
from filiera.core.names import fold
from filiera.reading import limits, records, shapes, workbooks
from filiera.reading.locations import locate
from filiera.reading.numbers import as_text
from filiera.reading.text import SEPARATORS, decode, separated
from filiera_schemas.study.table import Table

_ZIP, _OLD_EXCEL, _PARQUET, _HDF = b"PK", b"\xd0\xcf\x11\xe0", b"PAR1", b"\x89HDF"


class Grid(NamedTuple):
    cells: pd.DataFrame  # indexed by row number, from 1
    sheet: str = ""
    unit: str = "row"
    separator: str = ""


def read_bytes(table: Table) -> bytes:
    path = locate(table)
    if not path.is_file():
        raise InputError(f"{path}: there is no such file.\nPut it there, or correct the study.")
    limits.at_most(limits.FILE_BYTES, path.stat().st_size, "bytes", table.label)
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        return _within_limits(gzip.GzipFile(fileobj=file) if packed else file, table.label)


def _within_limits(file: IO[bytes] | gzip.GzipFile, label: str) -> bytes:
    """The whole content, once it has been measured a piece at a time."""
    binary = file.read(4).startswith((_ZIP, _OLD_EXCEL, _PARQUET, _HDF, *shapes.BINARY))
    marks: Counter[str] = Counter()
    file.seek(0)
    while piece := file.read(1 << 24):
        limits.at_most(limits.UNPACKED_BYTES, file.tell(), "bytes or more unpacked", label)
        if not binary:
            present = (mark for mark in "\r\n" + SEPARATORS if mark.encode() in piece)
            marks.update({mark: piece.count(mark.encode()) for mark in present})
        limits.at_most(limits.ROWS, max(marks["\r"], marks["\n"]), "rows or more", label)
        limits.at_most(limits.CELLS, max(marks.values(), default=0), "cells or more", label)
    file.seek(0)
    return file.read()


def read_grids(table: Table, wanted: list[str]) -> Iterator[Grid]:
    """The format is told from the content. `wanted` picks the nodes or the links of a graph."""
    try:
        yield from _grids(read_bytes(table), table, wanted)
    except InputError:
        raise
    except UnicodeError as error:
        raise InputError(
            f"{table.label} cannot be read ({_undecoded(error)}).\n"
            "If it is text, save it as UTF-8, or name its encoding in the table's settings, as in "
            "`encoding: cp1250`. Otherwise it may be damaged."
        ) from None
    except (
        *(OSError, EOFError, ValueError, LookupError, TypeError, SyntaxError, RuntimeError),
        *(AttributeError, OverflowError, struct.error, zlib.error, zipfile.BadZipFile),
        *(clevercsv.Error, python_calamine.CalamineError),
        *(xlrd.XLRDError, xlrd.compdoc.CompDocError),
    ) as error:
        cure = "Save it again as CSV, Excel or Parquet."
        if table.public or table.eurostat:
            cure = f"Delete {locate(table)} to have it downloaded again."
        raise InputError(
            f"{table.label} cannot be read ({str(error).strip()[:200]}).\n"
            f"It may be damaged or cut short. {cure}"
        ) from None


def _undecoded(error: UnicodeError) -> str:
    if not isinstance(error, UnicodeDecodeError):
        return str(error)
    line = error.object.count(b"\n", 0, error.start) + 1
    return f"line {line} has the byte {error.object[error.start]:#x}, which its encoding lacks"


def _grids(data: bytes, table: Table, wanted: list[str]) -> Iterator[Grid]:
    choose = partial(_chosen_sheets, table=table)
    if shapes.is_spatial(data, table):
        for name, frame in shapes.layers(data, table, wanted, choose):
            yield from_records(frame, "record")._replace(sheet=name)
    elif data.startswith(_ZIP):
        yield from _from_archive(data, table)
    elif data.startswith(_OLD_EXCEL):
        for name, rows in workbooks.xls_sheets(data, choose):
            yield _from_rows(rows, name)
    elif data.startswith(_PARQUET):
        file = pq.ParquetFile(io.BytesIO(data))
        limits.cells(file.metadata.num_rows, file.metadata.num_columns, table.label)
        yield from_records(shapes.from_parquet(file.read(), table), "row")
    elif data.startswith(_HDF):
        yield from_records(records.omx(locate(table), table), "cell")
    elif data.startswith(records.R_FILES):
        frames = records.r_frames(data, table.label)
        for name in choose(list(frames)):
            yield from_records(frames[name], "row")._replace(sheet=name)
    else:
        yield _from_document(decode(data, table.encoding), table, wanted)


def _from_archive(data: bytes, table: Table) -> Iterator[Grid]:
    archive = limits.open_zip(data, table.label)
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        for name, rows in workbooks.zipped_sheets(
            archive, data, table, partial(_chosen_sheets, table=table)
        ):
            yield _from_rows(rows, name)
        return
    for name in _chosen_sheets(
        [name for name in archive.namelist() if name[-1] not in "/\\"], table
    ):
        with archive.open(name) as member:
            text = decode(_within_limits(member, table.label), table.encoding)
        cells, separator = separated(text, table)
        yield Grid(cells, name, "line", separator)


def _from_document(text: str, table: Table, wanted: list[str]) -> Grid:
    start = text[:2000].lstrip()
    if start.startswith("{") or "".join(start.split()).startswith("[{"):
        return from_records(records.from_json(text, table.label), "record")
    if "<graphml" in start:
        return from_records(records.graphml(text, "node" in wanted, table.label), "record")
    if "\\TIME_PERIOD" in start.partition("\t")[0]:
        return Grid(records.eurostat_tsv(text, table.label), unit="line", separator=",")
    cells, separator = separated(text, table)
    return Grid(cells, unit="line", separator=separator)


def _chosen_sheets(names: list[str], table: Table) -> list[str]:
    if not table.sheets and len(names) > 1:
        raise InputError(f"{table.label} has the sheets {listed(names)}.\nName one with `sheets`.")
    chosen = []
    for pattern in table.sheets or ["*"]:
        matches = [name for name in names if fold(name) == fold(pattern)] or [
            name for name in names if fnmatch.fnmatchcase(fold(name), fold(pattern))
        ]
        if not matches:
            raise InputError(
                f'{table.label} has no sheet "{pattern}".\nSet `sheets` to one of {listed(names)}.'
            )
        chosen += matches
    return list(dict.fromkeys(chosen))


def _from_rows(rows: list[list[Any]], sheet: str) -> Grid:
    filled = {n: row for n, row in enumerate(rows, 1) if n <= 1000 or row.count("") < len(row)}
    width = max(map(len, filled.values()), default=0)
    texts = [[*map(as_text, row), *[""] * (width - len(row))] for row in filled.values()]
    return Grid(pd.DataFrame(texts, index=list(filled), dtype="str"), sheet)


def from_records(frame: pd.DataFrame, unit: str) -> Grid:
    """The heading is row 0, so that records count from 1."""
    columns = [
        [str(name), *map(as_text, column.astype(object).where(column.notna(), ""))]
        for name, column in frame.items()
    ]
    return Grid(pd.DataFrame(dict(enumerate(columns)), dtype="str"), unit=unit)
