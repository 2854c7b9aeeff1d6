"""Tonnes, modes and lorries."""

from filiera.freight.calibration import calibrated
from filiera.freight.tables import Freight
from filiera.pipeline.freight_inputs import freight_model, goods_of, observed_traffic
from filiera.pipeline.job import Job, run


def main(job: Job) -> None:
    model = freight_model(job)
    goods = goods_of(job, model)
    model = calibrated(model, goods, observed_traffic(job) if job.settings.traffic else None)
    freight = Freight(model, model.legs(goods))
    job.write_all(freight.tables() | {"lifted": model.lifted(goods)})
    levels = job.places.zones.levels
    for index, level in enumerate(levels[: levels.index(model.level) + 1]):
        job.write("freight_totals", freight.zone_totals(level), index)


if __name__ == "__main__":
    run(main, globals()["snakemake"])
