import numpy as np
import pandas as pd
import pytest
from freight_cases import at, demo_build, plain, varied
from numpy.testing import assert_allclose
from support import table

from filiera.freight.tables import Freight
from filiera.pipeline.in_memory import build_in_memory
from filiera.places.geography import locate_crossings
from filiera.routes.readers.costs import read_costs
from filiera.routes.readers.networks import read_networks
from filiera.routes.service import SEA
from filiera_schemas.study.freight import Crossing, FreightSettings, NetworkSettings


def test_tonnes_lorries_and_co2_by_hand_and_the_island_needs_a_ship():
    demo = demo_build().tables
    scale = demo["freight_parameters"].set_index("parameter")["value"]["tonnes: STONE"]
    pair = "product == 'STONE' and origin == 'M111' and destination == 'M321'"
    flows = demo["freight"].query(pair).set_index("mode")
    assert flows["tonnes"].sum() == pytest.approx(
        demo["trade/municipality"].query(pair)["value"].item() * 1e6 / 30 * 1.2 * scale
    )
    road = flows.loc["road"]
    assert_allclose(
        road[["lorries", "empty_lorries", "co2_tonnes"]].astype(float),
        [road["tonnes"] / 13.6, road["tonnes"] / 13.6 * 0.3, road["tonne_km"] * 1e-4],
    )
    freight = demo["freight"]
    crossing = freight["origin"].str.startswith("M4") != freight["destination"].str.startswith("M4")
    assert set(freight["mode"][crossing]) == {"sea"} and "sea" not in set(
        freight["mode"][~crossing]
    )


def test_a_coastal_ship_serves_a_ports_town_but_not_its_exports():
    model = plain()[0]
    coast = [Crossing(between=["M111", "M312"])]
    ports = pd.concat([model.inputs.ports, locate_crossings(coast, model.places)])
    model = varied(model, {"ports": ports.reset_index(drop=True)})
    west, east, port, island = at(model, "M111", "M312", "East-port", "M411")
    by_sea = model.service.offered[SEA]
    assert by_sea[west, east] and by_sea[island, port] and by_sea[port, island]
    assert not by_sea[west, port] and not by_sea[port, west]


def test_assignment_transit_and_through_traffic(tmp_path):
    model, goods = plain()
    network = NetworkSettings(
        nodes=table(
            tmp_path,
            "node,lon,lat\nw,-34.7,44.8\nm,-32.1,44.8\ne,-29.5,44.8\ni,-24.3,43\n",
            "nodes.csv",
        ),
        links=table(
            tmp_path,
            "link,origin,destination,km\nwm,w,m,200\nme,m,e,200\nlong,w,e,900\nship,e,i,400\n",
            "links.csv",
        ),
        counts=table(tmp_path, "link,lorries,screenline\nwm,500000,west\n", "counts.csv"),
        two_way=True,
        closed="ship",
    )
    tables = read_networks(FreightSettings(network=network))._asdict()
    tables["transit"] = pd.DataFrame(
        [{"product": "FOOD", "origin": "West-port", "destination": "East-port", "tonnes": 7e5}]
    )
    model = varied(model, tables, network=network)
    freight = Freight(model, model.legs(goods))
    assert freight.legs[3].tonnes.sum() == pytest.approx(7e5)
    side = freight.assignment.connectors()["node"].to_numpy()
    loads = freight.link_loads().set_index(["origin", "destination"])
    # Lorries also take what goes by sea to the quay, which is in the east.
    on_lorries = freight.tonnes[0] + freight.tonnes[3]
    assert loads.loc[("w", "m"), "tonnes"] == pytest.approx(
        on_lorries[side == "w"][:, side != "w"].sum()
    )
    assert loads.loc[("w", "e"), "tonnes"] == 0
    through = freight.zone_totals("region").set_index(["movement", "zone"])["tonnes"]["through"]
    assert through["R4"] == 0 and through["R2"] > freight.tonnes[0, :8, 16:24].sum() > 0


def test_the_users_costs_replace_the_estimates(tmp_path):
    model, _ = plain()
    source = table(tmp_path, "origin,destination,mode,hours,euro\nM111,M321,rail,5,100\n")
    fast = varied(model, {"costs": read_costs(source, model.places, model.level)})
    stone_by_rail = model.classes[model.products.index("STONE")], 1
    gain = (fast.split_and_cost[0] - varied(model).split_and_cost[0])[stone_by_rail]
    assert np.argwhere(gain).tolist() == [[0, model.zones.index("M321")]] and gain.max() > 0.5


def test_costs_from_an_assignment_reach_the_base_years_trade(tmp_path):
    """300 km at the usual tariff take 6 hours, and 75 + 1.3 × (300 × 0.6 + 5 × 42) euro."""
    rows = "origin,destination,mode,hours,euro\nM111,M112,road,6,582\n"
    study = demo_build().study
    freight = study.freight.model_copy(update={"costs": table(tmp_path, rows)})
    congested = build_in_memory(study.model_copy(update={"freight": freight}))
    assert congested.tables["work/equivalent_distances"]["km"].item() == pytest.approx(300)
    before, after = (
        build.tables.flows("municipality")[:, 0, 1].sum() for build in (demo_build(), congested)
    )
    assert after < 0.8 * before
