"""Networks as other programs save them. Each must give the links that were drawn."""

import networkx as nx
import numpy as np
import openmatrix
import pandas as pd
import pytest
import shapely
from freight_cases import at, plain, varied
from network_files import (
    BOTH_WAYS,
    LINKS,
    NODES,
    UTM,
    as_graphml,
    as_tables,
    projected,
    read,
    save_layer,
    turned,
    ways,
)
from numpy.testing import assert_allclose
from support import settings

from filiera import InputError
from filiera.core import ledger
from filiera.reading.rows import read_rows
from filiera.routes.service import ROAD
from filiera_schemas.study.freight import NetworkSettings
from filiera_schemas.study.table import Table

POINTS = shapely.points(NODES[["lon", "lat"]].to_numpy())
IN_UTM = shapely.get_coordinates(projected(POINTS, UTM))


def saved_by_networkx(folder, graph):
    nx.write_graphml(graph, folder / "graph.graphml")
    return dict.fromkeys(("nodes", "links"), {"file": folder / "graph.graphml"})


def roads_of(files, **keys):
    network = settings(NetworkSettings, **files, **keys)
    return varied(plain()[0], read(files, **keys)._asdict(), network=network)


def like_osmnx(crs="epsg:4326"):
    """Every attribute is text, lengths are in metres, and a two-way street is two edges."""
    graph = nx.MultiDiGraph(crs=crs)
    positions = IN_UTM if crs == UTM else NODES[["lon", "lat"]].to_numpy()
    graph.add_nodes_from(
        (n, {"x": str(x), "y": str(y)}) for n, (x, y) in zip(NODES.node, positions)
    )
    for row in pd.concat([LINKS, turned(LINKS)]).itertuples():
        about = {"length": str(1000 * row.km), "oneway": "False", "osmid": "[41, 42]"}
        graph.add_edge(row.origin, row.destination, lanes="['2', '3']", **about)
    return graph


def test_an_undirected_graph_is_two_way(tmp_path):
    graph = nx.from_pandas_edgelist(LINKS, "origin", "destination", "km")
    nx.set_node_attributes(graph, NODES.set_index("node").to_dict("index"))
    model = roads_of(saved_by_networkx(tmp_path, graph))
    west, east = at(model, "M113", "M313")
    assert_allclose(model.service.km[ROAD, [west, east], [east, west]], 210.5 + 230, atol=1e-3)


def test_an_edge_may_differ_from_its_graph_and_take_a_keys_default(tmp_path):
    files = as_graphml(tmp_path, NODES, LINKS, "undirected")
    path = files["links"]["file"]
    text = path.read_text().replace('id="se"', 'id="se" directed="true"')
    text = text.replace('<data key="km">230.0</data>', "")
    path.write_text(text.replace('name="km"/>', 'name="km"><default>230</default></key>'))
    assert ways(read(files).links) == [way for way in BOTH_WAYS if way[:2] != ("e", "s")]


def test_an_undirected_graph_cannot_say_which_way_a_one_way_street_runs(tmp_path):
    links = LINKS.assign(oneway=[False, False, False, True])
    with pytest.raises(InputError, match="network.graphml, record 4: .*one-way.*\nSave"):
        read(as_graphml(tmp_path, NODES, links, "undirected"))
    links = links.assign(**{"from": ["w", "m", "m", "e"], "to": ["m", "e", "s", "s"]})
    found = read(as_graphml(tmp_path, NODES, links, "undirected")).links
    assert ways(found) == [way for way in BOTH_WAYS if way[:2] != ("s", "e")]


@pytest.mark.parametrize("crs", ["epsg:4326", UTM])
@pytest.mark.parametrize("two_way", [False, True])
def test_osmnxs_streets_are_read_once_in_km_and_degrees(tmp_path, crs, two_way):
    found = read(saved_by_networkx(tmp_path, like_osmnx(crs)), two_way=two_way)
    assert ways(found.links) == BOTH_WAYS
    assert_allclose(found.nodes[["lon", "lat"]], NODES.sort_values("node")[["lon", "lat"]])


def test_a_toll_on_one_of_osmnxs_edges_falls_on_that_edge(tmp_path):
    graph = like_osmnx()
    graph.add_edge("w", "m", length="250000.0", oneway="True")
    files = saved_by_networkx(tmp_path, graph)
    links = roads_of(files, tolls={"w-m-2": 7}).supply.networks[ROAD].home.links
    assert links["link"].is_unique
    assert ways(links[links["toll"] > 0]) == [("w", "m", 250)]
    with pytest.raises(InputError, match="has no link 0"):
        read(files, tolls={"0": 7})


@pytest.mark.parametrize(
    ("column", "both", "forward", "backward"),
    [
        ("oneway", "no", "yes", "-1"),
        ("ONEWAY", "", "yes", "-1"),
        ("one_way", "0.0", "1.0", "-1.0"),
        ("oneway", "B", "F", "T"),
        ("oneway", "", "FT", "TF"),
        ("direction", "0", "1", "-1"),
    ],
)
@pytest.mark.parametrize("two_way", [False, True])
def test_a_row_says_which_way_it_runs(tmp_path, column, both, forward, backward, two_way):
    links = pd.concat([LINKS[:3], turned(LINKS[3:])]).assign(
        **{column: [both, both, forward, backward]}
    )
    found = read(as_tables(tmp_path, NODES, links), two_way=two_way).links
    assert ways(found) == [way for way in BOTH_WAYS if way[:2] not in (("s", "m"), ("e", "s"))]


