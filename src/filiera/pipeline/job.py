"""What a script sees of its Snakemake job."""

import gc
import sys
import traceback
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from filiera.core import ledger
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer
from filiera.core.national import National
from filiera.core.store import read_about, read_table, write_table

_INHERITED = ("unit", "price_year", "synthetic")


class Job:
    """An output's name in the rule is the name of its pandera model."""

    def __init__(self, snakemake: Any) -> None:
        self._inputs, self._outputs = snakemake.input, snakemake.output
        self.settings, self.wildcards = snakemake.params.settings, snakemake.wildcards
        self.written: set[str] = set()

    @cached_property
    def about(self) -> dict[str, Any]:
        """The unit, the price year and `synthetic` pass from the inputs to the outputs."""
        about = {"synthetic": False}
        for path in (Path(name) for name in self._inputs if name.endswith(".parquet")):
            about |= {k: v for k, v in read_about(path).items() if k in _INHERITED and v}
        return about | getattr(self.settings, "about", {})

    def read(self, name: str) -> pd.DataFrame:
        (table,) = self.read_all(name)
        return table

    def read_all(self, name: str) -> list[pd.DataFrame]:
        return [read_table(path) for path in _paths(self._inputs.get(name, []))]

    def read_named(self, *names: str) -> dict[str, pd.DataFrame]:
        """Several inputs; a list of files is keyed by each file's own name."""
        paths = [path for name in names for path in _paths(self._inputs.get(name, []))]
        return {path.stem: read_table(path) for path in paths}

    @cached_property
    def places(self) -> Gazetteer:
        return Gazetteer.from_frames(*self.read_all("places"))

    @cached_property
    def national(self) -> National:
        return National.from_frames(*self.read_all("national"))

    def path(self, name: str, index: int = 0) -> Path:
        return _paths(self._outputs[name])[index]

    def writes(self, name: str) -> bool:
        return bool(self._outputs.get(name))

    def write(self, name: str, frame: pd.DataFrame, index: int = 0) -> None:
        self.written.add(name)
        write_table(self.path(name, index), name, frame, self.about)

    def write_all(self, tables: dict[str, pd.DataFrame], index: int = 0) -> None:
        """Those that the rule asks for."""
        for name in filter(self.writes, tables):
            self.write(name, tables[name], index)


def _paths(named: str | list[str]) -> list[Path]:
    return [Path(name) for name in ([named] if isinstance(named, str) else named)]


def run(main: Callable[[Job], None], snakemake: Any) -> None:
    """Run a script's `main`, store its ledger, and leave any error in its log."""
    gc.freeze()  # searching the imports for garbage takes a fifth of a small job's time
    log = Path(snakemake.log[0])
    try:
        log.write_text("")
        with ledger.collecting() as entries:
            job = Job(snakemake)
            main(job)
        if job.writes("adjustments") and "adjustments" not in job.written:
            job.write(
                "adjustments", _ledger_table(entries, " ".join([snakemake.rule, *job.wildcards]))
            )
    except InputError as error:
        _fail(log, str(error))
    except OSError as error:
        _fail(log, f"{snakemake.rule}: {error}.\nFree some disk space or mend the path; run again.")
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        _fail(log, f"{traceback.format_exc()}This is a fault in Filiera. Please report it.")


def _ledger_table(entries: list[ledger.Entry], stage: str) -> pd.DataFrame:
    table = pd.DataFrame(entries, columns=ledger.Entry._fields).assign(stage=stage)
    summed = {"cells": "sum", "amount": "sum", "warning": "any"}
    return table.groupby(["stage", "adjustment"], as_index=False, sort=False).agg(summed)


def _fail(log: Path, message: str) -> None:
    print(f"\n{message}\n", file=sys.stderr)
    try:
        log.write_text(message + "\n", encoding="utf-8")
    finally:
        sys.exit(1)
