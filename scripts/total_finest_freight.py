"""Freight totals of the level that is kept as factors."""

from filiera.freight.finest import finest_totals
from filiera.pipeline.freight_inputs import freight_model
from filiera.pipeline.job import Job, run
from filiera.pipeline.system_inputs import factors_of


def main(job: Job) -> None:
    level, products = job.settings.factored, job.national.products.codes
    totals = finest_totals(
        freight_model(job), factors_of(job, level), level, job.read("margins"), products
    )
    job.write("freight_totals", totals)


if __name__ == "__main__":
    run(main, globals()["snakemake"])
