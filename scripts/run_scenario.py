"""One scenario."""

from filiera.core.errors import InputError
from filiera.impact.scenario import Laboratory, corner
from filiera.impact.shocks import Translator
from filiera.pipeline.freight_inputs import freight_model
from filiera.pipeline.job import Job, run
from filiera.pipeline.system_inputs import system_of


def main(job: Job) -> None:
    settings, name = job.settings, job.wildcards.scenario
    translator = Translator(
        system_of(job, settings.level), job.places, settings.level, job.about["price_year"]
    )
    laboratory = Laboratory(
        translator, freight_model(job) if settings.freight else None, settings.euro
    )
    try:
        scenario = settings.scenario or corner(
            settings.future, job.read("ranking"), name.split("-")[-2:]
        )
        outcome = laboratory.run(scenario, settings.references)
    except InputError as error:
        raise InputError(f'The study\'s scenario "{name}": {error}') from None
    job.write_all(laboratory.tables(outcome, job.read_all("link")))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
