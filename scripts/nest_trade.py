"""Trade at a finer level, fitted inside the one above."""

from filiera.pipeline.job import Job, run
from filiera.trade.levels import finer_level


def main(job: Job) -> None:
    tables = job.read_named("geography", "known", "decay")
    level, margins, above = job.wildcards.finer, job.read("margins"), job.read("above")
    job.write_all(finer_level(job.places, job.national, level, margins, above, tables))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
