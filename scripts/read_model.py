"""The closure of the multi-regional model, and the user's own measures."""

import pandas as pd

from filiera.pipeline.job import Job, run
from filiera.sources.extensions import read_extensions


def main(job: Job) -> None:
    settings = job.settings.model
    job.write("closure", pd.DataFrame([settings.model_dump(exclude={"extensions"})]))
    job.write("extensions", read_extensions(settings.extensions, job.national.industries))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
