"""Public files, fetched into the cache. Nothing unchecked ever gets an input's name.

A file with no checksum in the download lists is kept only once it has been read through. Its
checksum is then written beside it, which also marks it as Filiera's: no other file is replaced.
"""

import gzip
import json
import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import pooch
from requests import RequestException

from filiera.core.errors import InputError, listed
from filiera.core.files import replacing, sha256, write_text
from filiera.reading import eurostat, web
from filiera.reading.locations import Download, cache_folder, files_of, locate
from filiera_schemas.study.table import Table

_RETRIES = 3  # of a reply that arrives damaged
_WEB_PAGE = re.compile(rb"\s*<(!doctype html|html)", re.I)


def fetch_missing(tables: Iterable[Table], *, refresh: bool = False) -> None:
    """Download what is absent or damaged, and verify the rest. `refresh` asks Eurostat again."""
    tables = list(tables)
    wanted = {path: source for table in tables for path, source in files_of(table) if source}
    needed = {locate(table) for table in tables if not (table.optional or table.otherwise)}
    failures: list[tuple[Download, Path, str]] = []
    hosts_down: dict[str, str] = {}
    empty: dict[Path, str] = {}
    for path, download in wanted.items():
        host = urlsplit(download.url).netloc
        try:
            if path.is_file() and _is_usable(download, path, refresh):
                continue
            if host in hosts_down:
                raise web.Failure(hosts_down[host])
            _fetch(download, path)
        except eurostat.NoData as error:
            if path in needed:
                failures.append((download, path, f"{error}{_other_years(download)}"))
            else:
                empty[path] = str(error)
        except web.Failure as error:
            if isinstance(error, web.HostDown):
                hosts_down[host] = str(error)
            failures.append((download, path, str(error)))
    if failures:
        raise _refusal(failures)
    # Only now, or a year that is not yet published would stay empty once it is.
    for path, why in empty.items():
        write_text(path, eurostat.empty_reply(why))
        write_text(_checksum_file(path), sha256(path) + "\n")


def _refusal(failures: list[tuple[Download, Path, str]]) -> InputError:
    lines = [f"  {d.key}: {why}\n    from {d.url}\n    to   {path}" for d, path, why in failures]
    cure = (
        "Run again with a connection, or save each file at the path shown or, under its key, in "
        "the folder that FILIERA_DATA names."
    )
    if all(why.startswith(eurostat.NO_DATA) for *_, why in failures):
        cure = "Choose a year that Eurostat has, or correct the query."
    elif all(_is_query(download) and why.startswith("HTTP 4") for download, _, why in failures):
        cure = "Run again later. If it persists, correct the query or take it out of the study."
    return InputError(
        f"{len(failures)} public file{'s are' if failures[1:] else ' is'} missing or unsound:\n"
        + "\n".join([*lines, cure])
    )


def _is_query(download: Download) -> bool:
    return download.key.startswith("eurostat/")


def _checksum_file(path: Path) -> Path:
    return path.with_name(path.name + ".sha256")


def _recorded_checksum(path: Path) -> str:
    return _checksum_file(path).read_text().strip() if _checksum_file(path).is_file() else ""


def _is_usable(download: Download, path: Path, refresh: bool) -> bool:
    """Whether a file that is there is used. One that is faulty, and may be the user's, fails."""
    if download.sha256:
        if sha256(path) != download.sha256:
            raise web.Failure("the file there has another checksum; delete it")
        return True
    recorded, asked_again = _recorded_checksum(path), refresh and _is_query(download)
    ours = path == cache_folder() / download.key and sha256(path) == recorded
    if asked_again and not ours:
        print(f"{path} is your own copy, so it is not refreshed.", flush=True)
    try:
        if recorded:
            _check_whole(path, download)
    except web.Damaged as error:
        if ours:
            return False
        raise web.Failure(f"the file there is damaged ({error}); delete it") from None
    return not (ours and asked_again)


def _check_whole(path: Path, download: Download) -> None:
    """Raise unless the file is whole, as far as its format can show."""
    data, suffix = path.read_bytes(), Path(download.key).suffix.lower()
    if not data or _WEB_PAGE.match(data):
        raise web.Damaged("it is empty, or a web page")
    try:
        if _is_query(download):
            eurostat.check_stored(json.loads(data))
        elif suffix in (".json", ".geojson"):
            document = json.loads(data)
            members = document.values() if isinstance(document, dict) else document
            if not any(isinstance(member, dict | list) for member in members):
                raise ValueError("it holds no table")
        elif suffix in (".zip", ".xlsx", ".ods"):
            with zipfile.ZipFile(path) as archive:
                if member := archive.testzip():
                    raise ValueError(f"{member} is corrupt")
        elif suffix == ".gz":
            with gzip.open(path) as file:
                file.seek(0, 2)
    except (ValueError, TypeError, EOFError, OSError, zipfile.BadZipFile, zlib.error) as error:
        raise web.Damaged(f"it is not a whole {suffix} file: {error}") from None


def _fetch(download: Download, path: Path) -> None:
    try:
        with replacing(path) as partial:
            _retrieve(download, partial)
    except OSError as error:
        raise web.Failure(f"it cannot be saved: {error.strerror or error}") from None
    if not download.sha256:
        checksum = sha256(path)
        if _recorded_checksum(path) not in ("", checksum):
            print(f"{download.key} differs from the copy that was downloaded before.", flush=True)
        write_text(_checksum_file(path), checksum + "\n")


def _retrieve(download: Download, path: Path) -> None:
    """pooch compares the checksum, and tries again after a broken or damaged reply."""

    def downloader(url: str, target: str, _: object, check_only: object = None) -> None:
        if _is_query(download):
            eurostat.ask(url, Path(target), download.key)
        else:
            web.save(url, Path(target), download.key)
        if not download.sha256:
            _check_whole(Path(target), download)

    pooch.get_logger().setLevel("WARNING")
    checksums, urls = {path.name: download.sha256 or None}, {path.name: download.url}
    source = pooch.Pooch(path.parent, "", checksums, urls, retry_if_failed=_RETRIES)
    try:
        source.fetch(path.name, downloader=downloader)
    except (web.Damaged, RequestException) as error:
        raise web.Failure(str(error)) from None
    except ValueError:
        raise web.Failure("the reply has the wrong checksum") from None


def _other_years(download: Download) -> str:
    """The end of a message: the years that the same query does have."""
    if (url := eurostat.for_every_year(download.url)) == download.url:
        return ""
    with TemporaryDirectory() as folder:
        try:
            years = eurostat.years_in(eurostat.ask(url, Path(folder) / "years.json", "years"))
        except eurostat.NoData:
            return f", nor for any year since {eurostat.FIRST_YEAR}"
        except (web.Failure, RequestException, LookupError, ValueError):
            return ""  # the first failure is the one to tell
    return f"; it has {listed(years, 40)}"
