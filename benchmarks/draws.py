"""Fifty draws of italy-2022 with one scenario, on two cores."""

import subprocess
import sys
from functools import partial

from timing import timed

from filiera.core.files import workflow_root

UNCERTAINTY = "\nuncertainty: {draws: 50, scenarios: faster-rail}\n"


def draws(folder):
    """The study is first brought up to date, so the time is all that asking for them adds."""
    study, usual = folder / "study.yaml", (workflow_root() / "config/italy-2022.yaml").read_text()
    command = [sys.executable, "-m", "filiera", "run", study.name, "-c2"]
    build = partial(subprocess.run, command, cwd=folder, check=True, capture_output=True)
    study.write_text(usual)
    (folder / "results/italy-2022/work/owner.json").unlink(missing_ok=True)  # of an earlier case
    build()
    study.write_text(usual + UNCERTAINTY)
    seconds, _ = timed(build)
    return {"seconds": seconds, "note": "report included"}


MEASUREMENTS = {"50 draws of `italy-2022`, one long-run scenario": draws}
