"""Writing the workbooks. The modules named `…_sheets` say what each one holds."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from filiera.core.build import Build
from filiera.core.files import replacing
from filiera.report import base_year_sheets as base_year
from filiera.report.appraisal_sheets import add_appraisal, write_appraisal
from filiera.report.excel import Book
from filiera.report.footprint_sheets import footprints
from filiera.report.ranking_sheets import rankings
from filiera.report.scenario_sheets import scenarios
from filiera.report.steps import APPRAISAL
from filiera.report.view import View, banner_of


def write_workbooks(build: Build, files: Mapping[str, Path], view: dict[str, Any]) -> None:
    tables = View(build.tables, **view)
    for name, path in files.items():
        if (scenario := name.removeprefix(APPRAISAL)) == name:
            write_workbook(path, name, tables)
        else:
            inputs = tables[f"scenarios/{scenario}/appraisal_inputs"]
            title = str(tables.scenarios()[scenario].name)
            write_appraisal(path, inputs, title, tables.unit, banner_of(tables))


write_scenario_workbooks = write_workbooks  # a rule of its own, on other tables


def write_workbook(path: Path, name: str, view: View) -> None:
    notes = ["Estimated by Filiera. The report gives the sources and how far to trust the figures."]
    notes += _about_broad_sectors(view)
    with replacing(path) as partial:
        title = f"{view.title}: {name.replace('_', ' ')}"
        book = Book(partial, title, notes, banner_of(view))
        for sheet in WORKBOOKS[name](view):
            book.add(sheet)
        if name == "scenarios":
            _add_appraisals(book, view)
        book.warn(view.warnings)
        book.close()


def _about_broad_sectors(view: View) -> Iterator[str]:
    if "products" in view and (broad := view["products"]["broad_sector"]).any():
        which = "Every product is" if broad.all() else "* marks a product that is"
        where = ", in at least one country" * view.of_countries
        yield f"{which} located only by the jobs of its broad sector{where}."


def _add_appraisals(book: Book, view: View) -> None:
    for scenario, change in view.scenarios().items():
        inputs = view.get(f"scenarios/{scenario}/appraisal_inputs")
        if inputs is not None and len(inputs):
            add_appraisal(book, inputs, scenario[:16], str(change.name), view.unit)


WORKBOOKS = {
    sheets.__name__: sheets
    for sheets in (
        *(base_year.local_accounts, base_year.regional_accounts, base_year.trade_flows),
        *(base_year.traffic, base_year.focus_region, base_year.multipliers, base_year.freight),
        *(footprints, scenarios, rankings),
    )
}
