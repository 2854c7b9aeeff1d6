"""Exposure, diversions, new links, rail loads and cash flows, as a brief gives them."""

from dataclasses import replace
from io import BytesIO

import docx
import openpyxl
import pandas as pd
import pytest

from filiera.app.downloads import workbook
from filiera.app.session import Session
from filiera.report.brief import brief_of
from filiera.report.brief.parts import Column
from filiera.report.document import charts, document_of, maps
from filiera_schemas.study.scenarios import Plan

CLOSURE = {"shocks": [{"kind": "gateway", "gateway": "North-pass", "percent": -100}]}
RAILWAY = {"kind": "link", "between": ["M111", "M323"], "km": 600, "modes": ["rail"]}
PROJECT = {"shocks": [RAILWAY], "price_year": 2026, "appraisal": {"investment": 9}}


@pytest.fixture(scope="module")
def session(demo):
    return Session(demo.path)


def sections_of(brief):
    return {section.key: section for phase in brief.phases for section in phase.sections}


def frame(section, key):
    """Its columns are numbered."""
    (table,) = (one for one in section.tables if one.key == key)
    return pd.DataFrame([one.values for one in table.columns], None, table.zones or table.names).T


def stored(solved, name):
    return solved.tables[f"scenarios/{solved.name}/{name}"]


def test_exposure_is_the_dutiable_exports_as_a_share_of_output(session, demo):
    solved = session.solved("export-duty")
    sections = sections_of(solved.brief)
    places = frame(sections["exposure"], "exposure-region")
    products = frame(sections["exposed-products"], "exposed-products")
    goods = demo.product_list.table["code"][demo.product_list.goods]
    trade = stored(solved, "foreign_trade").query("direction == 'export' and partner == 'Ultramar'")
    assert products[3].sum() == pytest.approx(trade["change"][trade["product"].isin(goods)].sum())

    keys, listed = (
        ["zone", "product"],
        demo["foreign_trade/municipality"].query("direction == 'export'"),
    )
    by_partner = listed.pivot_table("value", keys, "partner", fill_value=0)
    own = demo["accounts/municipality"].query("flow == 'exports' and source == 'domestic'")
    own = own[own["product"].isin(goods)].set_index(keys)["value"]  # without re-exports
    sales = (own * by_partner["Ultramar"] / by_partner.sum(axis=1)).sum()
    assert [places[2].sum(), products[2].sum()] == pytest.approx([sales, sales])
    output = demo["industries/region"].groupby("zone")["output"].sum()
    assert places[0].to_dict() == pytest.approx((100 * places[2] / output).to_dict())
    assert places[0].is_monotonic_decreasing
    assert places[3].sum() == pytest.approx(
        solved.summary.set_index("measure")["change"]["value_added"]
    )


def test_only_the_places_and_products_under_a_duty_are_exposed(session):
    duty = {"kind": "tariff", "percent": 10, "zones": "R2", "products": "FOOD"}
    sections = sections_of(session.solved({"shocks": [duty]}).brief)
    sales = frame(sections["exposure"], "exposure-region")[2]
    exports = session.view["accounts/region"].query(
        "zone == 'R2' and product == 'FOOD' and flow == 'exports' and source == 'domestic'"
    )
    assert sales[sales > 0].to_dict() == pytest.approx({"R2": exports["value"].item()})


def test_a_closures_diversions_are_by_road_number_and_the_largest_comes_first(session):
    solved = session.solved(CLOSURE)
    links = pd.DataFrame(
        [  # a working year has 250 days here
            ("a", "b", "A - B", "A1", 10, -250_000),
            ("c", "d", "C - D", "A2", 10, 25_000),
            ("d", "e", "D - E", "A2", 20, 50_000),
            ("e", "d", "D - E", "A2", 20, 50_000),
            ("f", "g", "F - G", "A3", 5, 125_000),
            ("h", "i", "H", "", 5, 3_750),
            ("i", "j", "J", "", 5, 5_000),
        ],
        columns=["origin", "destination", "name", "road", "km", "change"],
    ).assign(base=250_000.0, origin_lon=0.0, origin_lat=0.0)
    links = links.assign(link=links["name"], destination_lon=1.0, destination_lat=1.0)
    tables = solved.tables.with_tables({f"scenarios/{solved.name}/link_loads": links})
    brief = brief_of(tables, solved.name, Plan(solved.scenario, []), "Demo", 250)
    roads = frame(sections_of(brief)["network"], "roads")
    assert list(roads.itertuples()) == [
        ("A3 F – G", 500, 1000, 500 * 5),
        ("A2 D – E", 400, 2000, 400 * 20 + 100 * 10),
        ("Around J", 20, 1000, 35 * 5),
    ]
    assert frame(sections_of(brief)["network"], "roads-fewer")[0].to_dict() == {"A1 A – B": -1000}
    assert "million euro a year" in brief.headline[0]
    assert brief.headline[2].index("A3") < brief.headline[2].index("A2")
    assert "20 on roads around J and 15 on roads around H" in brief.headline[2]


