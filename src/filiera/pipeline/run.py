"""One run of the workflow: what the Snakefile asks of the library."""

import multiprocessing
import os
import sys
import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr
from functools import cached_property
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any

from filiera.core.errors import InputError
from filiera.core.files import workflow_root
from filiera.core.steps import Step
from filiera.pipeline import fingerprints
from filiera.pipeline.results_folder import ResultsFolder
from filiera.pipeline.study_file import load_study

CALLED_BY_FILIERA = "FILIERA_SAYS_LAST"  # "bar" or "log", set by `filiera run`
REFUSED = 65  # the exit status that tells it that the reason has been given
_STARTED = "FILIERA_STARTED"  # tells Snakemake on a cluster's node that its job has been chosen
_CENTURY = 100 * 365 * 24 * 3600
# Loading the libraries takes longer than most jobs, so each is a fork of a process that has them.
_FORKS = multiprocessing.get_context("forkserver")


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
    def __init__(self, folder: ResultsFolder) -> None:
        self.folder, self.study = folder, folder.study
        self.rules: dict[str, list[Step]] = {}
        for step in folder.steps:
            self.rules.setdefault(step.rule, []).append(step)
        self._started = os.environ.get(_STARTED) == str(folder.study_file)

    @classmethod
    def of(
        cls, study_files: Sequence[Path], overrides: Mapping[str, Any], deployment: Collection[Any]
    ) -> "Run":
        """From Snakemake's --configfile, which replaces the demo, its --config and its --sdm."""
        if len(study_files) > 1 or overrides:
            raise InputError("A study is one file.\nGive one --configfile, and no --config.")
        if deployment:
            raise InputError(
                "Filiera's jobs run in the Python that runs Snakemake, and not in a container or "
                "an environment of their own.\nLeave out --sdm, and start Filiera itself inside it."
            )
        path = Path(study_files[0]) if study_files else workflow_root() / "config/demo.yaml"
        folder = ResultsFolder(load_study(path), path)
        folder.refuse_if_anothers()
        return cls(folder)

    def step(self, rule: str, wildcards: Mapping[str, str]) -> Step:
        return next(step for step in self.rules[rule] if step.wildcards == wildcards)

    def inputs(self, step: Step) -> tuple[list[str], list[str]]:
        """The files whose dates Snakemake may go by, and those whose dates it must ignore."""
        read, awaited = self.folder.files(step.reads), self.folder.files(step.after)
        if self._started:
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
        os.environ[_STARTED] = str(self.folder.study_file)

    def perform(self, step: Step) -> None:
        """In a process of its own, which returns its memory and can be killed alone."""
        given = fingerprints.given(step, self.folder.path)
        # Each fork loads the program that started Python again, which may be Snakemake's script.
        script = ["snakemake.cli"] if hasattr(sys.modules["__main__"], "__file__") else []
        _FORKS.set_forkserver_preload(["filiera.pipeline.preload", *script])
        process = _FORKS.Process(target=_job, args=(step, self.folder.path, given))
        process.start()
        process.join()
        if (status := process.exitcode or 0) < 0:
            Path(self.folder.log(step.name)).write_text(
                f"{step.rule} was killed by signal {-status}.\n"
                "If memory ran out, run again on fewer cores or on a larger machine.\n"
            )
        if status:
            raise JobFailed(f"{step.name} failed.")

    def say(self, last_words: str) -> None:
        """`filiera run` prints them itself, once Snakemake has had its say."""
        if CALLED_BY_FILIERA not in os.environ:
            print(f"\n{last_words}", end="", flush=True)


def _job(step: Step, root: Path, given: dict[str, Any]) -> None:
    from filiera.pipeline.job import run_job  # Snakemake's own process needs no pandas

    run_job(step, root, given)
