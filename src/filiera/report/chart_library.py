"""Vega-Lite as one script, so that the page needs no connection."""

from collections.abc import Mapping
from pathlib import Path

import vl_convert

from filiera.core.build import Build
from filiera.core.files import write_text


def write_chart_library(build: Build, files: Mapping[str, Path]) -> None:
    write_text(files["library"], chart_library())


def chart_library() -> str:
    """Bundling takes two seconds, so a study does it once and not for every report."""
    library = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed")
    return library.replace("</script", "<\\/script")
