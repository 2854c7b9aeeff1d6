"""The first accounts of the top level."""

from filiera.accounts.allocation import allocate
from filiera.core.arrays import to_array
from filiera.pipeline.job import Job, run
from filiera.sources.observations import read_account_keys
from filiera.trade.parameters import fitted


def main(job: Job) -> None:
    zones, national, settings = job.places.zones, job.national, job.settings.accounts
    jobs = job.read("employment")
    axes = {"zone": zones.codes(zones.finest), "industry": national.industries.codes}
    activity = to_array(jobs[jobs["level"] == zones.finest], axes, "employment")
    keys = read_account_keys(settings, job.places, national.products)
    economy, weights = allocate(national, zones, activity, keys, settings, fitted().pull)
    job.write("economy", economy.to_frame())
    job.write("weights", weights)
    job.write("figures", keys)


if __name__ == "__main__":
    run(main, globals()["snakemake"])
