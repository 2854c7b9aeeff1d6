"""The checks, and the ledger of all stages."""

from filiera.core.folder import Folder
from filiera.pipeline.job import Job, run
from filiera.report.checks import all_adjustments, run_checks


def main(job: Job) -> None:
    folder = Folder(job.settings.folder)
    job.write("checks", run_checks(folder))
    job.write("adjustments", all_adjustments(folder))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
