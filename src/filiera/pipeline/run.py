"""One run of the workflow: what the Snakefile asks of the library."""

import os
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from functools import cached_property
from importlib import import_module
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any

from filiera.core.errors import InputError
from filiera.core.files import workflow_root
from filiera.core.steps import Step
from filiera.pipeline import fingerprints, forks
from filiera.pipeline.command import CALLED_BY_FILIERA, REFUSED
from filiera.pipeline.results_folder import ResultsFolder
from filiera.pipeline.study_file import load_study

_CENTURY = 100 * 365 * 24 * 3600


class JobFailed(Exception):
    """Its log says why."""


@contextmanager
def plain_errors() -> Iterator[None]:
    """Inside a Snakefile, any exception would be shown with a traceback."""
    caller = os.environ.get(CALLED_BY_FILIERA)
    with redirect_stderr(sys.stdout if caller == "bar" else sys.stderr):
        try:
            yield
        except (InputError, OSError) as error:
            sys.stdout.flush()
            print(f"\n{error}", file=sys.stderr, flush=True)
            os._exit(REFUSED if caller else 1)
        sys.stderr.flush()


class Run:
    def __init__(self, folder: ResultsFolder, *, on_a_node: bool) -> None:
        self.folder, self.study, self._on_a_node = folder, folder.study, on_a_node
        self.rules: dict[str, list[Step]] = {}
        for step in folder.steps:
            self.rules.setdefault(step.rule, []).append(step)

    @classmethod
    def of(cls, workflow: Any) -> "Run":
        """From Snakemake's options. Its --configfile replaces the demo, and only the path is
        taken, since Snakemake's own reading would turn the code 001272 into a number."""
        study_files = workflow.overwrite_configfiles
        if len(study_files) > 1 or workflow.config_settings.config:
            raise InputError("A study is one file.\nGive one --configfile, and no --config.")
        if workflow.deployment_settings.deployment_method:
            raise InputError(
                "Filiera's jobs run in the Python that runs Snakemake, and not in a container or "
                "an environment of their own.\nLeave out --sdm, and start Filiera itself inside it."
            )
        path = Path(study_files[0]) if study_files else workflow_root() / "config/demo.yaml"
        folder = ResultsFolder(load_study(path), path)
        folder.refuse_if_anothers()
        return cls(folder, on_a_node=not workflow.is_main_process)

    def require_hooks(self, execution: Any) -> None:
        """Snakemake has its execution settings only once the Snakefile has been read."""
        if execution and execution.no_hooks and not self._on_a_node:
            raise InputError("Filiera's hooks keep your files safe.\nLeave out --no-hooks.")

    def step(self, rule: str, wildcards: Mapping[str, str]) -> Step:
        return next(step for step in self.rules[rule] if step.wildcards == wildcards)

    def inputs(self, step: Step) -> tuple[list[str], list[str]]:
        """The files whose dates Snakemake may go by, and those whose dates it must ignore."""
        read, awaited = self.folder.files(step.reads), self.folder.files(step.after)
        if self._on_a_node:  # it is told which job to run
            return read, awaited
        if step.name in self._out_of_date:
            return [*read, self._trigger.name], awaited
        made = min(Path(file).stat().st_mtime for file in self.folder.files(step.outputs))
        newer = {file for file in read if Path(file).stat().st_mtime > made}
        return [file for file in read if file not in newer], [*sorted(newer), *awaited]

    @cached_property
    def _out_of_date(self) -> set[str]:
        return fingerprints.out_of_date(self.folder.steps, self.folder.path)

    @cached_property
    def _trigger(self) -> IO[bytes]:
        """A file that is newer than any result until the run starts, and then older."""
        Path(".snakemake").mkdir(exist_ok=True)
        file = NamedTemporaryFile(dir=".snakemake", prefix="out-of-date-")  # noqa: SIM115
        os.utime(file.name, (time.time() + _CENTURY,) * 2)
        return file

    def start(self) -> None:
        """Once, on the submitting host, before the first job."""
        os.utime(self._trigger.name, (1, 1))
        self.folder.open(finished="write_manifest" not in self._out_of_date)

    def perform(self, step: Step) -> None:
        given = fingerprints.given(step, self.folder.path)
        if status := forks.exit_status(_job, step, self.folder.path, given):
            self.folder.clear_after_failure(step, status)
            raise JobFailed(f"{step.name} failed.")

    def say(self, last_words: str) -> None:
        """`filiera run` prints them itself, once Snakemake has had its say."""
        if CALLED_BY_FILIERA not in os.environ:
            print(f"\n{last_words}", end="", flush=True)


def _job(step: Step, root: Path, given: dict[str, Any]) -> None:
    """Snakemake's own process needs none of these libraries."""
    import_module(forks.PRELOAD)
    import_module("filiera.pipeline.job").run_job(step, root, given)
