"""A study's steps, run without Snakemake and without writing a file."""

from collections.abc import Iterable

from filiera.core.build import Build
from filiera.core.folder import Folder
from filiera.core.steps import Step
from filiera.pipeline.job import perform
from filiera.pipeline.plan import base_year_steps
from filiera_schemas.study import Study


def run_steps(steps: Iterable[Step], build: Build) -> None:
    for step in steps:
        perform(step, build, lambda name, frame: build.tables.add([(name, frame)]))


def build_in_memory(study: Study) -> Build:
    """The base year, ready for the study's scenarios."""
    build = Build(study, Folder(about=study.about))
    run_steps(base_year_steps(study), build)
    return build
