"""The report's railways, its lorries against counts, and positions on its maps."""

import numpy as np
import pandas as pd
import pytest
from browser import BROWSERS, PRECISION, data_of, figure, needs_browser, opened, settled, visit
from network_files import LINKS, NODES, as_tables
from numpy.testing import assert_allclose
from support import DATA, ROOT, needs, settings

from filiera.core.build import Build
from filiera.core.running import run_steps
from filiera.pipeline.plan import base_year_steps
from filiera.pipeline.study_file import load_study
from filiera.report.page.assembly import render
from filiera.report.page.networks import railways
from filiera.report.view import View
from filiera_schemas.study.freight import NetworkSettings

pytestmark = [needs_browser, pytest.mark.slow]
STEPS = ("read_freight", "place_loading_points", "calibrate_freight", "estimate_freight")
COUNTED = pd.Series({"wm": 400e3, "me": 900e3, "ms": 150e3, "se": 50e3})  # synthetic, a year


def with_counts(demo, folder, table, **weights):
    """Writes the report of the demo on a small network, and gives its lorries a year by link."""
    table.rename_axis("link").to_csv(folder / "counts.csv")
    files = as_tables(folder, NODES, LINKS) | {"counts": {"file": folder / "counts.csv"}}
    study = load_study(ROOT / "config/demo.yaml")
    network = settings(NetworkSettings, two_way=True, **files)
    changes = {"network": network, "weights": weights, "calibrate": []}
    study = study.model_copy(update={"freight": study.freight.model_copy(update=changes)})
    build = Build(study, demo.with_tables({}))
    run_steps((step for step in base_year_steps(study) if step.rule in STEPS), build)
    library = (demo.path / "work/chart_library.js").read_text(encoding="utf-8")
    page = render(View.of(build.tables, study), study, [], library)
    (folder / "report.html").write_text(page, encoding="utf-8")
    return build.tables["link_loads"].groupby("link")["lorries"].sum()[COUNTED.index]


def test_counts_that_are_only_compared_are_drawn_and_scored(demo, tmp_path):
    lorries = with_counts(demo, tmp_path, COUNTED.to_frame("lorries"), counts=0)
    with opened(tmp_path, "#/freight/counts") as page:
        shown = data_of(page, "counts").set_index("code").loc[COUNTED.index]
        assert_allclose(shown[["counted", "model"]].T, [COUNTED / 250, lorries / 250], PRECISION)
        assert_allclose(shown["before"], shown["model"], PRECISION)
        assert set(shown["use"]) == {"Left out"}
        scores = data_of(page, "count-scores")
        by_hand = [
            abs(lorries - COUNTED).sum() / COUNTED.sum(),
            lorries.sum() / COUNTED.sum(),
            np.corrcoef(lorries, COUNTED)[0, 1],
        ]
        assert_allclose(scores[["error", "ratio", "correlation"]], [by_hand], PRECISION)
        markers = figure(page, "counts-map").locator("svg svg circle")
        fills = markers.evaluate_all("all => all.map(one => one.getAttribute('fill'))")
        ratios = (lorries / COUNTED)[COUNTED.sort_values(ascending=False).index]
        shades = np.array(["#b35806", "#f1a340", "#f7f7f7", "#67a9cf", "#2166ac"])
        assert fills == shades[np.digitize(ratios, [0.5, 0.8, 1.2, 2])].tolist()


def test_trains_that_follow_the_roads_are_drawn_from_the_zones_centres(demo):
    links = [("1", "centre M111", "centre M112"), ("2", "centre M112", "nowhere")]
    loads = pd.DataFrame(links, columns=["link", "origin", "destination"])
    tables = demo.with_tables({"rail_loads": loads.assign(name="A - B", km=9.0, tonnes=5.0)})
    towns = demo.zones.at("municipality")
    drawn = railways(tables, towns)
    ends = towns.set_index("zone")["lon"][["M111", "M112"]]
    assert_allclose(drawn["links"][["origin_lon", "destination_lon"]], [ends], atol=1e-3)
    assert drawn["undrawn"] == 1


def test_each_count_says_whether_it_was_fitted(demo, tmp_path):
    with_counts(demo, tmp_path, COUNTED.to_frame("lorries").assign(weight=[0, 20, 20, 0]))
    with opened(tmp_path, "#/freight/counts") as page:
        shown = data_of(page, "counts").set_index("code")["use"]
        assert set(shown.index[shown == "Fitted"]) == {"me", "ms"}
        assert data_of(page, "count-scores")["counts"].tolist() == [2, 2]
        assert "and fitted to" in visit(page, "#/freight?link=me").inner_text(".chosen")


@pytest.mark.parametrize("browser", BROWSERS)
def test_the_busiest_railway_is_that_of_the_stored_loads(demo, browser):
    loads = demo["rail_loads"]
    by_line = loads.groupby(list(np.sort(loads[["origin", "destination"]], axis=1).T))["tonnes"]
    with opened(demo.path, "#/freight?network=rail", browser=browser) as page:
        lines = data_of(page, "corridors")
        assert lines["tonnes"][0] == pytest.approx(by_line.sum().max() / 1e6, PRECISION)
        figure(page, "corridors").get_by_role("link").first.click()
        assert settled(page).inner_text(".chosen").startswith(lines["name"][0])


def test_a_scenarios_long_table_shows_both_its_ends_until_all_is_asked_for(demo):
    impacts = demo["scenarios/new-plant/impacts"]
    rows = impacts.query("measure == 'value_added' and phase == 'operation'")
    added = rows.groupby("zone")["change"].sum().sort_values(ascending=False)
    names = demo["zones"].set_index("zone")["name"][added.index].tolist()
    with opened(demo.path, "#/scenario/new-plant") as page:
        table = figure(page, "places-municipality")
        in_view = table.locator("tbody tr:visible td:first-child")
        assert in_view.all_inner_texts() == [*names[:10], *names[-6:]]
        table.get_by_role("button", name="Show all").click()
        assert in_view.all_inner_texts() == names


@pytest.mark.parametrize("browser", BROWSERS)
def test_a_click_on_a_map_gives_its_position(demo, browser):
    draw = """async () => {
        const { map } = await import("filiera/map.js");
        const holder = document.querySelector("main");
        holder.replaceChildren();
        const markers = [{ lon: -35.4, lat: 44.6, name: "Here" }];
        await map(holder, { markers, onPosition: (position) => (window.clicked = position) });
    }"""
    with opened(demo.path, "#/method", browser=browser) as page:
        page.evaluate(draw)
        page.locator(".map svg svg circle").click()
        # A pixel is about a km.
        assert page.evaluate("clicked") == pytest.approx({"lon": -35.4, "lat": 44.6}, abs=0.03)


@pytest.mark.full
@needs(DATA)
@pytest.mark.parametrize(
    ("study", "table"), [("italy-2022", "link_loads_abroad"), ("europe-2022", "link_loads")]
)
def test_the_alpine_crossings_stand_beside_their_counts(results, study, table):
    loads = results(study)[table].query("lorries > 0").groupby("link")["lorries"].sum()
    with opened(results(study).path, "#/freight/counts") as page:
        shown = data_of(page, "crossings").set_index("name")
    assert len(shown) == 5 and shown["counted"]["Brenner"] == 1_800_000 / 250
    assert_allclose(shown["model"], loads[shown["code"]] / 250, PRECISION)
