"""A shipped study built on two cores, with the memory of all its processes."""

import subprocess
import sys
import time

import psutil

from filiera.core.files import workflow_root


def build(name, folder):
    study = workflow_root() / f"config/{name}.yaml"
    command = [sys.executable, "-m", "filiera", "run", study, "-c2"]
    start, peak = time.perf_counter(), 0
    with (folder / "output.txt").open("w") as log:
        process = psutil.Popen(command, cwd=folder, stdout=log, stderr=log)
        while process.poll() is None:
            peak = max(peak, _memory(process))
            time.sleep(0.25)
    seconds = time.perf_counter() - start
    if process.returncode:
        raise subprocess.SubprocessError((folder / "output.txt").read_text()[-2000:])
    stored = sum(path.stat().st_size for path in (folder / "results" / name).rglob("*"))
    return {"seconds": seconds, "mb": peak / 1e6, "note": f"stores {stored / 1e6:.0f} MB"}


def _memory(process):
    """Jobs share the fork server's pages; Linux's proportional size counts those once."""
    try:
        sizes = [one.memory_full_info() for one in (process, *process.children(recursive=True))]
    except psutil.Error:  # one has just ended
        return 0
    return sum(getattr(size, "pss", size.rss) for size in sizes)
