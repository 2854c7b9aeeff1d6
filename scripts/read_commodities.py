"""Tonnes for a unit of money."""

from filiera.pipeline.job import Job, run
from filiera.sources.freight import read_commodities


def main(job: Job) -> None:
    settings = job.settings
    prices = settings.update.prices if settings.update else None
    job.write(
        "commodities",
        read_commodities(settings.table, job.national.products, settings.euro, prices),
    )


if __name__ == "__main__":
    run(main, globals()["snakemake"])
