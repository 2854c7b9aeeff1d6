"""The work of the steps that write files. Each imports its own, so that a change to the workbooks
does not rewrite the page."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from filiera.core.build import Build
from filiera.core.errors import InputError, listed
from filiera.core.files import write_text
from filiera.report.view import View
from filiera_schemas.study.scenarios import Corner, Plan

Files = Mapping[str, Path]


def write_document(
    build: Build, name: str, files: Files, plan: Plan | Corner, title: str, working_days: int | None
) -> None:
    """One scenario's brief, for the page, and the same as a document."""
    from filiera.report import document
    from filiera.report.brief import brief_of
    from filiera.report.brief.parts import as_json

    checks = build.tables[f"work/identities/{name}"]
    if len(failed := checks["check"][~checks["passed"]]):
        raise InputError(
            f'Scenario "{name}" fails its checks: {listed(failed)}.\nPlease report it.'
        )
    brief = brief_of(build.tables, name, plan, title, working_days)
    write_text(files["brief"], as_json(brief))
    document.write_document(files["document"], brief, build.tables)


def write_workbooks(build: Build, files: Files, view: dict[str, Any]) -> None:
    from filiera.report.workbooks import write_workbook

    seen = View(build.tables, **view)
    for name, path in files.items():
        write_workbook(path, name, seen)


write_scenario_workbooks = write_workbooks  # a rule of its own, on other tables


def write_exports(build: Build, files: Files) -> None:
    from filiera.report import exports

    exports.write_pymrio(files["pymrio/metadata.json"].parent, build)
    for level in build.zones.levels:
        exports.write_geojson(files[f"{level}.geojson"], build.tables, level)
    if "freight.omx" in files:
        exports.write_omx(files["freight.omx"], build.tables)
        for name in build.study.scenario_names:
            exports.write_omx(files[f"scenarios/{name}.omx"], build.tables, name)


def write_chart_library(build: Build, files: Files) -> None:
    from filiera.report.chart_library import chart_library

    write_text(files["library"], chart_library())


def write_report_data(build: Build, files: Files) -> None:
    from filiera.report.page.assembly import base_packs

    write_text(files["packs"], json.dumps(base_packs(build.tables)))
