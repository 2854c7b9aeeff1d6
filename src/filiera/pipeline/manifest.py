"""What went into a run: inputs, settings, versions and credits."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filiera.core.build import Build
from filiera.core.files import write_text
from filiera.core.store import FORMAT_VERSION
from filiera.pipeline.fingerprints import checksum
from filiera.pipeline.study_file import tables_in
from filiera.reading.locations import own_files, tables_behind
from filiera.report.findings import summary
from filiera.report.view import View
from filiera_schemas.study import Study

_PACKAGES = ("filiera", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "pandera")
_SHIPPED = {
    "thesis/": "The OPTIMISM survey, as published in Zhang (2015)",
    "italy/": "ISTAT, Eurostat and ETISplus codes",
    "europe/co2": "Eurostat's air emission accounts over WIOD's output",
    "europe/": "Filiera's lists of islands and ferries; model-labelled",
    "freight/commodities": "US Commodity Flow Survey 2017 and Eurostat Comext; model-labelled",
    "freight/": "Filiera's assumptions",
}


def sources_of(study: Study) -> list[dict[str, str]]:
    """One entry for each file and year."""
    tables, found = [one for table in tables_in(study) for one in tables_behind(table)], {}
    own = {path for table in tables if table.file for path, _ in own_files(table)}
    for table in tables:
        credit = "Synthetic" if study.synthetic else "The user's own"
        if table.shipped:
            credit = next(
                (v for k, v in _SHIPPED.items() if table.shipped.startswith(k)), "Filiera"
            )
        for path, download in own_files(table):
            label = download.key if download and table.public else table.label
            found[path, table.year] = {
                "input": _distinct_name(path, own) if table.file else label,
                "year": str(table.year or ""),
                "credit": download.credit if download else credit,
                "address": download.url if download else "",
                "sha256": checksum(path, download),
            }
    return list(found.values())


def _distinct_name(path: Path, among: set[Path]) -> str:
    """The file's name, with as many of its folders as tell it from the others."""
    for length in range(1, len(path.parts)):
        if all(other.parts[-length:] != path.parts[-length:] for other in among - {path}):
            return "/".join(path.parts[-length:])
    return str(path)


def write_report(
    build: Build, files: Mapping[str, Path], study: Study, view: dict[str, Any]
) -> None:
    from filiera.report.page.assembly import render

    root = build.tables.path
    library = (root / "work/chart_library.js").read_text(encoding="utf-8")
    base = json.loads((root / "work/report_data.json").read_bytes())
    write_text(
        files["page"], render(View(build.tables, **view), study, sources_of(study), library, base)
    )


def write_manifest(
    build: Build, files: Mapping[str, Path], study: Study, view: dict[str, Any]
) -> None:
    write_text(files["summary"], summary(View(build.tables, **view)))
    write_text(files["manifest"], manifest(study))


def manifest(study: Study) -> str:
    content = {
        "format_version": FORMAT_VERSION,
        "name": study.name,
        "synthetic": study.synthetic,
        "versions": {"python": platform.python_version()} | {n: version(n) for n in _PACKAGES},
        "inputs": sources_of(study),
        "settings": study.model_dump(mode="json", exclude_none=True),
    }
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"
