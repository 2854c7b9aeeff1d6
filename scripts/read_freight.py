"""The freight model's inputs."""

from filiera.pipeline.job import Job, run
from filiera.sources import freight


def main(job: Job) -> None:
    settings, level = job.settings.freight, job.settings.level
    job.write("segments", freight.read_segments(settings.segments))
    job.write("costs", freight.read_costs(settings.costs, job.places, level))
    job.write("transit", freight.read_transit(settings, job.national.products))
    job.write("road_tonnes", freight.read_road_tonnes(settings, job.places, level))
    job.write_all(dict(zip(("nodes", "links", "counts"), freight.read_network(settings.network))))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
