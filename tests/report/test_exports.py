import csv
import io
import json
import shutil

import numpy as np
import openmatrix
import openpyxl
import pandas as pd
import pymrio
import pytest
from numpy.testing import assert_allclose
from support import call

from filiera.core.folder import Folder
from filiera.core.store import write_table
from filiera.report import base_year_sheets, excel
from filiera.report.brief.parts import Column
from filiera.report.document import charts, maps
from filiera.report.exports import write_csv, write_geojson
from filiera.report.view import COUNTRY_STEP, View


def sheet(demo, book, name):
    return pd.read_excel(demo.path / f"workbooks/{book}.xlsx", name, header=3, engine="openpyxl")


def test_pymrio_loads_the_table_and_finds_our_output(demo):
    system = pymrio.load_all(demo.path / "exports/pymrio").calc_all()
    assert_allclose(
        system.x.iloc[:, 0], demo["accounts/region"].query("flow == 'output'")["value"], rtol=1e-9
    )
    assert_allclose(
        system.factors.M.loc["jobs"], demo["multipliers/region"]["jobs_national"], rtol=1e-8
    )


def test_omx_and_geojson(demo):
    with openmatrix.open_file(demo.path / "exports/freight.omx") as file:
        at = {code.decode(): i for code, i in file.mapping("code").items()}
        road = demo["freight"].query(
            "mode == 'road' and origin == 'M211' and destination == 'East-port'"
        )
        assert file["tonnes_road"][at["M211"], at["East-port"]] == pytest.approx(
            road["tonnes"].sum()
        )
    features = json.loads((demo.path / "exports/province.geojson").read_text())["features"]
    assert {feature["geometry"]["type"] for feature in features} == {"MultiPolygon"}
    assert sum(feature["properties"]["output"] for feature in features) == pytest.approx(
        demo.national.make.sum()
    )


def test_clockwise_boundaries_are_exported_counter_clockwise(demo, tmp_path):
    outer, hole = [[0, 0], [0, 4], [4, 4], [4, 0], [0, 0]], [[1, 1], [2, 1], [2, 2], [1, 1]]
    copy = shutil.copytree(demo.path, tmp_path / "demo")
    shapes = demo["work/boundaries"].assign(polygons=json.dumps([[outer, hole]]))
    write_table(copy / "work/boundaries.parquet", "boundaries", shapes, {})
    write_geojson(tmp_path / "x.geojson", Folder(copy), "region")
    feature = json.loads((tmp_path / "x.geojson").read_text())["features"][0]
    assert feature["geometry"]["coordinates"] == [[outer[::-1], hole[::-1]]]


def test_freight_omx_has_no_attribute_that_pytables_lacks(demo):
    with openmatrix.open_file(demo.path / "exports/freight.omx") as file:
        assert file.attrs["synthetic"].dtype.kind == "i" and file.attrs["synthetic"] == 1


@pytest.mark.full  # AequilibraE comes with the benchmarks, which only .ci/full installs
def test_freight_omx_opens_in_aequilibrae(demo):
    path = demo.path / "exports/freight.omx"
    matrix = pytest.importorskip("aequilibrae.matrix").AequilibraeMatrix.from_omx(path)
    assert matrix["tonnes_sea"].sum() == pytest.approx(
        demo["freight"].query("mode == 'sea'")["tonnes"].sum()
    )


def test_the_workbooks_hold_the_stored_figures(demo):
    assert_allclose(
        sheet(demo, "trade_flows", "FOOD").iloc[:, 2:],
        demo.flows("region")[demo.products.index("FOOD")],
    )
    accounts = demo["accounts/municipality"].query(
        "zone.str.startswith('M2') and flow == 'households' and source == 'foreign'"
    )
    assert sheet(demo, "local_accounts", "municipality")[
        "Foreign: households"
    ].sum() == pytest.approx(accounts["value"].sum())
    account = sheet(demo, "regional_accounts", "Midlands")
    assert_allclose(account.filter(like="Local:").sum(axis=1), account["Output"])
    assert (
        sheet(demo, "traffic", "Observed, sea").iloc[:, 2:].sum(axis=None)
        == demo["work/traffic"].query("mode == 'sea'")["tonnes"].sum()
    )
    first = sheet(demo, "focus_region", "Products").iloc[0]
    assert first["Value"] == pytest.approx(
        demo["accounts/region"]
        .query("zone == 'R2' and flow == 'output' and product == 'MACH'")["value"]
        .item()
    )


