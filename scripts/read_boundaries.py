"""Boundaries for the maps."""

from filiera.pipeline.job import Job, run
from filiera.sources.boundaries import read_boundaries


def main(job: Job) -> None:
    job.write("boundaries", read_boundaries(job.settings.boundaries, job.places))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
