"""Filiera's own files: what they hold, and which of them a process has used."""

import hashlib
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

import filiera
import filiera_schemas
from filiera.core.files import sha256, workflow_root

_FOLDERS = {
    "filiera": Path(filiera.__path__[0]).resolve(),
    "filiera_schemas": Path(filiera_schemas.__path__[0]).resolve(),
    "resources": workflow_root() / "resources",
}
_READS = ("open", "os.scandir", "os.listdir", "filiera.resource")


@cache
def own_file_hashes() -> dict[str, str]:
    """Of every file, and of every folder of resources. Taken once, before any job starts."""
    hashes = {}
    for name, root in _FOLDERS.items():
        for path in sorted(root.rglob("*")):
            if "__pycache__" not in path.parts and path.is_file():
                hashes[f"{name}/{path.relative_to(root).as_posix()}"] = sha256(path)
    resources = {name: digest for name, digest in hashes.items() if name.startswith("resources/")}
    for folder in {str(above) for name in resources for above in Path(name).parents[:-1]}:
        inside = [pair for pair in resources.items() if pair[0].startswith(f"{folder}/")]
        hashes[folder] = hashlib.sha256(repr(inside).encode()).hexdigest()
    return hashes


class Usage:
    """Watches this process from now on. Python reports each file opened and folder listed."""

    def __init__(self) -> None:
        self._paths: set[str] = set()
        sys.addaudithook(self._note)

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _READS and isinstance(arguments[0], str | bytes | os.PathLike):
            self._paths.add(os.fsdecode(arguments[0]))

    def names(self) -> list[str]:
        """Those used so far, named as in `own_file_hashes`."""
        modules = (vars(module).get("__file__") for module in list(sys.modules.values()) if module)
        paths = {*self._paths, *filter(None, modules)}
        # Resolving every path of every library would take longer than most jobs.
        ours = (path for path in paths if any(name in path for name in _FOLDERS))
        resolved = {os.path.realpath(path) for path in ours if "__pycache__" not in path}
        return sorted(
            name + path.removeprefix(root)
            for name, root in ((name, str(folder)) for name, folder in _FOLDERS.items())
            for path in resolved
            if f"{path}/".startswith(f"{root}/") and (name == "resources" or Path(path).is_file())
        )
