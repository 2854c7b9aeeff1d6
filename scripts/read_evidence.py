"""What is known of trade."""

from filiera.pipeline.job import Job, run
from filiera.sources import evidence
from filiera.trade.surveys import unit_weights


def main(job: Job) -> None:
    settings, levels = job.settings.evidence, job.settings.levels
    places, products = job.places, job.national.products
    partners = evidence.read_partners(settings.partners, places, products)
    names = sorted(set(partners.get("partner", [])))
    surveys = evidence.read_surveys(settings.surveys, places, levels, products)
    job.write("partners", partners)
    job.write(
        "known_flows", evidence.read_known_flows(settings.flows, places, levels, products, names)
    )
    job.write("surveys", surveys)
    job.write("unit_weights", unit_weights(surveys, places.zones, products.codes))
    job.write("figures", evidence.read_zone_figures(settings, places, products))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
