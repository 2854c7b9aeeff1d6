"""Traffic tables as they are published, and the link from trade to them."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import DATA, ROOT, needs, places_of, settings, table

import filiera
from filiera.core.arrays import to_array
from filiera.core.classification import divisions
from filiera.freight import link
from filiera.freight.calibration.observed import ObservedTraffic
from filiera.freight.inputs import TrafficInputs
from filiera.freight.readers.traffic import known_groups, read_concordance, read_traffic
from filiera.freight.tables import Freight
from filiera.national.classifications import read_classification
from filiera_schemas.study.table import Table
from filiera_schemas.study.traffic import TrafficSettings

CHAPTERS = list("0123456789")
ONE_GROUP = pd.DataFrame({"product": ["x"], "group": "all", "weight": 1.0})


def places_named(codes):
    frame = pd.DataFrame({"zone": codes, "population": 1, "lon": range(len(codes)), "lat": 0})
    return places_of(frame, ["zone"])


def two_zones(tonnes, covered):
    present = np.ones(2, bool)
    return ObservedTraffic(
        "zone", ["a", "b"], ["all"], ["road"], tonnes, covered, present, ONE_GROUP
    )


def by_pair(traffic):
    return traffic.inland.set_index(["origin", "destination", "mode"])["tonnes"].to_dict()


@pytest.fixture
def numbered(tmp_path):
    """Old zone XX1 is now a and b, one to three; XX2 is c; YY1 is abroad."""
    head = "origin,destination,tonnes\n"
    return {
        "table": table(
            tmp_path, head + "1,2,100\n1,9,7\n9,2,5\n9,9,3\n", year=2010, constants={"mode": "road"}
        ),
        "more_tables": table(tmp_path, head + "02,1,8\n", "rail.csv", constants={"mode": "rail"}),
        "zone_codes": table(tmp_path, "zone,code\n1,XX1\n2,XX2\n9,YY1\n", "codes.csv"),
        "conversion": table(tmp_path, "old,new,weight\nXX1,a,10\nXX1,b,30\nXX2,c,5\n", "new.csv"),
        "inside": "XX.*",
    }


def test_zone_numbers_old_codes_borders_and_a_file_for_each_mode(numbered):
    places = places_named(["a", "b", "c"])
    traffic = read_traffic(settings(TrafficSettings, **numbered), places, [])
    assert by_pair(traffic) == {
        ("a", "c", "road"): 25,
        ("b", "c", "road"): 75,
        ("c", "a", "rail"): 2,
        ("c", "b", "rail"): 6,
    }
    assert traffic.border.to_numpy().tolist() == [["all", "road", 12]]
    # Without trips inside its zones, the source says nothing of those between a and b.
    long = by_pair(
        read_traffic(settings(TrafficSettings, **numbered, short_trips=False), places, [])
    )
    assert np.isnan(long["a", "b", "road"]) and long["a", "c", "road"] == 25


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("zone_codes", "zone,code\n1,XX1\n9,YY1\n", 'line 2: destination "2" is not in bad.csv'),
        ("conversion", "old,new,weight\nXX2,c,1\n", 'line 2: origin "XX1" has no new code'),
        ("conversion", "old,new,weight\nXX1,z,1\nXX2,c,1\n", 'zone "z" is not in the zone list'),
        ("more_tables", "origin,destination,mode,tonnes\n1,2,road,1\n", "would count twice"),
        ("more_tables", "origin,destination,tonnes\n2,1,1\n", "would count twice"),
        ("zone_codes", "zone,code\n1,YY1\n2,YY2\n9,YY3\n", "no tonnes between the study's zones"),
    ],
)
def test_faulty_codes_and_overlapping_files_are_refused(numbered, tmp_path, key, text, message):
    source = settings(TrafficSettings, **numbered | {key: table(tmp_path, text, "bad.csv")})
    with pytest.raises(filiera.InputError, match=message):
        read_traffic(source, places_named(["a", "b", "c"]), [])


def test_the_five_columns_of_etisplus_go_by_position(tmp_path):
    text = "ID,FROM,TO,COMMODITY,T\n1,101010101,101010102,1,40\n2,101010102,101010101,63,2.5\n"
    five = table(tmp_path, text, preset="etisplus-five-columns", constants={"mode": "rail"})
    places = places_named(["101010101", "101010102"])
    read = read_traffic(settings(TrafficSettings, table=five), places, ["01", "63"]).inland
    assert read[["origin", "group", "mode", "tonnes"]].to_numpy().tolist() == [
        ["101010101", "01", "rail", 40],
        ["101010102", "63", "rail", 2.5],
    ]


@needs(DATA)
def test_the_rail_matrix_of_etisplus_on_the_nuts_of_2021():
    """Italy's sums are those of the data's own notes; the regions' codes changed in 2010."""
    name = "nuts-correspondence/n2_cm_v2006_v2021.csv"
    codes = sorted({code for code in pd.read_csv(DATA / name)["code_v2021"] if code[:2] == "IT"})
    source = settings(
        TrafficSettings,
        table={"preset": "etisplus-rail"},
        zone_codes={"preset": "etisplus-zones-2"},
        conversion={"preset": "nuts-2006-conversion", "public": name, "keep": {"new": "IT.*"}},
        inside="IT.*",
    )
    traffic = read_traffic(source, places_named(codes), CHAPTERS)
    assert traffic.inland["tonnes"].sum() == pytest.approx(17_051_579)
    assert traffic.border["tonnes"].sum() == pytest.approx(44e6, rel=0.01)
    assert {"ITH3", "ITI4"} <= set(traffic.inland["origin"])


