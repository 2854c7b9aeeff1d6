"""What is run again after a change, and what is not."""

import os
import shutil

import pytest
from support import ROOT, assert_same_tables, edit, run, would_run

END = {
    "check_results",
    "require_checks",
    "write_workbooks",
    "write_exports",
    "write_report",
    "write_manifest",
}
RANKINGS = END | {"rank_alternatives"}
SCENARIOS = RANKINGS | {"run_scenario"}  # the demo ranks its scenarios, and a ranking spans some
FREIGHT = SCENARIOS | {"estimate_freight", "link_traffic"}
TRADE = FREIGHT | {"estimate_trade", "publish_accounts", "nest_trade", "compute_multipliers"}
ACCOUNTS = TRADE | {"build_accounts"}
EMPLOYMENT = ACCOUNTS | {"fit_employment"}
READERS = {"read_evidence", "read_freight", "read_traffic"}
NATIONAL = EMPLOYMENT | READERS | {"read_national", "read_commodities", "read_model"}
ZONES = EMPLOYMENT | READERS | {"read_zones", "read_transport", "read_boundaries"}
MODEL = SCENARIOS | {"read_model", "compute_multipliers"}

INPUTS = {
    "zones.csv": ZONES,
    **dict.fromkeys(["products.csv", "supply.csv", "use.csv", "imports.csv"], NATIONAL),
    **dict.fromkeys(["employment_municipalities.csv", "employment_provinces.csv"], EMPLOYMENT),
    "gdp.csv": ACCOUNTS,
    **dict.fromkeys(
        ["known_flows.csv", "survey.csv", "partners.csv", "wholesale.csv"],
        TRADE | {"read_evidence"},
    ),
    "commodities.csv": TRADE | {"read_commodities", "read_freight"},  # evidence may be in tonnes
    **dict.fromkeys(["traffic.csv", "concordance.csv"], FREIGHT | {"read_traffic"}),
    "emissions.csv": MODEL,
    "options.csv": RANKINGS,
    **dict.fromkeys(
        ["region.geojson", "province.geojson", "municipality.geojson"], END | {"read_boundaries"}
    ),
}
SETTINGS = {
    "title": (
        "title: Demo country",
        "title: Other",
        {"write_workbooks", "write_report", "write_manifest"},
    ),
    "focus": ("focus: R2", "focus: R1", {"write_workbooks", "write_report", "write_manifest"}),
    "synthetic": ("synthetic: true", "synthetic: false", ZONES | NATIONAL),
    "zones": ("[R1, R2, R3]", "[R1, R2]", ZONES),
    "boundaries": ("  region: inputs/region.geojson\n", "", END | {"read_boundaries"}),
    "national": ("  year: 2020\n", "  year: 2020\n  rebalance: true\n", NATIONAL),
    "employment": ("employment:\n", "employment:\n  by_population: {PUBLIC: region}\n", EMPLOYMENT),
    "accounts": ("accounts:\n", "accounts:\n  households: population\n", ACCOUNTS),
    "transport": ("transport:\n", "transport:\n  detour: 1.3\n", TRADE | {"read_transport"}),
    "trade": ("method: default", "method: samgods", TRADE),
    "evidence": ("consumption_weight: 10", "consumption_weight: 5", TRADE | {"read_evidence"}),
    "freight": ("size: 2", "size: 3", FREIGHT | {"read_freight"}),
    "traffic": ("traffic:\n", "traffic:\n  short_trips: false\n", FREIGHT | {"read_traffic"}),
    "model": ("model:\n", "model:\n  exports: pooled\n", MODEL),
    "scenarios": ("jobs: 500", "jobs: 600", SCENARIOS),
    "futures": ("cost_percent: 30", "cost_percent: 20", END | {"run_scenario"}),
    "rankings": ("co2_tonnes, 1,", "co2_tonnes, 2,", RANKINGS),
}


def test_every_input_and_section_is_tried():
    from filiera_schemas.study import Study

    assert set(INPUTS) == {path.name for path in (ROOT / "resources/demo").iterdir()}
    assert set(SETTINGS) == set(Study.model_fields) - {"name"}


@pytest.mark.parametrize("name", INPUTS)
def test_a_changed_input_even_with_an_older_date(workspace, name):
    path = workspace / "inputs" / name
    path.write_text(path.read_text() + "\n")
    os.utime(path, (1e9, 1e9))
    assert would_run(workspace) == INPUTS[name]


@pytest.mark.parametrize("section", SETTINGS)
def test_a_changed_setting(workspace, section):
    old, new, expected = SETTINGS[section]
    edit(workspace / "study.yaml", old, new)
    assert would_run(workspace) == expected


def test_touched_files_and_comments_run_nothing_and_lost_records_run_everything(workspace):
    for path in (workspace / "inputs").iterdir():
        path.touch()
    edit(workspace / "study.yaml", "# An invented", "# One invented")
    assert would_run(workspace) == set()
    shutil.rmtree(workspace / ".snakemake")
    assert would_run(workspace) == ZONES | NATIONAL | {"start_records"}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("src/filiera/freight/calibration.py", FREIGHT),
        ("resources/report/page.css", {"write_report", "write_manifest"}),
        ("src/filiera/cli.py", set()),
    ],
)
def test_changed_library_code(workspace, tmp_path, name, expected):
    copy = tmp_path / "checkout"
    for part in ("src", "schemas", "scripts", "workflow", "resources", "profiles"):
        shutil.copytree(ROOT / part, copy / part)
    shutil.copy2(ROOT / "Snakefile", copy)
    (copy / name).write_text((copy / name).read_text() + "\n")
    assert would_run(workspace, PYTHONPATH=f"{copy / 'src'}:{copy / 'schemas'}") == expected


@pytest.mark.slow
def test_after_several_changes_a_re_run_equals_a_fresh_build_on_one_core(workspace, fresh):
    for folder in (workspace, fresh):
        edit(folder / "inputs/gdp.csv", "R4,", "R4,1")
        edit(folder / "inputs/traffic.csv", "R1,R1,food,road,", "R1,R1,food,road,1")
        edit(folder / "study.yaml", "down_to: municipality", "down_to: province")
        study = (folder / "study.yaml").read_text()
        (folder / "study.yaml").write_text(study[: study.index("futures:")])
    (workspace / "results/demo/my-notes.txt").write_text("mine")
    run(workspace, "--cores", "2")
    run(fresh, "--cores", "1")
    assert_same_tables(fresh / "results/demo", workspace / "results/demo")
    assert not (workspace / "results/demo/scenarios/future-low-low").exists()
    assert (workspace / "results/demo/my-notes.txt").exists()
