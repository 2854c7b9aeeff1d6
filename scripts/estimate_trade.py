"""Trade at the top level, and the accounts reconciled with it."""

from filiera.accounts.economy import Economy
from filiera.pipeline.job import Job, run
from filiera.sources.distances import read_flows
from filiera.trade.levels import top_level


def main(job: Job) -> None:
    places, national, settings = job.places, job.national, job.settings
    economy = Economy.from_frame(
        job.read("economy"), national, places.zones.codes(places.zones.top)
    )
    given = settings.trade.decay.flows
    observed = read_flows(given, places, national.products) if given else None
    tables = job.read_named("geography", "known")
    job.write_all(
        top_level(
            places,
            economy,
            tables,
            settings.trade,
            settings.detour,
            settings.demand_weight,
            observed,
        )
    )


if __name__ == "__main__":
    run(main, globals()["snakemake"])
