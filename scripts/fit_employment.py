"""Jobs by zone and industry."""

from filiera.accounts.employment import fit_employment, product_table
from filiera.pipeline.job import Job, run
from filiera.sources.observations import read_employment


def main(job: Job) -> None:
    places, national, settings = job.places, job.national, job.settings.employment
    counts = read_employment(settings, places, national.industries)
    fitted = fit_employment(counts, places.zones, national, settings.by_population)
    job.write("employment", fitted.table)
    job.write("products", product_table(national, fitted.broad))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
