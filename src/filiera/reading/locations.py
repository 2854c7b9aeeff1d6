"""Where an input is found: beside the study, among the resources, or in the download cache."""

import csv
import hashlib
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from types import SimpleNamespace
from typing import Any, NamedTuple

from filiera.core.errors import InputError
from filiera.core.files import resource, sha256
from filiera_schemas.study.base import Section
from filiera_schemas.study.table import NUTS_VERSIONS, Table

_EUROSTAT = "https://ec.europa.eu/eurostat/api/dissemination"


class Download(NamedTuple):
    key: str
    url: str
    sha256: str  # empty where the publisher's file is not pinned
    credit: str


@cache
def download_list() -> dict[str, Download]:
    lists = (file.read_text(encoding="utf-8") for file in resource("downloads").glob("*.csv"))
    rows = (row for text in lists for row in csv.DictReader(text.splitlines()))
    return {row["key"]: Download(**row) for row in rows}


def eurostat_api() -> str:
    return os.environ.get("FILIERA_EUROSTAT", _EUROSTAT).rstrip("/")


def download_of(table: Table) -> Download | None:
    if table.eurostat:
        dataset, _, query = table.eurostat.partition("?")
        digest = hashlib.sha256(table.eurostat.encode()).hexdigest()[:12]
        name = "".join(letter for letter in dataset if letter.isalnum() or letter == "_")
        return Download(
            f"eurostat/{name}-{digest}.json",
            f"{eurostat_api()}/statistics/1.0/data/{dataset}?format=JSON&lang=EN&{query}",
            "",
            f"Eurostat, {dataset} (CC BY 4.0)",
        )
    if table.public and table.public not in download_list():
        raise InputError(
            f'"{table.public}" is not in the download lists, {resource("downloads")}.\n'
            "Correct the key, or name your own copy with `file`."
        )
    return download_list()[table.public] if table.public else None


def cache_folder() -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("FILIERA_CACHE") or home / "filiera")


def locate(table: Table) -> Path:
    """The input's path. A public file that is nowhere yet gets its place in the cache."""
    if download := download_of(table):
        folder = os.environ.get("FILIERA_DATA")
        if folder and (Path(folder) / download.key).is_file():
            return Path(folder) / download.key
        return cache_folder() / download.key
    return table.file or resource(str(table.shipped))


def tables_in(settings: Any) -> Iterator[Table]:
    """Every input that some settings name."""
    if isinstance(settings, Table):
        yield settings
    elif isinstance(settings, Section | dict):
        yield from tables_in(list(dict(settings).values()))
    elif isinstance(settings, SimpleNamespace):
        yield from tables_in(vars(settings))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from tables_in(item)


def files_of(table: Table) -> list[tuple[Path, Download | None]]:
    """The input and any file that is read with it, each with its source if it is public."""
    return list(dict.fromkeys(file for one in tables_behind(table) for file in own_files(one)))


def tables_behind(table: Table) -> list[Table]:
    """The table, the matrices that convert its NUTS codes, and any to join or stand in for it."""
    matrices = nuts_matrices(table.nuts).values() if table.nuts else ()
    others = (other for other in (table.joined_with, table.otherwise) if other)
    return [table, *matrices, *(behind for other in others for behind in tables_behind(other))]


def own_files(table: Table) -> list[tuple[Path, Download | None]]:
    path, download = locate(table), download_of(table)
    files = [(path, download)]
    for beside in companions(path):
        key = download and str(PurePosixPath(download.key).with_suffix(beside.suffix))
        files.append((beside, download_list().get(key or "")))
    return files


def checksum(path: Path, download: Download | None = None) -> str:
    """Pinned for a public file, which is verified before it is read."""
    if download and download.sha256:
        return download.sha256
    if not path.is_file():
        return "absent"
    status = path.stat()
    return _hashed(path, status.st_ino, status.st_ctime_ns, status.st_size)


@cache
def _hashed(path: Path, *state: int) -> str:
    return sha256(path)


def nuts_matrices(target: int) -> dict[int, Table]:
    """The overlaps of each other NUTS version with this one, from the nearest in time."""
    versions = sorted(set(NUTS_VERSIONS) - {target}, key=lambda version: abs(version - target))
    name = "nuts-correspondence/n3_cm_v{}_v{}.csv"
    return {v: Table(public=name.format(*sorted((v, target)))) for v in versions}


def companions(path: Path) -> list[Path]:
    """The other files that are read with this one: a shapefile's attributes lie beside it, and
    maybe its coordinate system and its encoding."""
    if path.suffix.lower() != ".shp":
        return []
    suffixes = (".DBF", ".PRJ", ".CPG") if path.suffix.isupper() else (".dbf", ".prj", ".cpg")
    attributes, *others = map(path.with_suffix, suffixes)
    return [attributes, *(file for file in others if file.is_file())]
