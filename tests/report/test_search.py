"""Finding a place, a port or a crossing, by any of its names or by a misspelt one."""

import pandas as pd
import pytest
from browser import needs_browser, opened, settled, visit
from support import DATA, ROOT, needs

pytestmark = needs_browser
FOUND = """async ([how, text]) => {
    const matching = await import("filiera/matching.js");
    const others = await (await import("filiera/places.js")).otherNames();
    const names = ["Volturino", "Torino", "Bolzano/Bozen",
        "München, Kreisfreie Stadt", "Germany", "Taranto", "Otranto"];
    const among = names.map((name) =>
        ({ name, code: "", otherNames: others(matching.namesWithin(name)) }));
    return matching[how](text, among).map(({ place }) => place.name);
}"""


def first_found(page, text, name):
    page.fill("#search input", text)
    page.wait_for_function(
        "name => document.querySelector('.found b')?.textContent === name", arg=name
    )


@pytest.mark.slow
def test_other_names_slips_and_gateways(demo):
    with opened(demo.path, "#/method") as page:
        for text, meant in {
            "Turin": ["Torino", "Volturino"],
            "bozen": ["Bolzano/Bozen"],
            "South Tyrol": ["Bolzano/Bozen"],
            "Munich": ["München, Kreisfreie Stadt"],
            "Deutschland": ["Germany"],
            "Tarranto": [],
        }.items():
            assert page.evaluate(FOUND, ["matches", text]) == meant
        assert page.evaluate(FOUND, ["nearest", "Tarnato"])[0] == "Taranto"
        assert page.evaluate(FOUND, ["nearest", "Munnich"]) == ["München, Kreisfreie Stadt"]
        assert page.evaluate(FOUND, ["nearest", "Qwertyuiop"]) == []

        # The nearest name is offered, and taken only at the second Enter.
        first_found(page, "Midlnads", "Midlands")
        page.press("#search input", "Enter")
        page.locator("#search li[aria-selected=true]").wait_for()
        assert page.url.endswith("#/method")
        page.press("#search input", "Enter")
        page.wait_for_url("**/R2")

        code = demo["freight_gateways"]["gateway"].iloc[0]
        name = code.replace("-", " ").replace("_", " ")
        first_found(settled(page), name, name)
        page.locator("#search li", has_text="its freight").first.click()
        assert settled(page).inner_text(".chosen").startswith(name)

        visit(page, "#/product").fill("main .search input", name)
        page.locator("main .found").wait_for()
        assert page.locator("main .found li", has_text="its freight").count() == 0


def test_the_other_names_are_labelled_and_listed_once():
    names = pd.read_csv(ROOT / "resources/place_names.csv")
    assert set(names["source"]) == {"model-labelled"} and not names.duplicated().any()


@pytest.mark.full
@needs(DATA)
@pytest.mark.parametrize(
    ("study", "meant"),
    [
        (
            "italy-2022",
            {"Turin": "Torino", "Rome": "Roma", "Tuscany": "Toscana", "Bolonga": "Bologna"}
            | {"Brenner": "Brenner", "Gioia Tauro": "Gioia Tauro", "Milan": "Milano"},
        ),
        (
            "europe-2022",
            {"Munich": "München, Kreisfreie Stadt", "Cologne": "Köln", "Germany": "Germany"},
        ),
    ],
)
def test_english_names_in_real_studies(results, study, meant):
    with opened(results(study).path, "#/method") as page:
        for text, name in meant.items():
            first_found(page, text, name)


@pytest.mark.full
@needs(DATA)
def test_frankfurt_is_not_taken_for_the_smaller_one(results):
    with opened(results("europe-2022").path, "#/method") as page:
        page.fill("#search input", "Frankfurt")
        page.press("#search input", "Enter")
        page.locator("#search li[aria-selected=true]").wait_for()
        assert page.url.endswith("#/method")
        page.fill("#search input", "Frankfurt am Main")
        page.press("#search input", "Enter")
        page.wait_for_url("**/DE712")
