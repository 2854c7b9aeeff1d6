"""A country's outline and its page in the report, on the two synthetic countries."""

import json

import pandas as pd
import pytest
import shapely
from browser import PRECISION, data_of, figure, needs_browser, opened, settled, visit
from support import DATA, edit, needs, run

from countries.test_countries_together import BETWEEN, DOMESTIC, write_inputs
from filiera.core.folder import Folder

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    """Each region is a box of 1.3 degrees by 1."""
    folder = write_inputs(tmp_path_factory.mktemp("two"))
    for code in "AB":
        regions = pd.read_csv(folder / f"{code}-zones.csv").groupby("region")["lon"].first()
        boxes = regions.map(lambda lon: shapely.box(lon - 0.65, 48, lon + 0.65, 49).wkt)
        boxes.rename("wkt").rename_axis("zone").to_csv(folder / f"{code}-shapes.csv")
        shapes = f"boundaries: {{region: {code}-shapes.csv}}\nemployment:"
        edit(folder / f"{code}.yaml", "employment:", shapes)
    (folder / "split.csv").write_text("zone,mode,share\nA,road,80\nA,rail,20\n")
    edit(folder / "study.yaml", "between: road.csv", "modal_split: split.csv")
    edit(folder / "study.yaml", "closure: {", "closure: {price_year: 2035, ")
    run(folder, "--cores", "2", "results/two/report.html")
    return Folder(folder / "results/two")


def test_a_country_is_drawn_as_its_regions_together(two):
    drawn = two["work/boundaries"].set_index("zone")["polygons"]
    [[outline]] = json.loads(drawn["A"])
    assert shapely.Polygon(outline).equals(shapely.box(7.35, 48, 11.25, 49))


@needs_browser
def test_the_page_of_a_country(two):
    with opened(two.path, "#/place/region/A1") as page:
        page.locator(".kicker").get_by_role("link", name="A", exact=True).click()
        assert settled(page).url.endswith("#/country/A")
        ranks = data_of(page, "ranks").set_index("code")
        assert ranks.loc["population", ["value", "share"]].tolist() == [300_000, 0.5]
        assert ranks["rank"]["value_added"] == 1

        to_b = BETWEEN["GOOD", "A", "B"] + BETWEEN["SERV", "A", "B"]
        exports = data_of(page, "exports").set_index("name")["value"]
        assert exports["Bravo"] == pytest.approx(to_b, PRECISION)
        assert exports.sum() == pytest.approx(sum(row[-1] for row in DOMESTIC["A"]), PRECISION)

        split = data_of(page, "modal-split").set_index("code")
        by_mode = two["freight_territory"].query("zone == 'A'").set_index("mode")["tonne_km"]
        assert split["published"][["road", "rail"]].tolist() == [0.8, 0.2]
        by_rail = by_mode[["rail", "combined"]].sum() / by_mode.sum()
        assert split["model"]["rail"] == pytest.approx(by_rail, PRECISION)

        balance = data_of(page, "across-borders").set_index("code")["balance"]
        visit(page, "#/country/B")
        of_b = data_of(page, "across-borders").set_index("code")["balance"]
        assert balance.all() and of_b.tolist() == pytest.approx((-balance).tolist(), rel=0.01)
        assert "published" not in data_of(page, "modal-split")
        impacts = two["scenarios/closure/impacts"].query("measure == 'value_added'")
        in_b = impacts["change"][impacts["zone"].str.startswith("B")].sum()
        deflator = two["scenarios/closure/summary"]["deflator"][0]  # the page has the study's money
        shown = data_of(page, "scenarios")["value_added"].item()
        assert deflator > 1.1 and shown == pytest.approx(in_b / deflator, PRECISION)
        labels = data_of(page, "exports")["counted_or_modelled"]
        in_profile = data_of(visit(page, "#/place/country/B"), "sales")["counted_or_modelled"]
        assert set(in_profile) == set(labels)
        # Trade between countries is given, and so has no bounds to show.
        heads = visit(page, "#/product/GOOD/A").locator("th").all_text_contents()
        assert "Estimate" in heads and "Low" not in heads
        assert "Low" in visit(page, "#/product/GOOD/A1").locator("th").all_text_contents()
        cards = visit(page, "#/").locator(".cards > a").evaluate_all("all => all.map(a => a.hash)")
        assert cards.count("#/country") == 1
        assert visit(page, "#/country/A1").inner_text("h1") == "Not found"


@needs_browser
@pytest.mark.full
@needs(DATA)
def test_frances_page_frames_its_mainland_and_lists_its_overseas_regions(results):
    with opened(results("europe-2022").path, "#/country/FR") as page:
        assert "FRY4" in set(data_of(page, "regions-ranks")["code"])
        frame = figure(page, "regions").locator("svg svg")
        centre = frame.locator("g[stroke=white] > path").nth(1).bounding_box()
        assert centre["width"] > 50  # Centre-Val de Loire is a fifth of the mainland's width
        assert "5 more places" in figure(page, "regions").locator(".map").text_content()
        neighbours = set(data_of(page, "borders")["neighbour"])
        assert {"Spain", "Italy", "Germany", "Belgium"} <= neighbours and "Poland" not in neighbours
        for island in ("MT", "CY"):  # the network has no node there
            assert not figure(visit(page, f"#/country/{island}"), "borders").count()
