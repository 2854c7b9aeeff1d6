"""One change to a network gives the right links, or a refusal with its file, place and cure."""

import random
import re

import pandas as pd
import pytest
from freight_cases import demo_build
from network_files import (
    BOTH_WAYS,
    LINKS,
    NODES,
    as_geopackage,
    as_graphml,
    as_tables,
    finest_zones,
    read,
    turned,
    ways,
)
from numpy.testing import assert_allclose
from support import settings, table

from filiera import InputError
from filiera.places.sea_links import read_sea_links
from filiera.routes.readers.networks import read_terminals
from filiera_schemas.study.freight import FreightSettings

SAME = None


def one(frame, row, **cells):
    return frame.assign(**{c: frame[c].mask(frame.index == row, v) for c, v in cells.items()})


def each_direction(links):
    return pd.concat([links, turned(links)])


# A change takes the links or the nodes and a row. Beside it is what its refusal must say, in which
# `{place}` is that row.
LINK_CHANGES = {
    "rows reversed": (lambda links, _: links[::-1], SAME),
    "drawn the other way": (lambda links, _: turned(links), SAME),
    "both directions": (lambda links, _: each_direction(links), SAME),
    "both, with no ids": (lambda links, _: each_direction(links).drop(columns="link"), SAME),
    "one with its way back": (
        lambda links, row: pd.concat([links, turned(links[row : row + 1]).assign(link="back")]),
        SAME,
    ),
    "ids all 0": (lambda links, _: links.assign(link="0"), SAME),
    "metres": (lambda links, _: links.assign(km=1000 * links["km"]), SAME),
    "headed length": (lambda links, _: links.rename(columns={"km": "Length"}), SAME),
    "miles": (lambda links, _: links.assign(km=links["km"] / 1.609), 'column "km".*length_unit'),
    "feet": (lambda links, _: links.assign(km=links["km"] * 3281), 'column "km".*length_unit'),
    "seconds": (lambda links, _: links.assign(km=links["km"] * 60), 'column "km".*length_unit'),
    "one in metres": (lambda links, row: one(links, row, km=2e5), "{place}: km 200000.* not fit"),
    "a zero length": (lambda links, row: one(links, row, km=0), "{place}: km 0.* not fit"),
    "a negative length": (lambda links, row: one(links, row, km=-9), "{place}: km -9.* negative"),
    "an unknown node": (lambda links, row: one(links, row, origin="x"), '{place}: origin "x"'),
    "an unknown direction": (
        lambda links, row: one(links.assign(oneway="no"), row, oneway="maybe"),
        '{place}: oneway "maybe"',
    ),
    "all one-way": (lambda links, _: links.assign(oneway="yes"), "no route back.*two_way"),
}
NODE_CHANGES = {
    "rows reversed": (lambda nodes, _: nodes[::-1], SAME),
    "a spare node": (lambda nodes, _: pd.concat([nodes, nodes[:1].assign(node="x")]), SAME),
    "a repeat": (lambda nodes, row: pd.concat([nodes, nodes[row : row + 1]]), "came before"),
    "signs lost": (lambda nodes, _: nodes.assign(lon=-nodes["lon"]), "lon and lat.* far from"),
    "swapped": (
        lambda nodes, _: nodes.assign(lon=nodes["lat"], lat=nodes["lon"]),
        "lon and lat",
    ),
    "one sign lost": (
        lambda nodes, row: one(nodes, row, lat=-nodes["lat"][row]),
        "straight line.*nodes'",
    ),
}
# Each kind of network and each format comes at least once; the long run crosses them all.
KINDS = [("network", as_tables), ("rail", as_graphml), ("waterways", as_geopackage)]
KINDS += [
    pytest.param(mode, save, marks=pytest.mark.full)
    for mode in ("network", "rail", "waterways")
    for save in (as_tables, as_graphml, as_geopackage)
    if (mode, save) not in KINDS
]


def assert_refused(reading, file, says):
    with pytest.raises(InputError, match=re.compile(says, re.S)) as refusal:
        reading()
    problem, cure = str(refusal.value).split("\n")
    assert re.match(file, problem) and cure


@pytest.mark.parametrize(("mode", "save"), KINDS)
@pytest.mark.parametrize(
    ("part", "name"),
    [("links", name) for name in LINK_CHANGES] + [("nodes", name) for name in NODE_CHANGES],
)
def test_one_change_to_a_network(tmp_path, mode, save, part, name):
    change, says = (LINK_CHANGES if part == "links" else NODE_CHANGES)[name]
    row, frames = random.Random(f"{mode} {name}").randrange(4), {"nodes": NODES, "links": LINKS}
    files = save(tmp_path, **frames | {part: change(frames[part], row)})
    if says is SAME:
        found = read(files, mode, two_way=True)
        assert ways(found.links) == BOTH_WAYS
        assert found.links.groupby("link")["km"].nunique().max() == 1
        assert_allclose(found.nodes[["lon", "lat"]], NODES.sort_values("node")[["lon", "lat"]])
    else:
        place = f"line {row + 2}" if save is as_tables else f"record {row + 1}"
        file = "|".join(source["file"].name for source in files.values())
        assert_refused(lambda: read(files, mode, two_way=True), file, says.format(place=place))


