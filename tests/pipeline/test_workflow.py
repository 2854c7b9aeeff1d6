"""The workflow follows the steps' declarations, and behaves as any Snakemake workflow does."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from importlib.metadata import requires
from pathlib import Path
from pkgutil import resolve_name

import pytest
from support import FILIERA, ROOT, SNAKEMAKE, assert_same_tables, call, edit, run

from filiera import InputError
from filiera.core.steps import Step, outputs_of
from filiera.pipeline import problems
from filiera.pipeline.cluster import memory_mb, minutes
from filiera.pipeline.plan import steps_of
from filiera.pipeline.results_folder import ResultsFolder
from filiera.pipeline.study_file import load_study


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.stem)
def test_each_file_has_one_maker_which_runs_before_its_readers(path):
    steps, made = steps_of(load_study(path)), set()
    assert max(Counter(outputs_of(steps)).values()) == 1
    for step in steps:
        assert made >= {*step.reads, *step.after} and callable(resolve_name(step.function))
        made |= set(step.outputs)


def test_the_lint_is_clean(tmp_path):
    assert "good condition" in call([*SNAKEMAKE, "--lint"], tmp_path)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_nothing_follows_the_graph_of_a_finished_study(workspace):
    command = [*FILIERA, "run", "study.yaml", "--dag"]
    graph = subprocess.run(command, cwd=workspace, capture_output=True, check=True).stdout
    drawn = subprocess.run(["dot", "-Tsvg"], input=graph, capture_output=True, check=True)
    assert b"estimate_trade" in drawn.stdout and not drawn.stderr


@pytest.mark.slow
def test_snakemakes_own_report_builds(workspace):
    run(workspace, "--report", "provenance.html")
    page = (workspace / "provenance.html").read_text()
    assert "estimate_trade" in page and "new-plant.docx" in page


@pytest.mark.full
@pytest.mark.install
@pytest.mark.parametrize("end", ["lowest", "highest"])
def test_the_oldest_and_the_newest_snakemake_build_the_demo(fresh, demo, tmp_path, end):
    (declared,) = (line for line in requires("filiera") if re.match(r"snakemake[<>]", line))
    install = [sys.executable, "-m", "uv", "pip", "install", "--python", sys.executable]
    call([*install, "--no-deps", "--target", "other", "--resolution", end, declared], tmp_path)
    (installed,) = (tmp_path / "other").glob("snakemake-*.dist-info")
    said = run(fresh, "--show-log", PYTHONPATH=str(tmp_path / "other"))
    assert f"Snakemake version: {installed.stem.removeprefix('snakemake-')}" in said
    assert_same_tables(demo.path, fresh / "results/demo")


@pytest.mark.parametrize("option", [["--sdm", "apptainer"], ["--use-apptainer"], ["--use-conda"]])
def test_a_container_or_an_environment_is_refused(fresh, option):
    assert "Leave out --sdm" in run(fresh, *option, ok=False)
    assert not (fresh / "results").exists()


def test_the_hooks_cannot_be_turned_off(fresh):
    assert "Leave out --no-hooks" in run(fresh, "--no-hooks", ok=False)
    assert not (fresh / "results").exists()


@pytest.mark.slow
def test_a_long_temporary_folder_and_another_working_folder(fresh, tmp_path):
    (scratch := tmp_path / ("scratch" * 15)).mkdir()
    target = "results/demo/zones.parquet"
    run(fresh, target, "--directory", tmp_path, TMPDIR=str(scratch))
    assert (tmp_path / target).exists() and not (fresh / "results").exists()


def test_the_users_folders_and_scripts_are_not_taken_for_snakemakes(fresh):
    (fresh / "default").mkdir()
    (fresh / "pandas.py").write_text("raise SystemExit('mine')")
    assert "Reading the zones" in run(fresh, "results/demo/zones.parquet")
    assert (fresh / "results/demo/zones.parquet").exists()


@pytest.mark.slow
def test_a_result_dated_in_the_future_is_still_made_again(workspace):
    zones = workspace / "results/demo/zones.parquet"
    for path in (workspace / "results").rglob("*"):
        os.utime(path, (4e9, 4e9))
    edit(workspace / "inputs/zones.csv", "Midlands", "Lowlands")
    before = zones.read_bytes()
    run(workspace, "results/demo/zones.parquet")
    assert zones.read_bytes() != before


@pytest.mark.parametrize(
    "function",
    [
        "filiera.economy.multipliers:compute_multipliers",
        "filiera.freight.build:total_finest_freight",
        "filiera.uncertainty.batch:run_draws",
        "filiera.report.checks:require_checks",
    ],
)
def test_check_refuses_what_a_late_step_refuses(fresh, monkeypatch, function):
    def only_it_refuses(steps, build):
        if steps[0].function == function:
            raise InputError("Refused late.")
        if steps[0].phase == "read":
            run_steps(steps, build)

    run_steps = problems.run_steps
    monkeypatch.setattr(problems, "run_steps", only_it_refuses)
    edit(
        fresh / "study.yaml", "down_to: municipality", "down_to: province\n  factored: municipality"
    )
    edit(fresh / "study.yaml", "model:\n", "uncertainty: {draws: 2}\nmodel:\n")
    assert problems.problems(load_study(fresh / "study.yaml")) == ["Refused late."]


def test_a_job_asks_a_cluster_for_more_as_its_tables_grow(fresh, monkeypatch):
    monkeypatch.chdir(fresh)
    folder = ResultsFolder(load_study(Path("study.yaml")), Path("study.yaml"))
    folder.path.mkdir(parents=True)
    (folder.path / "trade.parquet").write_bytes(bytes(10**6))
    step = Step("a:b", "", reads=["trade", "trade"], memory_per_mb=100, repeats=3)
    assert memory_mb(step, folder) == 600 + 100
    assert minutes(step, folder) == 3 * (5 + 100 / 50)
