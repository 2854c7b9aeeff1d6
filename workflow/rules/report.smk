# Checks, and the files for people and for other tools.

PYMRIO_FILES = [
    *("Z.parquet", "Y.parquet", "unit.parquet", "file_parameters.json", "metadata.json"),
    *("factors/F.parquet", "factors/unit.parquet", "factors/file_parameters.json"),
]
TABLES = outputs_of()
SHAPES = []
if study.boundaries:

    rule read_boundaries:
        input:
            places=PLACES,
        output:
            boundaries=WORK / "boundaries.parquet",
            adjustments=WORK / "adjustments/read_boundaries.parquet",
        log:
            RESULTS / "logs/read_boundaries.log",
        threads: 1
        resources:
            **needs(study.boundaries),
        params:
            **settings_for("read_boundaries", boundaries=study.boundaries),
        message:
            "Reading the boundaries"
        script:
            "../../scripts/read_boundaries.py"

    SHAPES = rules.read_boundaries.output


rule check_results:
    input:
        TABLES,
        SHAPES,
    output:
        checks=RESULTS / "checks.parquet",
        adjustments=RESULTS / "adjustments.parquet",
    log:
        RESULTS / "logs/check_results.log",
    threads: 1
    resources:
        **needs(per_mb=15),
    params:
        **settings_for("check_results", folder=RESULTS),
    message:
        "Checking the results"
    script:
        "../../scripts/check_results.py"


# A rule of its own, so that a failed run leaves the checks to be read.
rule require_checks:
    input:
        checks=rules.check_results.output.checks,
    output:
        passed=WORK / "checks_passed",
    log:
        RESULTS / "logs/require_checks.log",
    localrule: True
    threads: 1
    resources:
        **needs(),
    params:
        **settings_for("require_checks"),
    message:
        "Requiring that every check passed"
    script:
        "../../scripts/require_checks.py"


CHECKED = [*TABLES, *SHAPES, rules.require_checks.output.passed]
WORKBOOKS = {
    "local_accounts": study.national,
    "regional_accounts": study.national,
    "trade_flows": study.national,
    "traffic": study.traffic,
    "focus_region": study.national,
    "multipliers": study.national,
    "freight": study.freight,
    "scenarios": study.scenario_names,
    "rankings": study.rankings,
}
VIEW = {
    "path": RESULTS,
    "title": study.title or study.name,
    "focus": study.focus,
    "scenarios": study.scenario_names,
}


rule write_workbooks:
    input:
        CHECKED,
    output:
        **{name: RESULTS / f"workbooks/{name}.xlsx" for name, has in WORKBOOKS.items() if has},
    log:
        RESULTS / "logs/write_workbooks.log",
    threads: 1
    resources:
        **needs(per_mb=15),
    params:
        **settings_for("write_workbooks", view=VIEW),
    message:
        "Writing the workbooks"
    script:
        "../../scripts/write_workbooks.py"


if study.national:

    rule write_exports:
        input:
            CHECKED,
        output:
            pymrio=expand(RESULTS / "exports/pymrio/{name}", name=PYMRIO_FILES),
            geojson=expand(RESULTS / "exports/{name}.geojson", name=study.levels),
            omx=[RESULTS / "exports/freight.omx"] if study.freight else [],
        log:
            RESULTS / "logs/write_exports.log",
        threads: 1
        resources:
            **needs(per_mb=15),
        params:
            **settings_for("write_exports", folder=RESULTS),
        message:
            "Writing the files for other tools"
        script:
            "../../scripts/write_exports.py"


rule write_report:
    input:
        CHECKED,
    output:
        page=RESULTS / "report.html",
    log:
        RESULTS / "logs/write_report.log",
    threads: 1
    resources:
        **needs(per_mb=15),
    params:
        **settings_for("write_report", study=study, view=VIEW),
    message:
        "Writing the report"
    script:
        "../../scripts/write_report.py"


rule write_manifest:
    input:
        outputs_of(),
    output:
        manifest=RESULTS / "manifest.json",
        summary=RESULTS / "summary.txt",
    log:
        RESULTS / "logs/write_manifest.log",
    localrule: True
    threads: 1
    resources:
        **needs(),
    params:
        **settings_for("write_manifest", study=study, view=VIEW),
    message:
        "Writing the manifest"
    script:
        "../../scripts/write_manifest.py"


rule report:
    input:
        PROVENANCE,
        outputs_of("write_report"),
    localrule: True
