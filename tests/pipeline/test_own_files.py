"""No run changes or deletes a file that Filiera did not write, or one that was edited since."""

import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import FILIERA, edit, run

from filiera import InputError
from filiera.cli import main
from filiera.pipeline.results_folder import ResultsFolder
from filiera.pipeline.study_file import load_study

MINE = b"A day's work"
DOCUMENT = "exports/scenarios/future-low-low.docx"


def start_run(folder, monkeypatch):
    """All that a run does to its folder before the first job."""
    monkeypatch.chdir(folder)
    ResultsFolder(load_study(Path("study.yaml")), Path("study.yaml")).open()


def save(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(MINE)
    return path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def kept(results):
    """By their places in the results."""
    files = contents(results / "kept")
    return {"/".join(path.relative_to(results).parts[2:]): files[path] for path in files}


@pytest.mark.parametrize(
    "name",
    [
        *("report.html", "summary.txt", "manifest.json", "zones.parquet", DOCUMENT),
        *("work/owner.json", "work/study.json", "logs/read_zones.log", "logs/snakemake.txt"),
    ],
)
def test_a_first_run_refuses_to_write_over_the_users_file(fresh, monkeypatch, name):
    path = save(fresh / "results/demo" / name)
    with pytest.raises(InputError, match=f"overwrite results/demo/{name}, which Filiera did not"):
        start_run(fresh, monkeypatch)
    assert contents(fresh / "results") == {path: MINE}


def test_check_refuses_it_too(fresh, monkeypatch, capsys):
    save(fresh / "results/demo/report.html")
    edit(fresh / "inputs/zones.csv", "R1,region", "R1,realm")  # so that it stops at the readers
    monkeypatch.chdir(fresh)
    assert main(["check", "study.yaml"]) == 1
    assert "would overwrite results/demo/report.html" in capsys.readouterr().err


def test_a_first_run_leaves_the_users_other_files(fresh):
    names = ["notes.txt", "logs/survey.log", "work/lock", "trade/mine.parquet", ".partial-thoughts"]
    paths = [save(fresh / "results/demo" / name) for name in names]
    (fresh / "inputs/zones.csv").rename(fresh / "results/demo/zones.csv")
    edit(fresh / "study.yaml", "inputs/zones.csv", "results/demo/zones.csv")
    before = contents(fresh / "results")
    run(fresh, "results/demo/zones.parquet")
    assert len(before) == len(paths) + 1 and before.items() < contents(fresh / "results").items()


def test_an_input_is_never_a_result(workspace, monkeypatch):
    edit(workspace / "study.yaml", "inputs/zones.csv", "results/demo/zones.parquet")
    before = contents(workspace / "results")
    with pytest.raises(InputError, match="The study reads results/demo/zones.parquet"):
        start_run(workspace, monkeypatch)
    assert contents(workspace / "results") == before


def test_a_result_that_has_become_an_input_stays(workspace, monkeypatch):
    table = "results/demo/wholesale.parquet"
    edit(workspace / "study.yaml", "  wholesale: inputs/wholesale.csv", f"  consumption: {table}")
    start_run(workspace, monkeypatch)
    assert (workspace / table).exists()


def test_a_new_scenario_does_not_take_the_name_of_the_users_document(workspace, monkeypatch):
    path = save(workspace / "results/demo/exports/scenarios/later-high-low.docx")
    edit(workspace / "study.yaml", "  future:\n", "  later:\n")
    with pytest.raises(InputError, match="later-high-low.docx, which Filiera did not write"):
        start_run(workspace, monkeypatch)
    assert path.read_bytes() == MINE


def test_a_re_run_keeps_edited_files_and_says_where(workspace):
    results = workspace / "results/demo"
    for name in (DOCUMENT, "workbooks/freight.xlsx"):
        save(results / name)
    said = run(workspace, f"results/demo/{DOCUMENT}")
    assert kept(results) == {DOCUMENT: MINE, "workbooks/freight.xlsx": MINE}
    places = re.findall(r"is kept as (\S+)", said)
    assert [(workspace / place).read_bytes() for place in places] == [MINE, MINE]
    assert (results / DOCUMENT).read_bytes().startswith(b"PK")


def test_a_second_edit_does_not_replace_the_first(workspace, monkeypatch):
    for text in (b"first", b"second"):
        (workspace / "results/demo" / DOCUMENT).write_bytes(text)
        start_run(workspace, monkeypatch)
    assert set(contents(workspace / "results/demo/kept").values()) == {b"first", b"second"}


def test_a_renamed_scenario_keeps_what_was_edited_and_nothing_else(workspace, monkeypatch, capsys):
    results, table = workspace / "results/demo", "scenarios/future-low-low/summary.parquet"
    save(results / DOCUMENT), save(results / table)
    edit(workspace / "study.yaml", "  future:\n", "  later:\n")
    start_run(workspace, monkeypatch)
    left = [path for path in contents(results) if "future" in str(path.relative_to(results))]
    assert len(left) == 2 and (results / DOCUMENT).read_bytes() == MINE
    assert kept(results) == {table: MINE}
    assert f"results/demo/{DOCUMENT} may have been edited" in capsys.readouterr().err


@pytest.mark.parametrize("lost", ["work/owner.json", "work/fingerprints", "work"])
def test_an_edit_survives_the_loss_of_the_records(workspace, monkeypatch, lost):
    results = workspace / "results/demo"
    save(results / DOCUMENT)
    shutil.move(results / lost, workspace / "lost")
    start_run(workspace, monkeypatch)
    assert kept(results)[DOCUMENT] == MINE


def running(folder, until, *options):
    """A run that has got as far as writing that file."""
    command = [*FILIERA, "run", "study.yaml", "--cores", "1", *options]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    (folder / until).unlink()
    process = subprocess.Popen(command, cwd=folder, start_new_session=True, **quiet)
    deadline = time.monotonic() + 120
    while not (folder / until).exists():
        assert time.monotonic() < deadline and process.poll() is None
        time.sleep(0.005)
    return process


@pytest.mark.slow
def test_a_killed_run_loses_no_edit_and_takes_no_result_for_one(workspace):
    results, later = workspace / "results/demo", "workbooks/scenarios.xlsx"
    save(results / DOCUMENT)
    edit(workspace / "study.yaml", "cost_percent: -10", "cost_percent: -5")
    process = running(workspace, "results/demo/scenarios/future-low-low/impacts.parquet")
    os.killpg(process.pid, signal.SIGKILL)
    assert process.wait() != 0
    save(results / later)
    run(workspace)
    assert kept(results) == {DOCUMENT: MINE, later: MINE}


@pytest.mark.slow
@pytest.mark.parametrize("name", [DOCUMENT, "exports/region.geojson"])
def test_a_file_saved_while_a_run_lasts_is_kept(workspace, name):
    results = workspace / "results/demo"
    first = "results/demo/scenarios/future-low-low/impacts.parquet"
    process = running(workspace, first, f"results/demo/{name}")
    save(results / name)
    assert process.wait() == 0
    assert kept(results) == {name: MINE} and (results / name).read_bytes() != MINE


def test_a_failed_job_leaves_none_of_its_results_and_keeps_an_edit(workspace, monkeypatch):
    monkeypatch.chdir(workspace)
    folder = ResultsFolder(load_study(Path("study.yaml")), Path("study.yaml"))
    (step,) = (step for step in folder.steps if DOCUMENT in step.outputs)
    save(folder.path / DOCUMENT)
    folder.clear_after_failure(step, -signal.SIGKILL)
    assert kept(folder.path) == {DOCUMENT: MINE}
    assert not any(Path(file).exists() for file in folder.files(step.outputs))
    assert "killed by signal 9" in Path(folder.log(step.name)).read_text()
