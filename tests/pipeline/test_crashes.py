"""Kills, a full disk, and two runs at once."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time

import pytest
from support import FILIERA, assert_same_tables, call, edit, run

from filiera.core.store import read_table

pytestmark = pytest.mark.slow
TARGET = "accounts"


def start(folder, *options, **more):
    command = [*FILIERA, "run", "study.yaml", *options]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # A shell's background jobs inherit a Ctrl-C that is ignored.
    quiet["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(command, cwd=folder, start_new_session=True, **quiet | more)


def wait_for(path):
    deadline = time.monotonic() + 120
    while not path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def assert_recovers(folder, demo, *options):
    results = folder / "results/demo"
    for path in results.rglob("[!.]*.parquet"):
        if "exports" not in path.parts:
            read_table(path)  # whatever has a result's name is whole
    run(folder, *options)
    if options:
        assert not list(results.rglob(".partial-*"))
        for name in ("accounts/municipality.parquet", "trade/region.parquet"):
            assert (results / name).read_bytes() == (demo.path / name).read_bytes()
    else:
        assert_same_tables(demo.path, results)


@pytest.mark.parametrize(
    ("seed", "sent"),
    [
        (0, signal.SIGKILL),
        (1, signal.SIGKILL),
        (2, signal.SIGINT),
        *(pytest.param(n, signal.SIGKILL, marks=pytest.mark.full) for n in range(3, 23)),
    ],
)
def test_a_killed_run_recovers(fresh, demo, seed, sent):
    # Most cases stop at the accounts or the multipliers; the last five build everything.
    rng, options = random.Random(seed), [TARGET] if seed < 3 else ["multipliers"][: seed < 18]
    process, logs = start(fresh, *options), fresh / "results/demo/logs"
    jobs, deadline = (
        rng.randrange(1, 6 if seed < 3 else 13 if options else 33),
        time.monotonic() + 300,
    )
    while (
        len(list(logs.glob("*.log"))) < jobs
        and process.poll() is None
        and time.monotonic() < deadline
    ):
        time.sleep(0.01)
    time.sleep(rng.random() * 0.4)
    os.killpg(process.pid, sent)
    assert process.wait() != 0
    assert_recovers(fresh, demo, *options)


def test_a_run_that_cannot_write_says_so_and_recovers(fresh, demo):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (24_000, 24_000))

    process = start(
        fresh, TARGET, "--quiet", "all", preexec_fn=little_room, stderr=subprocess.PIPE, text=True
    )
    assert "Free some disk space" in process.communicate()[1][-300:]
    assert_recovers(fresh, demo, TARGET)


def test_a_second_run_is_refused_but_another_study_runs_beside(fresh):
    (fresh / "other.yaml").write_text(
        "name: other\n"
        "rankings: {r: {scores: inputs/options.csv, weights: {cost: 1}, minimise: cost}}"
    )
    first = start(fresh, "--cores", "1")
    try:
        wait_for(fresh / "results/demo/work/owner.json")
        assert '"demo" is already running' in run(fresh, ok=False)
        assert "Open results/other/report.html" in call([*FILIERA, "run", "other.yaml"], fresh)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.wait()


def test_another_study_files_results_are_not_overwritten(workspace):
    shutil.copy(workspace / "study.yaml", workspace / "copy.yaml")
    assert "was made by another study file" in call(
        [*FILIERA, "run", "copy.yaml"], workspace, ok=False
    )
    assert (workspace / "results/demo/manifest.json").exists()


def test_bad_input_ends_the_run_with_its_own_message(fresh):
    edit(fresh / "inputs/employment_provinces.csv", "P11,FOOD", "P99,FOOD")
    output = run(fresh, TARGET, ok=False)
    assert "Traceback" not in output and not (fresh / "results/demo/products.parquet").exists()
    assert output.splitlines()[-2].startswith('employment_provinces.csv, line 4: zone "P99" is not')
    (fresh / "inputs/gdp.csv").unlink()
    assert "gdp.csv: there is no such file" in "".join(run(fresh, ok=False).splitlines()[-3:])