def test_t_and_f_alone_are_ambiguous_and_a_compass_point_is_no_direction(tmp_path):
    with pytest.raises(InputError, match='links.csv, line 2: oneway "F" does not say'):
        read(as_tables(tmp_path, NODES, LINKS.assign(oneway=list("FFFT"))))
    with pytest.raises(InputError, match='links.csv, line 3: direction "2" does not say'):
        read(as_tables(tmp_path, NODES, LINKS.assign(direction=list("1212"))))
    files = as_tables(tmp_path, NODES, LINKS.assign(direction=list("EESE")))
    assert ways(read(files, two_way=True).links) == BOTH_WAYS


def test_a_parallel_road_drawn_the_other_way_is_not_a_way_back(tmp_path):
    old = pd.DataFrame([("old", "m", "w", 250)], columns=LINKS.columns)
    found = read(as_tables(tmp_path, NODES, pd.concat([LINKS, old])), two_way=True).links
    assert ways(found) == sorted([*BOTH_WAYS, ("m", "w", 250), ("w", "m", 250)])


def test_closing_a_two_way_road_that_is_listed_twice_closes_both_directions(tmp_path):
    links = pd.concat([LINKS, turned(LINKS)]).drop(columns="link")
    found = read(as_tables(tmp_path, NODES, links), two_way=True, closed="s-e").links
    assert ways(found) == [way for way in BOTH_WAYS if way[2] != 260]


def test_gmns_in_miles_by_lane_and_in_a_projection(tmp_path):
    nodes = pd.DataFrame(
        {"node_id": NODES["node"], "x_coord": IN_UTM[:, 0], "y_coord": IN_UTM[:, 1]}
    )
    links = LINKS.set_axis(["link_id", "from_node_id", "to_node_id", "length"], axis=1)
    links = links.assign(length=LINKS["km"] / 1.609344, directed=False, capacity=1800, lanes=2)
    files, keys = as_tables(tmp_path, nodes, links), {"congestion": {}}
    for name, setting in (
        ("crs", {"crs": UTM}),
        ("length_unit", {"length_unit": "mile"}),
        ("capacity_per_lane", {"congestion": {"capacity_per_lane": True}}),
    ):
        with pytest.raises(InputError, match=name):
            read(files, **keys)
        keys |= setting
    found = read(files, **keys).links
    assert ways(found) == BOTH_WAYS and set(found["capacity"]) == {3600}


def test_aequilibraes_capacities_differ_by_direction(tmp_path):
    links = LINKS.set_axis(["link_id", "a_node", "b_node", "distance"], axis=1).assign(
        distance=1000 * LINKS["km"],
        direction=[0, -1, -1, -1],
        capacity_ab=[1800, 0, None, None],
        capacity_ba=[900, 1000, 1100, 1200],
    )
    links[["a_node", "b_node"]] = [("w", "m"), ("m", "e"), ("s", "m"), ("e", "s")]
    found = read(as_tables(tmp_path, NODES, links), congestion={}).links
    capacities = dict(zip(found["origin"] + found["destination"], found["capacity"]))
    assert capacities == {"wm": 1800, "mw": 900, "em": 1000, "ms": 1100, "se": 1200}


def test_metres_are_converted_and_counted(tmp_path):
    with ledger.collecting() as entries:
        found = read(as_tables(tmp_path, NODES, LINKS.assign(km=1000 * LINKS["km"])), two_way=True)
    assert ways(found.links) == BOTH_WAYS
    assert ("links.csv: lengths read as metres", 4) in [entry[:2] for entry in entries]


@pytest.mark.filterwarnings("ignore:Normalized")  # a shapefile cuts "destination" short
def test_a_line_without_a_length_is_measured_along_its_bends(tmp_path):
    files = as_tables(tmp_path, NODES[1::2], LINKS)
    bends = [(-32.817, 44.352), (-32.817, 45), (-32.817, 43.421)]  # along one meridian
    path = save_layer(
        tmp_path / "l.shp", LINKS[2:3].drop(columns="km"), [shapely.LineString(bends)]
    )
    found = read(files | {"links": {"file": path}}, two_way=True, local_roads=True).links
    assert_allclose(found["km"], 111.2 * (0.648 + 1.579))


@pytest.mark.parametrize("into", [True, False])
def test_a_zone_passes_over_a_one_way_dead_end(tmp_path, into):
    """The dead end is at the zone's centre, and the main road 0.1 degrees north of it."""
    nodes = pd.concat([NODES.replace(44.413, 44.513), NODES[:1].assign(node="end")])
    stub = pd.DataFrame([("stub", "w", "end", 12)], columns=LINKS.columns)
    links = pd.concat([LINKS, turned(LINKS), stub if into else turned(stub)])
    model = roads_of(as_tables(tmp_path, nodes, links))
    west, east = at(model, "M113", "M313")
    km = model.service.km[ROAD, [west, east], [east, west]]
    assert_allclose(km, 1.25 * 11.12 + 210.5 + 230, atol=0.01)


def test_an_omx_file_with_no_lookup_says_so(tmp_path):
    with openmatrix.open_file(str(tmp_path / "km.omx"), "w") as file:
        file["km"] = np.ones((2, 2))
    with pytest.raises(InputError, match="km.omx has no lookup.*\nSave it again with a lookup"):
        read_rows(Table(file=tmp_path / "km.omx"), ["origin", "destination"], ["km"])


@pytest.mark.parametrize("column", ["two_way", "bidirectional"])
def test_a_1_may_mark_the_links_that_run_both_ways(tmp_path, column):
    found = read(as_tables(tmp_path, NODES, LINKS.assign(**{column: [1, 1, 1, 0]}))).links
    assert ways(found) == [way for way in BOTH_WAYS if way[:2] != ("e", "s")]
