"""What a job asks of a cluster, scaled to the size of what it reads."""

import math
from pathlib import Path

from filiera.core.steps import Step
from filiera.pipeline.results_folder import ResultsFolder
from filiera.reading.locations import locate, tables_in

# Beyond some 20 MB a table is mostly figures, which were not compressed and so expand less.
_SMALL, _PER_LARGE_MB = 20e6, 25


def memory_mb(step: Step, folder: ResultsFolder) -> int:
    return math.ceil(600 + _working_mb(step, folder))


def minutes(step: Step, folder: ResultsFolder) -> int:
    return step.repeats * math.ceil(5 + _working_mb(step, folder) / 50)


def _working_mb(step: Step, folder: ResultsFolder) -> float:
    raw = map(locate, tables_in(step.settings)) if step.phase == "read" else []
    paths = {*map(Path, folder.files(step.reads)), *raw}
    sizes = [path.stat().st_size for path in paths if path.is_file()]
    per_mb = step.memory_per_mb
    size = sum(min(per_mb * one, per_mb * _SMALL + _PER_LARGE_MB * one) for one in sizes)
    if step.holds_kernel and Path(folder.file("zones")).is_file():
        import pyarrow.parquet as pq  # not loaded for other jobs

        zones = pq.read_metadata(folder.file("zones")).num_rows
        size += 4.5 * zones**2 + 40_000 * zones
    return size / 1e6