def test_the_inland_legs_of_foreign_trade_follow_the_model(demo, demo_freight):
    model, goods = demo_freight
    before = Freight(model, model.legs(goods))
    weights, level = demo["work/concordance"], demo.zones.top
    inputs = TrafficInputs(demo["work/traffic"], weights, demo["work/border_traffic"])
    source = TrafficSettings(table=Table(file="synthetic", year=2020), foreign=True)
    observed = ObservedTraffic.of(inputs, demo.zones, source)
    # The traffic is the model's own, so that the right forecast is known.
    observed.tonnes[:] = observed.by_group_of(model, goods)
    value = observed.by_group(
        demo.zones.add_up_flows(goods.trade, level, model.level), model.products
    )
    linked = link.traffic_link(observed, value, value, np.ones(value.shape[1:]), None, shrink=False)

    def forecast(change, changed):
        after = Freight(model, model.legs(changed))
        arguments = change, model.products, demo.zones, model.level, (before, after)
        return link.forecast(linked, weights, *arguments)["tonnes"]

    exporting = goods._replace(exports=2 * goods.exports)
    expected = observed.by_group_of(model, exporting).ravel()
    assert_allclose(forecast(0 * goods.trade, exporting), expected, atol=1e-3)
    assert expected.sum() > 1.01 * observed.tonnes.sum()
    grown = exporting._replace(trade=2 * goods.trade, imports=2 * goods.imports)
    assert_allclose(forecast(goods.trade, grown), 2 * observed.tonnes.ravel(), atol=1e-3)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("P11,R2,food,road,t,1", 'origin "P11" overlaps'),
        ("R9,R1,food,road,t,1", 'zone "R9"'),
        ("Westmark,R2,food,road,t,1", ".* came before"),
        ("R1,R1,toys,road,t,1", 'group "toys"'),
        ("R1,R1,food,mule,t,1", 'mode "mule"'),
        ("R1,R1,food,road,lb,1", 'unit "lb"'),
    ],
)
def test_unknown_traffic_is_refused_by_name(demo, tmp_path, row, message):
    source = table(
        tmp_path,
        f"origin,destination,group,mode,unit,tonnes\nR1,R2,food,road,kt,1\n{row}\n",
        year=2020,
    )
    with pytest.raises(filiera.InputError, match=f"table.csv, line 3: {message}"):
        read_traffic(TrafficSettings(table=source), demo.places, ["food"])