def test_every_sheet_is_explained_labelled_formatted_and_frozen(demo):
    paths = list((demo.path / "workbooks").iterdir())
    assert len(paths) == 10
    for path in paths:
        about, *sheets = openpyxl.load_workbook(path).worksheets
        assert {page.title for page in sheets} <= {cell.value for cell in about["A"]}
        for page in sheets:
            assert page.freeze_panes.endswith("5") and "SYNTHETIC" in page["A2"].value
            assert all(
                cell.number_format.startswith("#,##0")
                for cell in page[5]
                if isinstance(cell.value, float)
            )


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_opens_the_workbooks(demo, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    call(
        [
            "soffice",
            profile,
            "--headless",
            "--convert-to",
            "csv",
            *(demo.path / "workbooks").iterdir(),
        ],
        tmp_path,
    )
    assert [path.read_bytes()[:13] for path in tmp_path.glob("*.csv")] == [b"Demo country:"] * 10


def test_a_small_figure_among_large_ones_of_other_units_keeps_its_digits(tmp_path):
    frame = pd.DataFrame({"Change": [57e6, 73e3, 615.2, 0.186], "Unit": ["km", "t", "jobs", ""]})
    book = excel.Book(tmp_path / "book.xlsx", "Title", [], "")
    book.add(excel.Sheet("a", "Title", "", frame))
    book.close()
    cells = openpyxl.load_workbook(tmp_path / "book.xlsx")["a"]["A"][4:]
    assert [cell.number_format.partition("_")[0] for cell in cells] == [*["#,##0"] * 3, "#,##0.000"]


def test_modelled_traffic_is_not_called_observed_and_its_gaps_are_not_zero(demo):
    link = demo["traffic_link"]
    inside = link["origin"] == link["destination"]
    link = link.assign(covered=~inside, observed_tonnes=link["observed_tonnes"].mask(inside, 0))
    view = View(demo.with_tables({"traffic_link": link}), "Demo", None, [], 2010, True)
    road = next(one for one in base_year_sheets.traffic(view) if one.name.endswith("road"))
    assert "Observed" not in road.name + road.basis and "2010" in road.basis
    assert (road.table.iloc[:, 2:].isna().to_numpy() == np.eye(len(road.table))).all()


def test_a_warning_names_the_countries_that_it_holds_for(demo):
    tops = demo.zones.at("region")
    stages = [COUNTRY_STEP + code for code in tops["zone"]]
    entries = [*((stage, "Of all") for stage in stages), (stages[1], "Of one"), ("fit", "Of none")]
    ledger = pd.DataFrame(entries, columns=["stage", "adjustment"])
    ledger = ledger.assign(cells=1, amount=1.0, warning=True)
    view = View(demo.with_tables({"adjustments": ledger}), "Demo", None, [])
    assert view.warnings == ["Of all", f"{tops['name'].iloc[1]}: Of one", "Of none"]


def test_a_matrix_of_freight_has_its_zones_before_its_ports(demo):
    table, zones = sheet(demo, "freight", "Matrix, road"), demo.zones.codes("region")
    assert table["From"].tolist()[: len(zones)] == list(zones) and "East-port" in table
    road = demo["freight"].query("mode == 'road'")["tonnes"].sum()
    assert table.iloc[:, 2:].sum(axis=None) == pytest.approx(road)


def test_a_chart_has_the_largest_changes_and_a_map_tells_close_ones_apart():
    changes = pd.Series([*range(20, 0, -1), -0.1, -30])
    assert charts._extremes(changes).tolist() == pytest.approx([-30, 27.9, *range(8, 21)])
    shades, legend = maps._shaded(
        Column("Real income", "%", [-3.5, -3.6, -3.64, -3.68, -3.7, -4.37])
    )
    assert len(set(shades)) == 3 and legend[0][1].startswith("-3.5 to")


def test_a_long_table_is_split_and_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "MOST_ROWS", 2)
    frame = pd.DataFrame({"=name": ["=1+1", "@x", "-2", "+3", "plain"], "value": -np.arange(5.0)})
    book = excel.Book(tmp_path / "book.xlsx", "=title", [], "")
    book.add(excel.Sheet("a/b", "=title", "", frame))
    book.close()
    pages = openpyxl.load_workbook(tmp_path / "book.xlsx").worksheets[1:]
    assert [cell.value for page in pages for cell in page["A"][4:]] == frame["=name"].tolist()
    assert not any(cell.data_type == "f" for page in pages for row in page for cell in row)
    write_csv(frame, text := io.StringIO())
    rows = list(csv.reader(text.getvalue().splitlines()))
    assert [row[0] for row in rows] == ["'=name", "'=1+1", "'@x", "'-2", "'+3", "plain"] and rows[
        2
    ][1] == "-1.0"
