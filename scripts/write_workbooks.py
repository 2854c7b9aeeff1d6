"""The workbooks."""

from filiera.pipeline.job import Job, run
from filiera.report.view import View
from filiera.report.workbooks import WORKBOOKS, write_workbook


def main(job: Job) -> None:
    view = View(**job.settings.view)
    for name in filter(job.writes, WORKBOOKS):
        write_workbook(job.path(name), name, view)


if __name__ == "__main__":
    run(main, globals()["snakemake"])
