"""`filiera run`: Snakemake, with our defaults and fewer words."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from filiera.core.files import workflow_root
from filiera.pipeline.progress import show_progress

if TYPE_CHECKING:
    from filiera.pipeline.results_folder import ResultsFolder

CALLED_BY_FILIERA = "FILIERA_SAYS_LAST"  # "bar" or "log": tells the workflow who is listening
REFUSED = 65  # the workflow's exit status when it has given the reason

# With its usual thresholds, the garbage collector takes a fifth of Snakemake's start and end.
_SNAKEMAKE = (
    "import atexit, gc; gc.set_threshold(200_000); atexit.register(gc.freeze); "
    "from snakemake.cli import main; main()"
)
# Where jobs will follow, their libraries load while Snakemake starts.
_LOAD_LIBRARIES = "from filiera.pipeline.forks import start_server; start_server(); "
_ELSEWHERE = {"-d", "--directory"}
_CORES = {"-c", "-j", "--cores", "--jobs"}
# Any other option asks Snakemake for something that a bar would hide.
_PLAIN = _CORES | {"-k", "-f", "-F", "-R", "-U", "--keep-going", "--force", "--forceall"}
_PLAIN |= {"--forcerun", "--until", "--retries", "--resources"}


def run_study(study: Path, words: list[str], show_log: bool = False) -> int:
    words = with_slurm_profile(words)
    given = options_in(words)
    with_bar = given <= _PLAIN and not show_log
    command = _snakemake_command(study, words, given)
    # A script of the user's in this folder must not be taken for a library.
    environment = os.environ | {"PYTHONSAFEPATH": "1"}
    if given & _ELSEWHERE:  # the workflow then says the last words itself
        return int(subprocess.call(command, env=environment) != 0)
    with ThreadPoolExecutor(1) as beside:
        loading = beside.submit(_results_folder, study, time.time())
        environment[CALLED_BY_FILIERA] = "bar" if with_bar else "log"
        status, log = _call(command, environment, with_bar)
    if status == REFUSED:
        return 1
    folder = loading.result()
    if status:  # where no job says why, Snakemake does
        print(f"\n{folder.errors() or ''.join(log[-30:])}", end="", file=sys.stderr)
    elif with_bar or folder.has_run:  # nothing may follow a graph or a listing
        print(f"\n{folder.summary()}", end="")
    if any(line.startswith("Job ") for line in log):
        folder.keep_log("".join(log))
    return int(status != 0)


def _snakemake_command(study: Path, words: list[str], given: set[str]) -> list[str]:
    program = _LOAD_LIBRARIES + _SNAKEMAKE if given <= _PLAIN else _SNAKEMAKE
    command = [sys.executable, "-c", program, "--snakefile", str(workflow_root() / "Snakefile")]
    command += words
    if not given & (_CORES | {"--profile", "--executor"}):
        command += ["--cores", "all"]
    if "--workflow-profile" not in given:  # or any folder named `default` would be taken for it
        command += ["--workflow-profile", str(workflow_root() / "profiles/default")]
    return [*command, "--configfile", str(study.absolute())]


def _results_folder(study: Path, started: float) -> "ResultsFolder":
    """Imported here, so that Snakemake can start first."""
    from filiera.pipeline.results_folder import ResultsFolder
    from filiera.pipeline.study_file import load_study

    return ResultsFolder(load_study(study), study, started)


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
