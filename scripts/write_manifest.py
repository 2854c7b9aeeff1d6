"""What went into the run, and a few lines on what came out."""

from filiera.core.files import write_text
from filiera.pipeline.job import Job, run
from filiera.pipeline.manifest import manifest
from filiera.report.findings import summary
from filiera.report.view import View


def main(job: Job) -> None:
    settings = job.settings
    write_text(job.path("summary"), summary(View(**settings.view)))
    write_text(job.path("manifest"), manifest(settings.study))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