def test_roads_must_reach_every_zone_unless_local_roads_do(tmp_path):
    town = NODES[:2].assign(lon=[-35.259, -35.25], lat=44.413)
    files = as_tables(tmp_path, town, LINKS[:1].assign(km=1))
    assert_refused(lambda: read(files, two_way=True), "links.csv", "not come near M2.*local_roads")
    assert len(read(files, two_way=True, local_roads=True).links) == 2


def test_roads_in_two_pieces_are_refused(tmp_path):
    nodes = pd.concat([NODES, NODES[2:3].assign(node="far", lon=-28.834)])
    links = pd.concat([LINKS[::2], LINKS[1:2].assign(origin="far", km=110)])
    files = as_tables(tmp_path, nodes, links)
    assert_refused(
        lambda: read(files, two_way=True), "links.csv", "near M31.* no route to and from"
    )


@pytest.mark.parametrize(
    ("capacity", "background", "says"),
    [
        (3600, [2500, 900, 4000, 0], SAME),
        ([3600, 3600, 3600, 99999], 900, SAME),
        (3600, 12 * 900, "line 2: background 10800 .* capacity 3600.*an hour.*a day"),
        (3600, [900, 900, 12 * 1500, 900], "line 4: background 18000"),
        (12 * 3600, 12 * 900, "line 2: capacity 43200 .*an hour"),
        (12 * 3600 * 365, 900, "line 2: capacity .*an hour"),
        (2, 0, "line 2: capacity 2 .*an hour"),
    ],
)
def test_one_change_to_capacities(tmp_path, capacity, background, says):
    links = LINKS.assign(capacity=capacity, background=background)
    files = as_tables(tmp_path, NODES, each_direction(links))
    if says is SAME:
        found = read(files, two_way=True, congestion={}).links
        assert found["capacity"].sum() == 2 * links["capacity"].sum()
    else:
        assert_refused(lambda: read(files, two_way=True, congestion={}), "links.csv", says)


@pytest.mark.parametrize(
    ("text", "keys", "says"),
    [
        ("wm,500000", {}, SAME),
        ("wm,2000", {"scale": 250}, SAME),
        ("wm,2000", {}, 'column "lorries".* a day.*scale: 250'),
        ("mw,500000", {}, 'line 2: link "mw" is not known'),
        ("wm,500000\nWM,1", {}, "line 3: .*came before"),
        ("A1,500000", {}, 'line 2: link "A1" names several links'),
    ],
)
def test_one_change_to_counts(tmp_path, text, keys, says):
    files = as_tables(tmp_path, NODES, LINKS.replace({"ms": "A1", "se": "A1"}))
    files["counts"] = table(tmp_path, f"link,lorries\n{text}\n", "counts.csv", **keys)
    if says is SAME:
        assert read(files, two_way=True).counts[["link", "counted"]].values.tolist() == [
            ["wm", 5e5]
        ]
    else:
        assert_refused(lambda: read(files, two_way=True), "counts.csv", says)


def test_a_toll_must_name_one_link(tmp_path):
    files = as_tables(tmp_path, NODES, LINKS.replace({"ms": "A1", "se": "A1"}))
    with pytest.raises(InputError, match='"A1" names 2 links in links.csv'):
        read(files, two_way=True, tolls={"A1": 5})


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("lon,lat,country\n-35.2,44.4,X\n9,45,Y", SAME),
        ("Latitude,Longitude\n44.4,-35.2", SAME),
        ("lon,lat\n44.4,-35.2", "lon and lat.* far from every zone.*Swap"),
        ("lon,lat\n324800,4918000", "line 2: .*not degrees.*crs"),
        ("lon,lat,country\n-35.2,44.4,Xland", 'line 2: country "Xland"'),
    ],
)
def test_one_change_to_terminals(tmp_path, text, says):
    rail = as_tables(tmp_path, NODES, LINKS) | {"terminals": table(tmp_path, text, "yards.csv")}
    study = settings(FreightSettings, rail=rail, country="X")
    if says is SAME:
        assert read_terminals(study, finest_zones()).values.tolist() == [[-35.2, 44.4]]
    else:
        assert_refused(lambda: read_terminals(study, finest_zones()), "yards.csv", says)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("M312,M411,ship,330", SAME),
        ("M312,M411,Ship,330\nM312,abroad,ship,900\nhere,there,fixed,", SAME),
        ("M312,M411,ship,330000", "line 2: km 330000 does not fit"),
        ("M312,M411,ship,-330", "line 2: km -330 is negative"),
        ("M312,M411,boat,330", 'line 2: kind "boat"'),
        ("M312,M312,ship,330", "line 2: .*both ends"),
    ],
)
def test_one_change_to_sea_services(tmp_path, text, says):
    source = table(tmp_path, f"origin,destination,kind,km\n{text}\n", "sea.csv")
    places = demo_build().places
    if says is SAME:
        found = [(c.between, c.km, c.shuttle) for c in read_sea_links(source, places)]
        assert found == [(("M312", "M411"), 330, False)]
    else:
        assert_refused(lambda: read_sea_links(source, places), "sea.csv", says)
