"""Snakemake, run in a fresh copy of a process that has already imported it."""

import gc
import multiprocessing
import os
import sys
from tempfile import NamedTemporaryFile

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report.html_reporter", "smart_open", "filiera.pipeline.run"]
    + ["pytest"]
)


def forked(words, folder):
    """What it printed. It must succeed."""
    with NamedTemporaryFile("r") as output:
        process = _FORKS.Process(target=_main, args=(words, folder, dict(os.environ), output.name))
        process.start()
        process.join()
        said = output.read()
    assert process.exitcode == 0, said[-4000:]
    return said


def _main(words, folder, environment, output):
    from snakemake.cli import main

    gc.disable()
    os.chdir(folder)
    os.environ.update(environment)
    descriptor = os.open(output, os.O_WRONLY | os.O_APPEND)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    sys.argv = ["snakemake", *words]
    main()
