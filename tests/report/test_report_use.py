"""The page as people use it: by address, search, map, keyboard, touch and paper."""

from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
from browser import (
    cells,
    choose,
    data_of,
    figure,
    needs_browser,
    opened,
    saved,
    settled,
    visit,
)
from scipy import sparse
from support import edit, run

from filiera.report.corridors import corridor_names
from filiera.report.page.largest import largest, largest_of_sparse

VIEWS = [
    *("#/", "#/place", "#/place/region/R2", "#/place/municipality/M411", "#/product"),
    *("#/product/FOOD/R1", "#/product/goods/P11", "#/footprints?place=R2", "#/method"),
]
FREIGHT = ["#/markets?place=R2", "#/freight", "#/freight?place=R2", "#/freight/statistics"]


def middle_of(element):
    element.scroll_into_view_if_needed()
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def outline(page, name, index):
    return figure(page, name).locator("g[stroke=white] > path").nth(index)


CUT_MENUS = """menus => menus.filter(menu => {
    const shown = menu.offsetWidth;
    menu.style.width = "max-content";
    return shown < Math.min(menu.offsetWidth, menu.closest(".controls").offsetWidth);
}).map(menu => menu.name)"""


@needs_browser
@pytest.mark.slow
def test_a_view_survives_reload_and_back(demo):
    with opened(demo.path, "#/product/FOOD") as page:
        choose(page, "level", "Province")
        choose(page, "measure", "Use")
        shown, wide = cells(page, "use-ranks"), outline(page, "use", 0).bounding_box()["width"]
        figure(page, "use").get_by_role("button", name="Zoom in").click()
        page.wait_for_url("**/*map=*")
        page.reload()
        assert cells(settled(page), "use-ranks") == shown and len(shown) == 8
        assert outline(page, "use", 0).bounding_box()["width"] == pytest.approx(2 * wide, rel=0.05)
        figure(page, "use-ranks").get_by_role("link").first.click()
        assert settled(page).inner_text("h1").endswith(f" in {shown[0][1]}")
        page.go_back()
        assert cells(settled(page), "use-ranks") == shown
        page.go_back()
        assert settled(page).input_value("select[name=measure]") == "output"
        for address in ("#/nowhere", "#/place/region/R9", "#/product/%E0%A4", "#/freight?place=X"):
            assert visit(page, address).inner_text("h1") == "Not found"


@needs_browser
@pytest.mark.slow
def test_a_map_selects_by_mouse_keyboard_and_touch(demo):
    start = "#/place?level=region&measure=jobs"
    with opened(demo.path, start, has_touch=True) as page:
        first = middle_of(outline(page, "jobs", 0))
        page.mouse.move(*first)
        jobs = {row[1]: row[-1] for row in cells(page, "jobs-ranks")}
        assert page.inner_text(".readout") == f"Westmark: {jobs['Westmark']} jobs"
        page.mouse.down()
        page.mouse.move(first[0] + 60, first[1], steps=3)
        page.mouse.up()
        assert middle_of(outline(page, "jobs", 0))[0] == pytest.approx(first[0] + 60, abs=1)
        page.mouse.click(first[0] + 60, first[1])
        assert settled(page).inner_text("h1") == "Westmark"

        visit(page, start).touchscreen.tap(*middle_of(outline(page, "jobs", 1)))
        assert settled(page).inner_text("h1") == "Midlands"

        visit(page, start).focus(".map")
        met = []
        for _ in range(4):
            page.keyboard.press("ArrowLeft")
            met.append(page.inner_text(".readout").partition(":")[0])
        assert list(dict.fromkeys(met))[-2:] == ["Midlands", "Westmark"]
        page.keyboard.press("Enter")
        assert settled(page).inner_text("h1") == "Westmark"

        visit(page, "#/freight")
        page.mouse.click(*middle_of(figure(page, "network").locator("svg svg circle").first))
        assert settled(page).inner_text(".chosen b") == f"{cells(page, 'gateways')[0][0]}. "


@needs_browser
@pytest.mark.slow
def test_saved_files_say_what_they_hold(demo):
    with opened(demo.path, "#/product/FOOD/R2") as page:
        label = demo["products"].set_index("product")["name"]["FOOD"]
        words = label.lower().replace(" ", "-")
        name = f"synthetic_midlands_{words}_sales_million-euro-a-year_2020"
        for kind in ("CSV", "PNG", "SVG"):
            assert saved(page, "sales", kind).suggested_filename == f"{name}.{kind.lower()}"
        about = data_of(page, "sales")[["place", "product", "unit", "year", "synthetic"]]
        assert about.drop_duplicates().to_numpy().tolist() == [
            ["Midlands", label, "million euro a year", 2020, True]
        ]
        for drawing in ("sales", "sales-map"):
            assert saved(page, drawing, "PNG").path().read_bytes().startswith(b"\x89PNG")
            text = " ".join(
                ElementTree.parse(saved(page, drawing, "SVG").path()).getroot().itertext()
            )
            assert all(
                part in text for part in ("Midlands", label, "2020", "Synthetic", "Westmark")
            )


@needs_browser
@pytest.mark.slow
def test_equal_figures_share_a_rank(demo):
    script = """async values => (await import("filiera/lists.js"))
        .ranked(values.map(value => ({ value }))).map(row => row.rank)"""
    with opened(demo.path, "#/method") as page:
        assert page.evaluate(script, [0, 7, 5, 7, 0, 4.99]) == [1, 1, 3, 4, 5, 5]


