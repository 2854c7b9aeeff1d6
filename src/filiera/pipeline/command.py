"""`filiera run`: Snakemake, with our defaults and fewer words."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from filiera.core.files import workflow_root
from filiera.pipeline.progress import show_progress
from filiera.pipeline.results_folder import ResultsFolder
from filiera.pipeline.run import CALLED_BY_FILIERA, REFUSED
from filiera.pipeline.study_file import load_study

# With its usual thresholds, the garbage collector takes a fifth of Snakemake's start.
_SNAKEMAKE = "import gc; gc.set_threshold(200_000); from snakemake.cli import main; main()"
_CORES = {"-c", "-j", "--cores", "--jobs"}
# Any other option asks Snakemake for something that a bar would hide.
_PLAIN = _CORES | {"-k", "-f", "-F", "-R", "-U", "--keep-going", "--force", "--forceall"}
_PLAIN |= {"--forcerun", "--until", "--retries", "--resources"}


def run_study(study: Path, words: list[str], show_log: bool = False) -> int:
    words = with_slurm_profile(words)
    given = options_in(words)
    folder = ResultsFolder(load_study(study), study)
    if not given & (_CORES | {"--profile", "--executor"}):
        words += ["--cores", "all"]
    if "--workflow-profile" not in given:  # or any folder named `default` would be taken for it
        words += ["--workflow-profile", str(workflow_root() / "profiles/default")]
    command = [sys.executable, "-c", _SNAKEMAKE, "--snakefile", str(workflow_root() / "Snakefile")]
    command += [*words, "--configfile", str(study.absolute())]
    with_bar = given <= _PLAIN and not show_log
    # A script of the user's in this folder must not be taken for a library.
    environment = {CALLED_BY_FILIERA: "bar" if with_bar else "log", "PYTHONSAFEPATH": "1"}
    if given & {
        "-d",
        "--directory",
    }:  # the results are elsewhere, so the workflow reports
        del environment[CALLED_BY_FILIERA]
        return int(_call(command, os.environ | environment, with_bar=False)[0] != 0)
    status, log = _call(command, os.environ | environment, with_bar)
    if not status:
        if with_bar or folder.has_run:  # nothing may follow a graph or a listing
            print(f"\n{folder.summary()}", end="")
    elif status != REFUSED:
        # Where no job says why, Snakemake does.
        print(f"\n{folder.errors() or ''.join(log[-30:])}", end="", file=sys.stderr)
    if status != REFUSED and any(line.startswith("Job ") for line in log):
        folder.keep_log("".join(log))
    return 1 if status else 0


def options_in(words: list[str]) -> set[str]:
    """Their names. `-Fn` is two of them, and `-call` is one with its value."""
    found = {word.partition("=")[0] for word in words if word.startswith("--")}
    for word in words:
        if letters := re.match(r"-(?!-)([fFknp]*.?)", word):
            found |= {f"-{letter}" for letter in letters[1]}
    return found


def _call(command: list[str], environment: dict[str, str], with_bar: bool) -> tuple[int, list[str]]:
    """The exit status, and the log if it was not shown."""
    log: list[str] = []

    def kept(lines: Iterable[str]) -> Iterator[str]:
        for line in lines:
            log.append(line)
            yield line

    with subprocess.Popen(
        command,
        env=environment,
        stdout=2 if with_bar else None,  # our own warnings and refusals pass the bar this way
        stderr=subprocess.PIPE if with_bar else None,
        text=True,
        errors="replace",
    ) as process:
        try:
            show_progress(kept(process.stderr or []))
            return process.wait(), log
        except KeyboardInterrupt:  # Snakemake got it too, and is clearing up
            process.communicate()
            raise


def with_slurm_profile(words: list[str]) -> list[str]:
    """`--profile slurm` means ours, unless Snakemake finds one of the user's or the site's."""
    split = (word.split("=") if word == "--profile=slurm" else [word] for word in words)
    words = [word for parts in split for word in parts]
    for index, pair in enumerate(pairwise(words)):
        if pair == ("--profile", "slurm"):
            from snakemake.cli import get_profile_dir  # takes a second to load

            if not get_profile_dir("slurm"):
                words[index + 1] = str(workflow_root() / "profiles/slurm")
    return words
