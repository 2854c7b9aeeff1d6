"""A results folder opened again, with the settings that it was built with."""

import json
from pathlib import Path
from typing import Any

from filiera.core.build import Build
from filiera.core.folder import Folder
from filiera_schemas.study import Study
from filiera_schemas.study.scenarios import ModelSettings

_OF_THE_MODEL = (
    "countries",
    "bilateral",
    "zones",
    "national",
    "employment",
    "transport",
    "trade",
    "freight",
    "traffic",
    "model",
)


def open_build(path: Path) -> Build:
    tables = Folder(path)
    return Build(_settings(tables), tables)


def _settings(tables: Folder) -> Study:
    """Format 1 has them in its manifest or, if its last run stopped short, only the closure."""
    if (file := tables.path / "work/study.json").exists():
        settings = json.loads(file.read_text(encoding="utf-8"), object_hook=without_preset)
    elif (file := tables.path / "manifest.json").exists():
        settings = json.loads(file.read_text(encoding="utf-8"), object_hook=without_preset)[
            "settings"
        ]
    else:
        closure = tables["work/closure"].iloc[0] if "work/closure" in tables else {}
        return Study.model_construct(name="unfinished", model=ModelSettings(**closure))
    kept = {key: settings[key] for key in _OF_THE_MODEL if settings.get(key)}
    return Study.model_validate({"name": settings["name"], **kept})


def without_preset(keys: dict[str, Any]) -> dict[str, Any]:
    """A stored table has its preset's keys written out, and that preset may since have changed."""
    return {key: value for key, value in keys.items() if key != "preset"}
