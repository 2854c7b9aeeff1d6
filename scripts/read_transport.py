"""Sea crossings, and the user's distances."""

from filiera.pipeline.job import Job, run
from filiera.sources.distances import read_distances
from filiera.transport.geography import locate_crossings


def main(job: Job) -> None:
    job.write("ports", locate_crossings(job.settings.transport.crossings, job.places))
    job.write("distances", read_distances(job.settings.transport.distances, job.places))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