def test_zhang_2015_link_turns_changed_trade_into_changed_tonnes():
    tonnes, value = np.array([[[[50.0, 20], [7, 0]]]]), np.array([[[10.0, 5], [0, 3]]])
    observed = two_zones(tonnes, tonnes >= 0)
    table = link.traffic_link(observed, value, value, np.ones((2, 2)), None, shrink=False)
    assert_allclose(table["tonnes_per_value"], [5, 4, np.nan, 0])
    zones = places_named(["a", "b"]).zones
    assert_allclose(
        link.forecast(table, ONE_GROUP, value * 0.1, ["x"], zones, "zone")["tonnes"],
        [55, 22, 7, 0],
    )
    shrunk = link.traffic_link(observed, value, value, np.ones((2, 2)), None, shrink=True)
    assert shrunk["marginal_tonnes_per_value"][3] > 0


def test_unobserved_trips_inside_a_zone_are_not_extrapolated_from_long_ones():
    tonnes, value = np.array([[[[0.0, 20], [6, 0]]]]), np.array([[[10.0, 5], [2, 3]]])
    observed = two_zones(tonnes, tonnes > 0)
    km = np.array([[1.0, 500], [300, 1]])
    for modelled, expected in ((None, [40, 20, 6, 9]), (tonnes * 0 + 7, [7, 20, 6, 7])):
        table = link.traffic_link(observed, value, value, km, modelled, shrink=True)
        assert_allclose(table["base_tonnes"], expected)


def test_forecasts_pivot_on_the_observed_tonnes(demo):
    results = filiera.open_results(demo.path)
    trade = results.trade()
    assert_allclose(results.traffic(trade)["tonnes"], results.traffic_link()["observed_tonnes"])
    doubled = results.traffic(trade.assign(value=2 * trade["value"]))
    assert doubled["tonnes"].sum() == pytest.approx(2 * doubled["base_tonnes"].sum(), rel=0.01)


@pytest.mark.parametrize(("groups", "count"), [("nstr", 52), ("nstr-chapter", 10), ("nst2007", 20)])
def test_the_shipped_concordances_conserve_tonnes(groups, count):
    products = read_classification(Table(shipped="a64.csv"), "product")
    source = TrafficSettings(table=Table(file="any", year=2020), groups=groups)
    concordance = read_concordance(source, products)
    assert len(known_groups(source, concordance)) == count
    assert_allclose(
        pd.read_csv(ROOT / "resources/freight/concordance.csv").groupby("product")["weight"].sum(),
        1,
    )
    assert to_array(concordance, {"product": products.codes}, "weight").sum() == pytest.approx(21)


@needs(DATA)
def test_the_link_to_nst_2007_is_the_official_one():
    official = pd.read_csv(DATA / "freight-classifications/NST_2007_EN.csv", dtype=str).dropna()
    links = {
        (row.Parent, int(division))
        for row in official.itertuples()
        for division in re.findall(r"(?<![.\d])\d\d", row[-1])
    }
    ours = (
        pd.read_csv(ROOT / "resources/freight/concordance.csv", dtype=str)
        .groupby("product")["nst2007"]
        .agg(set)
    )
    assert ours.to_dict() == {
        code: {group for group, division in links if division in divisions(code)[0]}
        for code in ours.index
    }


@needs(DATA)
@pytest.mark.full
def test_the_etisplus_layouts(results, tmp_path):
    places = results("lazio-thesis").places
    sample = pd.read_csv(DATA / "etisplus-zones/truck_traffic_sample.csv")
    moved = sample.assign(ID_origin_region=118140403, ID_destination_region=118120405).iloc[:1]
    keep = dict.fromkeys(("origin", "destination"), "118.*")
    source = table(
        tmp_path,
        pd.concat([sample, moved]).to_csv(),
        preset="etisplus-trucks",
        year=2010,
        keep=keep,
    )
    traffic = read_traffic(
        settings(TrafficSettings, table=source, level="province"), places, []
    ).inland
    assert traffic[["origin", "destination"]].to_numpy().tolist() == [
        ["058", "015"],
        ["058", "108"],
    ]
    assert traffic["tonnes"].sum() == pytest.approx(395 * 13.6)  # 493.75 lorries, less empties
    columns = {"origin": "O", "destination": "D", "group": "NSTR"}
    source = table(
        tmp_path, "O,D,NSTR,mode,tonnes\n118140403,ITE43,1,waterway,5\n", year=2010, columns=columns
    )
    assert read_traffic(TrafficSettings(table=source), places, ["01"]).inland.iloc[0].tolist() == [
        "12",
        "12",
        "01",
        "waterway",
        5,
    ]
