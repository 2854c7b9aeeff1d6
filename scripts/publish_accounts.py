"""The accounts of every level."""

from filiera.accounts.economy import Economy
from filiera.accounts.local import every_level
from filiera.pipeline.job import Job, run


def main(job: Job) -> None:
    zones = job.places.zones
    economy = Economy.from_frame(job.read("economy"), job.national, zones.codes(zones.top))
    levels = every_level(
        economy, zones, job.read("weights"), job.read("employment"), job.settings.method
    )
    for index, tables in enumerate(levels):
        job.write_all(tables, index)


if __name__ == "__main__":
    run(main, globals()["snakemake"])
