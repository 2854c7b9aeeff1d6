"""The national tables, balanced."""

from filiera.pipeline.job import Job, run
from filiera.sources.national import read_national


def main(job: Job) -> None:
    settings = job.settings.national
    national = read_national(settings)
    job.about |= {"unit": settings.unit, "price_year": settings.price_year}
    job.write("national", national.to_frame())
    job.write("product_list", national.products.table)
    job.write("industry_list", national.industries.table)


if __name__ == "__main__":
    run(main, globals()["snakemake"])