@needs_browser
@pytest.mark.slow
def test_a_maps_key_has_no_gap_and_the_colours_that_are_drawn(demo):
    classes = """async values => (await import("filiera/legend.js"))
        .classes(values).entries.map(entry => entry.text)"""
    widths = """async values => {
        const { widths, LOSS } = await import("filiera/legend.js");
        return widths(values, 8).entries.map(entry => entry.stroke === LOSS);
    }"""
    with opened(demo.path, "#/method") as page:
        # The first two breaks are 160 and 190, and no value lies between them.
        key = page.evaluate(classes, [120, 153, 159, 218, 250, 530])
        assert key[:2] == ["up to 160", "160 to 230"]
        assert page.evaluate(widths, [-10, -100]) == [True, True, True]
        assert page.evaluate(widths, [-10, 100]) == [False, False, False, True]


@needs_browser
@pytest.mark.slow
def test_on_a_phone_and_in_print(demo):
    with opened(demo.path, width=375) as page:
        for address in [*VIEWS, *FREIGHT]:
            visit(page, address)
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, address
            assert not any(bad in page.text_content("main") for bad in ("NaN", "undefined", "null"))
            assert page.locator("select").evaluate_all(CUT_MENUS) == [], address
            figures = page.locator("figure").count()
            assert page.locator("figcaption", has_text="Synthetic").count() == figures
            assert page.locator(".drawn").count() == page.locator(".drawn:has(svg)").count()
        visit(page, "#/product/FOOD/R2")
        bounds = figure(page, "sales").locator("table")
        assert bounds.is_hidden() and page.pdf().startswith(b"%PDF")
        page.emulate_media(media="print")
        assert bounds.is_visible() and page.locator("nav").is_hidden()


@needs_browser
@pytest.mark.slow
def test_names_stay_text_and_views_need_their_data(fresh):
    """The study has no boundaries, freight, scenarios or rankings."""
    hostile = "</script><b id=x>"
    for old, new in {
        "Midlands": hostile,
        "Westmark": "=1+1",
        "Aldmere": "constructor",
        "Brackwater": "__proto__",
        "Cinderby": "Sant'Élia nell'Alto",
        "Dunmarsh": "Castro",
        "Hollin": "Castro",
    }.items():
        edit(fresh / "inputs/zones.csv", f",{old},", f",{new},")
    edit(fresh / "inputs/products.csv", "Farm produce", "<img id=x src=x>")
    study = (fresh / "study.yaml").read_text().replace("Demo country", "</title><i id=x>")
    crossing = "transport: {crossings: {between: [M312, M411]}}\n"
    (fresh / "study.yaml").write_text(study[: study.index("# Everything below")] + crossing)
    run(fresh)
    with opened(fresh / "results/demo") as page:
        assert page.locator("nav a").all_inner_texts() == [
            "Overview",
            "Places",
            "Products",
            "Footprints",
            "Method",
        ]
        assert page.title() == "</title><i id=x>"
        for address in [*VIEWS, "#/product/FARM/R2", "#/place/municipality/M112"]:
            assert visit(page, address).locator("#x").count() == 0
        assert page.inner_text("h1") == "__proto__"
        assert "constructor" in figure(page, "jobs-by-place").locator(".map").text_content()
        assert visit(page, "#/product/FARM/R2").inner_text("h1") == f"<img id=x src=x> in {hostile}"
        assert "=1+1" in figure(page, "sales").locator("svg").text_content()
        assert {"'=1+1", hostile} <= set(data_of(visit(page, "#/product"), "all-flows")["from"])
        drawn = """async names => {
            const holder = document.createElement("div");
            const { bars } = await import("filiera/chart.js");
            await bars(holder, names.map(name => ({ name, value: 1 })));
            return holder.querySelectorAll(".mark-rect path").length;
        }"""
        assert page.evaluate(drawn, ["constructor", "__proto__", "Castro", "Castro"]) == 4

        for asked, code in (("sant elia alto", "M113"), ("SANTELIA", "M113"), ("m111", "M111")):
            visit(page, "#/").fill("#search input", asked)
            page.press("#search input", "Enter")
            page.wait_for_url(f"**/{code}")
        page.fill("#search input", "castro")
        page.press("#search input", "Enter")
        page.get_by_text("Which Castro do you mean?").wait_for()
        page.press("#search input", "ArrowDown")
        page.press("#search input", "Enter")
        page.wait_for_url("**/M124")
    cell = openpyxl.load_workbook(fresh / "results/demo/workbooks/trade_flows.xlsx")["FOOD"]["B5"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_largest_partners_and_the_rest_add_up():
    values = np.array([[0, 5, 1, 3], [2, 0, 0, 0.0]])
    for found in (largest(values, 2), largest_of_sparse(sparse.coo_array(values), 2)):
        assert found["value"].tolist() == [[5, 3], [2, 0]] and found["rest"].tolist() == [1, 0]
        assert found["index"][0].tolist() == [1, 3] and found["index"][1, 0] == 0


def test_a_corridor_runs_until_its_traffic_turns_off():
    """A to D along a line, and a branch from C to E that takes half the lorries."""
    towns = pd.DataFrame(
        {"name": list("ABCDE"), "lon": [0, 1, 2, 3, 2.0], "lat": [0, 0, 0, 0, 1.0]}
    ).assign(population=1000, island="")
    at = towns.set_index("name")[["lon", "lat"]]
    links = pd.DataFrame(
        [
            (f"{a} - {b}", a, b, lorries, *at.loc[a], *at.loc[b])
            for (a, b), lorries in {"AB": 100, "BC": 95, "CD": 50, "CE": 45}.items()
        ],
        columns=[
            *("name", "origin", "destination", "lorries"),
            *("origin_lon", "origin_lat", "destination_lon", "destination_lat"),
        ],
    )
    assert corridor_names(links, towns).tolist() == ["A - C", "A - C", "C - D", "C - E"]
