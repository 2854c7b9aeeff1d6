"""The steps that check the results, and write the files for people and for other tools."""

from collections.abc import Iterator
from typing import Any

from filiera.core.steps import LEDGERS, Step, by_level, outputs_of, part_of
from filiera.national.steps import NATIONAL
from filiera.places.steps import PLACES
from filiera.report.sources import boundary_credits
from filiera.scenarios.steps import ranking_behind
from filiera_schemas.study import Study

APPRAISAL = "appraisal-"  # and the scenario: the name of its workbook
_PASSED = "work/checks"  # the same table, once every check in it has passed
_OF_SCENARIOS = ("run_scenario", "rank_alternatives", "count_first_places")
# The tables of the base year that the page shows, by the first part of their names.
_ON_THE_PAGE = {
    *("zones", "crosswalk", "boundaries", "products", "product_list", "industry_list", "national"),
    *("accounts", "industries", "incomes", "labour", "commuting", "multipliers"),
    *("trade", "trade_totals", "foreign_trade", "partner_places"),
    *("footprints", "footprints_by_use", "employment_counts", "account_keys", "foreign_figures"),
    *("freight", "freight_totals", "freight_partners", "link_loads", "traffic_link"),
    *("rail_loads", "nodes"),
}
_PYMRIO_FILES = (
    *("Z.parquet", "Y.parquet", "unit.parquet", "file_parameters.json", "metadata.json"),
    *("factors/F.parquet", "factors/unit.parquet", "factors/file_parameters.json"),
)


def checks_and_files(study: Study, earlier: list[Step]) -> Iterator[Step]:
    tables = outputs_of(earlier)
    yield Step(
        "filiera.report.checks:check_results",
        "Checking the results",
        reads=tables,
        writes=["checks", "adjustments"],
        phase="check",
        memory_per_mb=15,
    )
    # A step of its own, so that a failed run leaves the checks to be read.
    yield Step(
        "filiera.report.checks:require_checks",
        "Requiring that every check passed",
        reads=["checks"],
        writes=[_PASSED],
        phase="check",
        local=True,
    )
    checked = [*tables, "checks", "adjustments", _PASSED]
    yield from _documents(study, tables)
    yield from _workbooks(study, earlier, checked)
    if study.national:
        yield _exports(study, checked)
    yield from _page(study, checked)


def _view_settings(study: Study) -> dict[str, Any]:
    title = study.title or study.name
    return {"title": title, "focus": study.focus, "scenarios": study.scenario_names}


def _documents(study: Study, tables: list[str]) -> Iterator[Step]:
    """Each rests on its own scenario and not on the checks, so editing one rewrites no other."""
    for name in study.scenario_names:
        yield Step(
            "filiera.report.document:write_document",
            "Writing the document of {scenario}",
            reads=[
                *(table for table in tables if table.startswith(f"scenarios/{name}/")),
                *(f"work/identities/{name}", f"{LEDGERS}/run_scenario-{name}"),
                *ranking_behind(study, name),
                *(*PLACES, *NATIONAL, *by_level("industries", study.levels)),
                *sorted({"work/boundaries", "work/partner_places"} & set(tables)),
                *sorted(_sizes(study) & set(tables)),
            ],
            files={
                "document": "exports/scenarios/{scenario}.docx",
                "brief": "work/briefs/{scenario}.json",
            },
            wildcards={"scenario": name},
            arguments={
                "plan": study.plan(name),
                "title": study.title or study.name,
                "working_days": study.freight and study.freight.working_days,
                "responses": study.model.responses,
                "map_credits": boundary_credits(study),
            },
            phase="show",
            memory_per_mb=30,
        )


def _sizes(study: Study) -> set[str]:
    """The base year's tables that give the size of what a shock changes, and who is exposed."""
    listed = ("trade", "foreign_trade", "footprints", "freight_totals")
    return {
        *by_level("accounts", study.levels),
        *(name for kind in listed for name in by_level(kind, study.listed_levels)),
        *("foreign_trade", "work/visitors", "work/extensions"),
        *("freight_bands", "freight_gateways", "link_loads", "rail_loads"),
    }


def _workbooks(study: Study, earlier: list[Step], checked: list[str]) -> Iterator[Step]:
    def files(**wanted: object) -> dict[str, str]:
        return {name: f"workbooks/{name}.xlsx" for name, has in wanted.items() if has}

    appraised = {f"{APPRAISAL}{name}": one.appraisal for name, one in study.scenarios.items()}
    if of_scenarios := files(scenarios=study.scenario_names, rankings=study.rankings, **appraised):
        yield Step(
            "filiera.report.workbooks:write_scenario_workbooks",
            "Writing the workbooks of scenarios and rankings",
            reads=checked,
            files=of_scenarios,
            arguments={"view": _view_settings(study)},
            phase="show",
            priority=1,
            memory_per_mb=15,
        )
    if study.national:
        view: dict[str, Any] = _view_settings(study) | {"scenarios": []}
        if traffic := study.traffic:
            view |= {"traffic_year": traffic.table.year, "traffic_is_modelled": traffic.modelled}
        always = ("local_accounts", "regional_accounts", "trade_flows", "focus_region")
        yield Step(
            "filiera.report.workbooks:write_workbooks",
            "Writing the workbooks of the base year",
            reads=outputs_of(step for step in earlier if step.rule not in _OF_SCENARIOS),
            after=[_PASSED],
            files=files(
                **dict.fromkeys((*always, "multipliers", "footprints"), True),
                traffic=study.traffic,
                freight=study.freight,
            ),
            arguments={"view": view},
            phase="show",
            priority=1,
            memory_per_mb=15,
        )


def _exports(study: Study, checked: list[str]) -> Step:
    names = [f"pymrio/{name}" for name in _PYMRIO_FILES]
    names += [f"{level}.geojson" for level in study.levels]
    if study.freight:
        names += ["freight.omx", *(f"scenarios/{name}.omx" for name in study.scenario_names)]
    return Step(
        "filiera.report.exports:write_exports",
        "Writing the files for other tools",
        reads=checked,
        files={name: f"exports/{name}" for name in names},
        settings=part_of(study, "model", "scenario_names"),
        phase="show",
        memory_per_mb=15,
    )


def _page(study: Study, checked: list[str]) -> Iterator[Step]:
    library, packs = "work/chart_library.js", "work/report_data.json"
    yield Step(
        "filiera.report.chart_library:write_chart_library",
        "Preparing the charts",
        files={"library": library},
        phase="show",
        local=True,
    )
    yield Step(
        "filiera.report.page.assembly:write_report_data",
        "Packing the base year for the report",
        reads=[
            name for name in checked if name.removeprefix("work/").split("/")[0] in _ON_THE_PAGE
        ],
        files={"packs": packs},
        phase="show",
        memory_per_mb=15,
    )
    briefs = [f"work/briefs/{name}.json" for name in study.scenario_names]
    yield Step(
        "filiera.report.page.assembly:write_report",
        "Writing the report",
        reads=[*checked, *briefs, library, packs],
        files={"page": "report.html"},
        arguments={"study": study},
        phase="show",
        memory_per_mb=15,
    )
