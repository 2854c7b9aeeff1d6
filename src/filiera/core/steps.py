"""A step of a study, with what it reads and writes.

Each subject declares its steps in its own `steps.py`. Snakemake's rules, `filiera check` and a run
in memory all follow those declarations, which import no arithmetic so that they load at once.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from types import SimpleNamespace
from typing import Any, Literal

from filiera_schemas.study import Study

LEDGERS = "work/adjustments"
# With draws, a table that gets an interval waits here until they are done.
CENTRAL = "work/central/"


@dataclass(frozen=True)
class Step:
    """One job. Steps that share a function make one rule, and differ in their wildcards.

    A table is named by its place in the results folder, as in `trade/region`, and any other file
    with its ending too. The function is called with a `Build`, the wildcards' values, the
    arguments, and the paths of any `files`. It yields tables by name.
    """

    function: str  # as `module:name`, imported only when it runs
    message: str
    reads: Sequence[str] = ()
    writes: Sequence[str] = ()  # tables, whose names may hold {wildcards}
    files: Mapping[str, str] = field(default_factory=dict)  # other outputs, by a label
    after: Sequence[str] = ()  # waited for and not read: making them again re-runs nothing
    settings: SimpleNamespace = field(default_factory=SimpleNamespace)  # from `part_of`
    wildcards: Mapping[str, str] = field(default_factory=dict)
    arguments: Mapping[str, Any] = field(default_factory=dict)
    phase: Literal["read", "model", "check", "show"] = "model"
    priority: int = 0  # among jobs that are ready, the long ones should start first
    # For a cluster:
    local: bool = False  # so small that it stays on the submitting host
    memory_per_mb: float = 60  # for each megabyte that it reads
    holds_kernel: bool = False  # between all the finest zones
    repeats: int = 1  # how many times it does the usual work of a job

    @property
    def rule(self) -> str:
        return self.function.partition(":")[2]

    @property
    def name(self) -> str:
        return self.filled(self.name_pattern)

    @property
    def name_pattern(self) -> str:
        return "-".join([self.rule, *(f"{{{wildcard}}}" for wildcard in self.wildcards)])

    @property
    def keeps_ledger(self) -> bool:
        return self.phase in ("read", "model")

    @property
    def output_patterns(self) -> list[str]:
        ledger = [f"{LEDGERS}/{self.name_pattern}"] if self.keeps_ledger else []
        return [*self.writes, *self.files.values(), *ledger]

    @cached_property
    def outputs(self) -> list[str]:
        return [self.filled(pattern) for pattern in self.output_patterns]

    def filled(self, pattern: str) -> str:
        return pattern.format(**self.wildcards)


def file_name(name: str) -> str:
    return name if "." in name else f"{name}.parquet"


def outputs_of(steps: Iterable[Step]) -> list[str]:
    return [name for step in steps for name in step.outputs]


def in_work(*names: str) -> list[str]:
    return [f"work/{name}" for name in names]


def by_level(name: str, levels: Iterable[str]) -> list[str]:
    return [f"{name}/{level}" for level in levels]


def before_draws(study: Study, name: str) -> str:
    """Where a step writes a table to which the draws add an interval."""
    return f"{CENTRAL}{name}" if study.uncertainty else name


def part_of(study: Study, /, *keys: str, **others: Any) -> SimpleNamespace:
    """Keys such as `transport.detour`, laid out as in the study, and other values by name.

    A job that reaches for any other setting fails, so its fingerprint misses none that it uses.
    """
    whole = SimpleNamespace(**others)
    for key in keys:
        *sections, last = path = key.split(".")
        holder = whole
        for section in sections:
            holder = vars(holder).setdefault(section, SimpleNamespace())
        setattr(holder, last, reduce(getattr, path, study))
    return whole
