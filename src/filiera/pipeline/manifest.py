"""What went into a run: inputs, settings, versions and credits."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from filiera.core.build import Build
from filiera.core.files import write_text
from filiera.core.store import FORMAT_VERSION
from filiera.report.findings import summary
from filiera.report.sources import sources_of
from filiera.report.view import View
from filiera_schemas.study import Study

_PACKAGES = ("filiera", "snakemake", "numpy", "scipy", "pandas", "pyarrow", "pandera")


def write_manifest(build: Build, files: Mapping[str, Path], study: Study) -> None:
    write_text(files["summary"], summary(View.of(build.tables, study)))
    write_text(files["manifest"], manifest(study))


def manifest(study: Study) -> str:
    content = {
        "format_version": FORMAT_VERSION,
        "name": study.name,
        "synthetic": study.synthetic,
        "versions": {"python": platform.python_version()} | {n: version(n) for n in _PACKAGES},
        "inputs": sources_of(study),
        "settings": study.model_dump(mode="json", exclude_none=True),
    }
    return json.dumps(content, indent=1, ensure_ascii=False) + "\n"
