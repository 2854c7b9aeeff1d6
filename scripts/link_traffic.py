"""The link from trade to observed traffic, and its skill."""

from filiera.core.folder import flows_of
from filiera.freight.link import link_tables
from filiera.pipeline.freight_inputs import freight_model, goods_of, observed_traffic
from filiera.pipeline.job import Job, run
from filiera.transport.geography import distances


def main(job: Job) -> None:
    zones, products, settings = job.places.zones, job.national.products.codes, job.settings
    observed, tables = observed_traffic(job), job.read_named("tables")
    flows = flows_of(job.read("trade"), products, zones.codes(settings.level))
    flows = zones.add_up_flows(flows, observed.level, settings.level)
    km = distances(zones, observed.level, tables["ports"], settings.detour, tables["distances"])
    carried = None
    if settings.freight:
        model = freight_model(job)
        carried = model, model.legs(goods_of(job, model))
    job.write_all(link_tables(observed, flows, products, km, carried, settings.traffic.shrink))


if __name__ == "__main__":
    run(main, globals()["snakemake"])
