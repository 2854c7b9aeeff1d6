"""Each job is a process of its own, which returns its memory and can be killed alone.

Loading the libraries takes longer than most jobs, so they are forked by Python's fork server, which
loads them once. This module imports little, so that the server can start before Snakemake does.
"""

import multiprocessing
import sys
from collections.abc import Callable
from multiprocessing import forkserver
from multiprocessing.connection import wait
from tempfile import gettempdir
from threading import Lock
from typing import Any

PRELOAD = "filiera.pipeline.preload"
# The server listens on a socket in the temporary folder, and a socket's path must be short.
_METHOD = "forkserver" if len(gettempdir()) < 70 else "spawn"
# Starting a process polls all the others, and two threads must not poll the same one.
_POLLING = Lock()


def start_server() -> None:
    # Each fork loads the program that started Python again, which may be Snakemake's script.
    script = ["snakemake.cli"] if hasattr(sys.modules["__main__"], "__file__") else []
    if _METHOD == "forkserver":
        multiprocessing.set_forkserver_preload([PRELOAD, *script])
        forkserver.ensure_running()


def exit_status(function: Callable[..., None], *arguments: Any) -> int:
    """Call it in a new process. The status is negative if a signal killed it."""
    context: Any = multiprocessing.get_context(_METHOD)
    process = context.Process(target=function, args=arguments)
    with _POLLING:
        start_server()
        process.start()
    wait([process.sentinel])
    with _POLLING:
        process.join()
        return process.exitcode
