"""The everyday loop, on two cores: build the demo, then edit a scenario."""

import compileall
import subprocess
import sys
from functools import partial

from timing import timed

from filiera.core.files import workflow_root

ROUNDS = 2


def filiera(folder, *words):
    command = [sys.executable, "-m", "filiera", *words]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def new_demo(study):
    for part in ("src", "schemas"):  # as an install does
        compileall.compile_dir(workflow_root() / part, quiet=1)
    filiera(study.parent, "init", study)


def edit_scenario(study):
    text = (study / "study.yaml").read_text()
    assert "jobs: 500" in text
    (study / "study.yaml").write_text(text.replace("jobs: 500", "jobs: 600"))


def shortest_run(prepare, folder):
    seconds = []
    for turn in range(ROUNDS):
        prepare(study := folder / f"demo-{turn}")
        seconds.append(timed(partial(filiera, study, "run", "study.yaml", "-c2"))[0])
    return {"seconds": min(seconds), "mb": None}


MEASUREMENTS = {
    "build the demo": partial(shortest_run, new_demo),
    "from an edited scenario to the report": partial(shortest_run, edit_scenario),
}
