"""The freight model and its goods, from a job's inputs."""

from filiera.core.arrays import to_array
from filiera.core.folder import flows_of
from filiera.freight.model import FreightModel, Goods
from filiera.freight.observed import Observed
from filiera.pipeline.job import Job


def freight_model(job: Job) -> FreightModel:
    tables, settings = job.read_named("tables"), job.settings
    fitted = dict(tables["freight_parameters"].to_numpy()) if "freight_parameters" in tables else {}
    return FreightModel(
        job.places, settings.level, settings.detour, settings.freight, tables, fitted
    )


def goods_of(job: Job, model: FreightModel) -> Goods:
    products, margins = job.national.products.codes, job.read("margins")
    axes = {"zone": model.zones, "product": products}
    abroad = (to_array(margins, axes, side) for side in ("exports", "imports"))
    return Goods.of(
        model.products, products, flows_of(job.read("trade"), products, model.zones), *abroad
    )


def observed_traffic(job: Job) -> Observed:
    traffic, concordance = job.read_all("traffic")
    return Observed.of(traffic, concordance, job.places.zones, job.settings.traffic)