def test_rail_loads_start_from_the_base_years_and_faster_trains_carry_more(demo):
    keys, loads = ["link", "origin", "destination"], demo["scenarios/faster-rail/rail_loads"]
    expected = demo["rail_loads"].set_index(keys)["tonnes"].to_dict()
    assert loads.set_index(keys)["base"].to_dict() == pytest.approx(expected)
    assert loads["change"] @ loads["km"] > 0


def test_a_new_railway_is_drawn_with_its_load_and_its_cash_flow_ends_at_its_value(session):
    solved = session.solved(PROJECT)
    section, loads = sections_of(solved.brief)["new-link"], stored(solved, "rail_loads")
    new, (drawn,) = loads[loads["name"].str.startswith("new: ")], section.maps
    table = frame(section, "new-railway")
    assert table.iloc[0].tolist() == pytest.approx([600, new["change"].sum() / 1000])
    assert len(drawn.new) == 1 and len(drawn.access) == len(table) - 1
    towns = session.view.zones.table.set_index("zone").loc[RAILWAY["between"], ["lon", "lat"]]
    assert sorted(drawn.new[0].ends) == pytest.approx(sorted(towns.to_numpy().ravel()), abs=1e-3)

    so_far = frame(solved.brief.appraisal, "cash-flow")[4]
    value = solved.summary.set_index("measure")["change"]["net_present_value"]
    assert so_far.iloc[-1] == pytest.approx(value) and so_far.iloc[0] < 0
    document = docx.Document(BytesIO(document_of(solved.brief, solved.tables)))
    captions = [one.text for one in document.paragraphs if one.style.name == "Caption"]
    assert all("Modelled" in text for text in captions)
    assert any("cash flow" in text and "money of 2026" in text for text in captions)


def test_a_workbook_has_units_on_links_and_prints_a_page_wide(session):
    book = openpyxl.load_workbook(BytesIO(workbook(session.solved("faster-rail"))))
    for name, heading in (("links", "lorries a year"), ("railways", "tonnes a year")):
        sheet = book[f"faster-rail {name}"]
        assert f"Change ({heading})" in [cell.value for cell in sheet[4]]
        assert sheet["A2"].value.startswith("Modelled") and "2020" in sheet["A2"].value
        assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.print_title_rows == "$4:$4"
    rows = book["faster-rail lorries"].iter_rows(min_row=5, values_only=True)
    assert {row[-1] for row in rows} == {"tonnes a year", "lorries a working day"}


def test_a_map_does_not_paint_what_is_unknown_as_no_change():
    change = Column("Real income", "%", [0, None, -1])
    for column in (change, replace(change, form="amount")):
        shades, legend = maps._shaded(column)
        assert len(set(shades)) == 3 and dict(legend)[shades[1]] == "not known"


def test_a_charts_scale_holds_its_values_in_round_steps():
    assert charts._round_figures(-8940, 0).tolist() == [-10_000, -5000, 0]
    assert charts._round_figures(-3, 5).tolist() == [-4, -2, 0, 2, 4, 6]


def test_industries_co2_adds_up_by_industry_and_by_place(session):
    solved = session.solved("carbon-dividend")
    tonnes = solved.summary.set_index("measure")["change"]["industry_co2_tonnes"]
    by_industry, by_place = sections_of(solved.brief)["emissions"].tables
    for (column,) in (by_industry.columns, by_place.columns):
        scale = {"tonnes a year": 1, "million tonnes a year": 1e6}[column.unit]
        assert scale * sum(column.values) == pytest.approx(tonnes)
