"""A study's steps, run without Snakemake and without writing a file."""

from filiera.core.build import Build
from filiera.core.folder import Folder
from filiera.core.running import run_steps
from filiera.pipeline.plan import base_year_steps
from filiera_schemas.study import Study


def build_in_memory(study: Study) -> Build:
    """The base year, ready for the study's scenarios."""
    build = Build(study, Folder(about=study.about))
    run_steps(base_year_steps(study), build)
    return build
