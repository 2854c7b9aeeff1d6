"""Synthetic countries of growing size, with 100 parent zones."""

import numpy as np
import pandas as pd
from timing import timed

from filiera.accounts.allocation import allocate
from filiera.accounts.local import every_level
from filiera.accounts.pull import PULL
from filiera.core.arrays import to_frame
from filiera.core.national import National
from filiera.core.store import write_table
from filiera.national.classifications import read_classification
from filiera.places.geography import Geography, locate_crossings
from filiera.places.zone_list import read_zones
from filiera.trade.factored import DistanceKernel, fit_factors
from filiera.trade.gravity import gravity_flows
from filiera.trade.market import Deterrence, Market
from filiera.trade.parameters import fitted
from filiera_schemas.study.economy import AccountSettings
from filiera_schemas.study.table import Table
from filiera_schemas.study.zones import ZoneSettings

RNG = np.random.default_rng(0)


def country(size):
    parent = np.arange(size) * 100 // size
    towns = {
        "town": [f"T{i:06}" for i in range(size)],
        "region": [f"R{i:02}" for i in parent],
        "population": RNG.lognormal(6, 1.3, size),
        "lon": parent % 10 + RNG.random(size),
        "lat": 42 + (parent // 10 + RNG.random(size)) * 0.7,
    }
    table = Table(file="synthetic", columns={"town": "town"})
    return read_zones(ZoneSettings(levels=["region", "town"], table=table), pd.DataFrame(towns))


def accounts(size, folder):
    zones, use = country(size).zones, RNG.random((63, 70))
    products = read_classification(Table(shipped="a64.csv"), "product")
    national = National(
        products, products, np.diag(use.sum(1)), use, use / 10, 0 * use[0], *np.ones((2, 63))
    )
    jobs = RNG.lognormal(0, 1, (size, 63))
    employment = pd.concat(
        to_frame(
            {
                "level": [at],
                "how": ["observed"],
                "zone": zones.codes(at),
                "industry": products.codes,
            },
            employment=zones.add_up(jobs, at),
        )
        for at in zones.levels
    )

    def work():
        keys = pd.DataFrame(columns=["series"])
        economy, weights = allocate(national, zones, jobs, keys, AccountSettings(), PULL)
        methods, visitors = ["default"] * len(economy.zones), np.zeros((size, len(national.make)))
        for tables in every_level(economy, zones, weights, employment, methods, visitors):
            tables["industries"]["pay"] = 0.0
            for kind, table in tables.items():
                write_table(folder / f"{kind}.parquet", kind, table, {"synthetic": True})

    return {"seconds": timed(work)[0]}


def trade(size):
    places, kinds = country(size), ["primary", "manufactured", "market_service", "construction"]
    zones, decay = places.zones, Deterrence("power", fitted().decay)
    people = zones.at("town")["population"].to_numpy()[:, None]
    supply = people * RNG.lognormal(0, [1, 2, 0.5, 0.2], (size, 4))
    demand = people * supply.sum(0) / people.sum()
    above, below = (
        Geography(zones.at(at), locate_crossings([], places), 1.25) for at in zones.levels
    )
    regional = Market.of(zones.add_up(supply, "region"), zones.add_up(demand, "region"), kinds)
    blocks = gravity_flows(regional, above.km(), decay, fitted())
    inputs = (
        Market.of(supply, demand, kinds),
        DistanceKernel(below, decay),
        fitted(),
        zones.ancestors("region"),
    )
    return {"seconds": timed(lambda: fit_factors(*inputs, blocks))[0], "note": "4 products"}


MEASUREMENTS = {
    "accounts, 3,500 zones": lambda folder: accounts(3_500, folder),
    "accounts, 35,000 zones": lambda folder: accounts(35_000, folder),
    "trade, 35,000 zones": lambda _: trade(35_000),
}
