"""Observed traffic and its concordance."""

from filiera.core import ledger
from filiera.pipeline.job import Job, run
from filiera.sources.traffic import known_groups, read_concordance, read_traffic


def main(job: Job) -> None:
    settings = job.settings.traffic
    concordance = read_concordance(settings, job.national.products)
    job.write("concordance", concordance)
    job.write("traffic", read_traffic(settings, job.places, known_groups(settings, concordance)))
    if settings.table.year != job.settings.year:
        ledger.state(
            f"The traffic is of {settings.table.year} and the trade of {job.settings.year}",
            warning=True,
        )


if __name__ == "__main__":
    run(main, globals()["snakemake"])
