"""`filiera serve`, as a user meets it."""

import hashlib
import json
import shutil
import socket
from contextlib import closing
from http.client import HTTPConnection
from io import BytesIO
from pathlib import Path
from select import select
from urllib.parse import urlencode, urlsplit

import docx
import openpyxl
import pandas as pd
import pytest
import yaml
from browser import as_shown, cells, needs_browser, number, opened, settled, visit
from serving import app, ask, downloaded, fill, served, submit
from support import DATA, FILIERA, ROOT, call, edit, needs, run

import filiera
from filiera.app.server import LARGEST_REQUEST
from filiera.app.session import Session
from filiera.report.brief.words import signed
from filiera_schemas.study.appraisal import Appraisal

PLANT = {"kind": "plant", "zone": "M211", "industry": "FOOD", "jobs": 500}
EMISSIONS = ["industry_co2_tonnes", "co2_tonnes"]
HOSTILE = "</script><img src=x onerror=throw(1)>&amp;"


def hashes(folder):
    return {
        path: (
            path.stat().st_mtime_ns,
            path.is_file() and hashlib.sha256(path.read_bytes()).digest(),
        )
        for path in [folder, *folder.rglob("*")]
    }


@pytest.fixture(scope="module")
def server(demo):
    """Whatever the tests ask of it, the results folder stays as it was."""
    before = hashes(demo.path)
    with served(demo.path) as address:
        yield address
    assert hashes(demo.path) == before


def tiles(page):
    return [number(text) for text in page.locator(".tiles b").all_inner_texts()]


def summary(answer):
    return answer.table("summary").set_index("measure")["change"]


def asked_by(page):
    return json.loads(page.evaluate("new URLSearchParams(location.hash.split('?')[1]).get('s')"))


def click_on_map(page, path, along=None):
    """In the middle of what is drawn, or some way along its line."""
    page.locator(".map").scroll_into_view_if_needed()
    point = path.evaluate(
        """(path, along) => {
            const box = path.getBBox();
            const middle = new DOMPoint(box.x + box.width / 2, box.y + box.height / 2);
            const at = along ? DOMPoint.fromPoint(path.getPointAtLength(along)) : middle;
            return at.matrixTransform(path.getScreenCTM()).toJSON();
        }""",
        along,
    )
    page.mouse.click(point["x"], point["y"])


@needs_browser
@pytest.mark.slow
def test_a_plant_is_put_on_the_map_refused_mended_and_reloaded(server, demo):
    with app(server) as page:
        submit(page)
        assert "on the map" in page.inner_text("[data-field='shocks.0.zone'] .problem")
        fill(page, "A plant closes or shrinks")
        place = demo.zones.codes("municipality").index("M211")
        click_on_map(page, page.locator(".map g[stroke=white] path").nth(place))
        assert page.inner_text(".picked b") == "Ironvale"
        fill(page, industry="FOOD", jobs=9_000_000)
        submit(page)
        reason = page.inner_text("[data-field='shocks.0.jobs'] .problem")
        assert "remove 9,000,000 jobs from Food and drink in Ironvale" in reason
        assert page.get_attribute("[name='shocks.0.jobs']", "aria-invalid") == "true"
        fill(page, jobs=200, from_rivals=25)
        submit(page)

        answer = filiera.open_results(demo.path).scenario(
            PLANT | {"jobs": -200, "from_rivals": 0.25}
        )
        expected = summary(answer)[["value_added", "jobs", "household_income", *EMISSIONS]]
        assert tiles(page) == as_shown(expected.tolist())
        page.reload()
        assert settled(page).inner_text("h1") == "Ironvale loses 200 jobs in food and drink"
        jobs = answer.table("impacts").query("measure == 'jobs'").groupby("zone")["change"].sum()
        names = demo["zones"].set_index("zone")["name"]
        shown = {row[0]: number(row[3]) for row in cells(page, "places-municipality")}
        assert shown == as_shown(jobs.rename(index=names).to_dict())

        book = openpyxl.load_workbook(BytesIO(downloaded(page, "Workbook").path().read_bytes()))
        in_book = dict(row[1::2] for row in book["Measures"].iter_rows(min_row=5, values_only=True))
        assert in_book == pytest.approx(summary(answer).to_dict())
        document = docx.Document(downloaded(page, "Document").path())
        assert page.inner_text(".headline p") in [line.text for line in document.paragraphs]

        page.go_back()
        page.wait_for_selector("form.what-if")
        assert settled(page).input_value("[name='shocks.0.jobs']") == "200"
        assert page.locator(".shelf li").count() == 1


@needs_browser
@pytest.mark.slow
def test_a_road_is_picked_on_the_network_and_compared_with_others(server, demo):
    with app(server) as page:
        fill(page, "A road closes, slows or gets a toll", closed=True)
        page.wait_for_selector(".map-bar:has-text('Click a road')")
        click_on_map(page, page.locator(".map path[stroke-opacity='0.85']").first, along=50)
        name = page.inner_text(".picked b")
        page.fill("[name=title]", "Closed")
        submit(page)
        links = demo["link_loads"].query("name == @name.replace(' – ', ' - ')")["link"]
        assert sorted(asked_by(page)["shocks"][0]["links"]) == sorted(links)
        closure = asked_by(page)["shocks"]
        (change, base), *_ = [row[1:3] for row in cells(page, "roads-fewer") if row[0] == name]
        assert number(change) == -number(base) < 0
        assert f"cannot pass on the road {name}" in page.inner_text(".assumed")

        page.get_by_role("link", name="Compare").last.click()
        page.wait_for_selector("h1:has-text('Compare')")
        settled(page).fill("[name=net_present_value]", "1")
        page.press("[name=net_present_value]", "Enter")
        assert "not known" in page.inner_text("[data-field='weights.net_present_value'] .problem")
        for key in ("net_present_value", "jobs", "co2_tonnes"):
            settled(page).fill(f"[name={key}]", "0")
        page.press("[name=jobs]", "Enter")
        page.wait_for_selector(".brief")
        page.reload()
        stored = [
            demo[f"scenarios/{n}/summary"] for n in ("faster-rail", "new-plant", "port-growth")
        ]
        added = {s["title"][0]: s.set_index("measure")["change"]["value_added"] for s in stored}
        added["Closed"] = summary(filiera.open_results(demo.path).scenario(closure))["value_added"]
        shown = {row[0]: number(row[1]) for row in cells(settled(page), "compared")}
        assert shown == as_shown(added)
        assert [row[0] for row in cells(page, "scores")] == sorted(added, key=added.get)[::-1]
        keys = yaml.safe_load(downloaded(page, "their ranking").path().read_text())
        assert list(keys["scenarios"]) == ["closed"]
        assert keys["rankings"]["compared"]["weights"] == {"value_added": 40}


KINDS = {
    "Spending or exports change": (
        {"flow": "exports", "zones": "R2", "products": "MACH", "percent": -10},
        "Foreign demand for machinery from Midlands falls by 10%",
    ),
    "The economy or the population grows": (
        {"percent_a_year": 1},
        "GDP grows by 1% a year until 2030",
    ),
    "Transport gets dearer, cheaper or faster": (
        {"cost_percent": 10, "through": "R2"},
        "Road freight costs 10% more on its way through Midlands",
    ),
    "A new road, railway or bridge": (
        {"between_0": "M111", "between_1": "M324", "km": 650, "toll": 20},
        "A new road of 650 km joins Aldmere and Yarrow",
    ),
    "A port or border crossing changes": (
        {"gateway": "East-port", "hours": -2},
        "East port takes 2 hours less",
    ),
    "A new rail terminal": (
        {"zone": "M211", "hours_saved": 3},
        "A rail terminal in Ironvale saves 3 hours",
    ),
    "A new sea service": (
        {"between_0": "M111", "between_1": "M411"},
        "A new sea service joins Aldmere and Zephyr",
    ),
}


@needs_browser
@pytest.mark.slow
def test_every_kind_of_change_can_be_made_on_a_phone(server, demo):
    with app(server, 375) as page:  # by itself, as a disruption cannot be appraised
        fill(page, "A flood, strike or outage stops production", zone="M211", percent=50, weeks=3)
        lost = "For 3 weeks, 50% of the capacity of all industries in Ironvale is lost"
        assert lost in submit(page).inner_text(".assumed")
    with app(server, 375) as page:
        for index, (what, (values, _)) in enumerate(KINDS.items()):
            if index:
                page.get_by_role("button", name="Add another change").click()
            fill(page, what, index, **values)
        page.get_by_label("Long run").check()
        page.get_by_label("Appraise it").check()
        for field in page.locator(".appraisal input:not([placeholder=''])").all():
            key = field.get_attribute("name").removeprefix("appraisal.")
            assert float(field.get_attribute("placeholder")) == getattr(Appraisal(), key)
        page.fill("[name='appraisal.investment']", "900")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert submit(page).locator(".problem").all_inner_texts() == []
        said = page.locator(".assumed li").all_inner_texts()
        assert [line[: len(w)] for line, (_, w) in zip(said, KINDS.values())] == [
            words for _, words in KINDS.values()
        ]
        answer = filiera.open_results(demo.path).scenario(**asked_by(page))
        assert asked_by(page)["long_run"] == {} and tiles(page)[1] == as_shown(
            summary(answer)["jobs"]
        )
        for name, table, column in (
            ("appraisal", "appraisal", "present_value"),
            ("switching", "switching_values", "percent"),
        ):
            stored = sorted(answer.table(table)[column])
            shown = [number(row[1]) for row in cells(page, name)][: len(stored)]
            assert sorted(shown) == as_shown(stored)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.parametrize(
    ("asked", "field", "reason"),
    [
        ({"shocks": [PLANT | {"zone": "Atlantis"}]}, "shocks.0.zone", "not in the zone list"),
        ({"shocks": [PLANT, PLANT | {"industry": "Magic"}]}, "shocks.1.industry", "Magic"),
        ({"shocks": [PLANT | {"output": 5}]}, "shocks.0.jobs", "in one field only"),
        ({"shocks": [PLANT | {"from_rivals": 2}]}, "shocks.0.from_rivals", "equal to 1"),
        (
            {"shocks": [{"kind": "link", "between": ["M312", "M411"], "km": 9, "bridge": False}]},
            "shocks.0.bridge",
            "The link Rushmere, Zephyr crosses the sea",
        ),
        (
            {"shocks": [PLANT], "appraisal": {"opening_year": 30}},
            "appraisal.opening_year",
            "before the study's year",
        ),
        (
            {"shocks": [PLANT], "appraisal": {"discount_percent": 0.035}},
            "appraisal.discount_percent",
            "Is 3.5 % meant?",
        ),
        (
            {"shocks": [{"kind": "link", "between": ["M312", "Atlantis"], "km": 9}]},
            "shocks.0.between",
            "not in the zone list",
        ),
        (
            {"shocks": [{"kind": "link", "between": ["M111", "M324"], "km": 500}]},
            "shocks.0.km",
            "in a straight line",
        ),
        ({"shocks": [PLANT | {"jobs": -9e6}]}, "shocks.0.jobs", "as 100% of that industry"),
        ({"shocks": [PLANT], "reference": "nothing"}, "reference", "no scenario"),
        ({"shocks": [PLANT], "title": "two\nlines"}, "title", "one line"),
    ],
)
def test_a_refusal_names_its_field(server, asked, field, reason):
    reply = ask(f"{server}/scenario", asked)
    (problem,) = reply.json()["problems"]
    assert (reply.status_code, problem["fields"][0]) == (422, field)
    assert reason in problem["message"]
    assert "`" not in problem["message"] and "small_rate" not in problem["message"]


def test_the_studys_own_scenario_gets_the_same_brief_when_asked_anew(server, demo):
    stored = json.loads((demo.path / "work/briefs/faster-rail.json").read_bytes())
    keys = yaml.safe_load(ask(f"{server}/scenario.yaml", "faster-rail").text)
    assert ask(f"{server}/scenario", "faster-rail").json() == stored
    assert ask(f"{server}/scenario", keys["scenarios"]["faster-rail"]).json() == stored


def test_only_its_own_page_may_ask_and_only_so_much(server):
    port, address = urlsplit(server).port, f"{server}/scenario"

    def status(asked=None, **options):
        return ask(address, asked, **options).status_code

    assert status({}, headers={"Origin": server}) == 200
    assert status({}, headers={"Host": f"localhost:{port}"}) == 200
    assert status({}, headers={"Host": f"other.example:{port}"}) == 400
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{port + 1}"):
        assert status({}, headers={"Origin": origin}) == 403
    assert status({"title": "x" * LARGEST_REQUEST}) == 413
    assert status(data=iter([b" " * LARGEST_REQUEST, b"{}"])) == 413  # with no length given
    assert status(data=b"[" * 30_000) == status(data=b"\xff") == status({"title": "\ud800"}) == 400
    assert status({"shocks": [PLANT] * 21}) == status([1]) == status("../checks") == 422
    assert ask(f"{server}/comparison", {"scenarios": ["new-plant"] * 13}).status_code == 422
    assert ask(f"{server}/manifest.json").status_code == 404


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="only Linux lists sockets there")
def test_it_listens_on_loopback_only(server):
    rows = (line.split() for line in Path("/proc/net/tcp").read_text().splitlines())
    port = f":{urlsplit(server).port:04X}"
    assert [r[1] for r in rows if r[1].endswith(port) and r[3] == "0A"] == [f"0100007F{port}"]


@pytest.mark.slow
def test_a_busy_port_and_an_old_or_unfinished_folder_are_refused(demo, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*FILIERA, "serve", demo.path, "--port", taken.getsockname()[1]]
        assert "Give another --port" in call(command, tmp_path, ok=False)
    shutil.unpack_archive(ROOT / "tests/stored/format-1-f163e51.zip", tmp_path)
    with pytest.raises(filiera.InputError, match="from Filiera 0.1"):
        Session(tmp_path / "results/stored")
    (tmp_path / "results/stored/manifest.json").unlink()
    with pytest.raises(filiera.InputError, match="did not finish"):
        Session(tmp_path / "results/stored")


@needs_browser
@pytest.mark.slow
def test_a_downloaded_scenario_gives_the_same_figures_in_the_study(server, workspace):
    with app(server) as page:
        fill(page, zone="M211", industry="FOOD", jobs=300, construction=40)
        page.get_by_role("button", name="Add another change").click()
        fill(page, "A new road, railway or bridge", 1, between_0="M111", between_1="M324", km=620)
        page.get_by_label("Long run").check()
        page.get_by_label("Appraise it").check()
        page.fill("[name='appraisal.investment']", "900")
        page.fill("[name=title]", "Plant #2: 'né' \"no\", \\b")
        page.select_option("[name=reference]", "port-growth")
        submit(page)
        text, scenario = downloaded(page, "Study YAML").path().read_text(), asked_by(page)
        document = downloaded(page, "Document").path().read_bytes()
    (name,) = yaml.safe_load(text)["scenarios"]
    edit(workspace / "study.yaml", "\nscenarios:\n", f"\n{text}")
    results = workspace / "results/demo"
    others = hashes(results / "exports/scenarios/new-plant.docx")
    run(workspace, "--cores", "2")
    in_the_app = ask(f"{server}/scenario", scenario).json()
    assert json.loads((results / f"work/briefs/{name}.json").read_bytes()) == in_the_app
    assert (results / f"exports/scenarios/{name}.docx").read_bytes() == document
    stored = pd.read_parquet(results / f"scenarios/{name}/summary.parquet").set_index("measure")
    assert signed(stored["change"]["net_present_value"]) in in_the_app["headline"][0]
    assert hashes(results / "exports/scenarios/new-plant.docx") == others


@needs_browser
@pytest.mark.slow
def test_the_form_keeps_what_it_has_no_fields_for(server):
    study = yaml.safe_load((ROOT / "config/demo.yaml").read_text())["scenarios"]
    with app(server) as page:
        for name, key in (("export-duty", "years"), ("carbon-dividend", "budget")):
            stored = tiles(visit(page, f"#/scenario/{name}"))
            page.get_by_role("link", name="Change it").click()
            page.wait_for_selector("form.what-if")
            assert not settled(page).locator(".problem").count()
            submit(page)
            assert asked_by(page)[key] == study[name][key] and tiles(page) == stored


def test_a_response_at_its_default_stays_in_the_download(server):
    """The study's own may be another."""
    asked = {"shocks": [PLANT], "years": [2021, 2022], "responses": {"wage_curve": 0.1}}
    (saved,) = yaml.safe_load(ask(f"{server}/scenario.yaml", asked).text)["scenarios"].values()
    assert (saved["years"], saved["responses"]) == (asked["years"], asked["responses"])


@needs_browser
@pytest.mark.slow
def test_hostile_names_stay_text_in_the_page_the_app_and_the_document(fresh):
    """On a study with no freight and no boundaries."""
    edit(fresh / "inputs/zones.csv", "R2,region,,Midlands", f"R2,region,,{HOSTILE}")
    edit(fresh / "inputs/zones.csv", "R1,region,,Westmark", "R1,region,,__proto__")
    edit(fresh / "inputs/products.csv", "Food and drink", f"={HOSTILE}")
    study = (fresh / "study.yaml").read_text().partition("# Everything below")[0]
    scenarios = {"a": {"title": HOSTILE, "shocks": PLANT | {"zone": "R2"}}, "b": {"shocks": []}}
    more = {
        "transport": {"crossings": {"between": ["M312", "M411"]}},
        "scenarios": scenarios,
        "rankings": {"c": {"title": HOSTILE, "scenarios": ["a", "b"], "weights": {"jobs": 1}}},
    }
    (fresh / "study.yaml").write_text(study + yaml.safe_dump(more))
    run(fresh)

    def stays_text(page):
        assert page.inner_text("h1") == HOSTILE and not page.locator("img").count()
        assert {HOSTILE, "__proto__"} <= {row[0] for row in cells(page, "places-region")}
        assert cells(page, "industries")[0][0] == f"={HOSTILE}"

    def has_them(path):
        document = docx.Document(path)
        first = {table.cell(1, 0).text for table in document.tables}
        assert document.paragraphs[0].text == HOSTILE and {HOSTILE, f"={HOSTILE}"} <= first

    results = fresh / "results/demo"
    has_them(results / "exports/scenarios/a.docx")
    with opened(results, "#/scenario/a") as page:
        stays_text(page)
        assert f"“{HOSTILE}” comes first" in visit(page, "#/ranking/c").inner_text(".headline")
    with served(results) as address, app(address) as page:
        assert not page.locator("option:has-text('road')").count()
        fill(page, zone="R2", industry="FOOD", jobs=500)
        assert page.inner_text(".picked b") == HOSTILE
        page.fill("[name=title]", HOSTILE)
        stays_text(submit(page))
        has_them(downloaded(page, "Document").path())
        # The study has a scenario of that title too, so this one says how it differs.
        assert cells(visit(page, "#/compare"), "compared")[0][0].startswith(f"{HOSTILE} (")
        assert not page.locator("img").count()


@needs_browser
@needs(DATA)
@pytest.mark.full
@pytest.mark.parametrize("study", ["italy-2022", "europe-2014"])
def test_the_app_on_a_real_study(results, study):
    folder = results(study)
    level, before = folder.listed_levels[-1], hashes(folder.path)
    largest = folder[f"industries/{level}"].sort_values("employment").iloc[-1]
    town = folder["link_loads"].sort_values("lorries")["name"].iloc[-1].partition(" - ")[0]
    with served(folder.path) as address, app(address) as page:
        fill(page, zone=largest["zone"], industry=largest["industry"], jobs=500)
        page.get_by_role("button", name="Add another change").click()
        fill(page, "A road closes, slows or gets a toll", 1, time_percent=50)
        page.fill("[name='shocks.1.links']", town)
        page.locator(".roads button").first.click()
        submit(page)
        answer = filiera.open_results(folder.path).scenario(**asked_by(page))
        incomes = [] if study == "europe-2014" else ["household_income"]  # its pay is unknown
        expected = summary(answer).filter(["value_added", "jobs", *incomes, *EMISSIONS])
        assert tiles(page) == as_shown(expected.tolist())
        jobs = answer.table("impacts").query("measure == 'jobs'").groupby("zone")["change"].sum()
        page.select_option("select[name=level]", level)  # Europe opens by country
        shown = [number(row[3]) for row in cells(settled(page), f"places-{level}")]
        assert sorted(shown) == as_shown(sorted(jobs))
        assert docx.Document(downloaded(page, "Document").path()).inline_shapes
        assert len(cells(visit(page, "#/compare"), "scores")) > 1
    assert hashes(folder.path) == before


def answer_at(scenario):
    return f"#/answer?{urlencode({'s': json.dumps(scenario)})}"


CHARGE = {"kind": "transport", "modes": "road", "euro_per_km": 0.01}
LONG = {"years": [2021, 2070], "shocks": [CHARGE | {"from_year": 2021 + n} for n in range(20)]}


@pytest.mark.slow
def test_a_question_is_dropped_when_its_asker_leaves(server):
    """Had the first been finished, the second would be answered from memory, with no steps."""
    for ticket in ("first", "second"):
        with closing(HTTPConnection(urlsplit(server).netloc)) as asker:
            asker.request(
                "POST", f"/scenario?ticket={ticket}", json.dumps(LONG | {"title": "Left"})
            )
            while "of 50" not in ask(f"{server}/progress?ticket={ticket}").json()["doing"]:
                answered, _, _ = select([asker.sock], [], [], 0.05)
                assert not answered


@needs_browser
@pytest.mark.full
def test_a_long_answer_shows_its_steps_and_then_its_range(server, demo):
    with app(server) as page:
        page.evaluate("address => { location.hash = address }", answer_at(LONG))
        page.wait_for_selector("[role=status]:has-text('of 50')")
        said = ask(f"{server}/understood", LONG).json()["sentences"]
        # That waited for its turn, so the answer has come.
        assert settled(page).locator(".assumed li").all_inner_texts()[:20] == said
        page.wait_for_selector("[role=status]:has-text('half the elasticities')")
        visit(page, answer_at({"shocks": [CHARGE]}))
        ends = filiera.open_results(demo.path).scenario(CHARGE).elasticity_range().iloc[0]
        between = f"between {signed(ends['at_double'])} and {signed(ends['at_half'])} jobs"
        assert between in page.inner_text(".headline .ranged").replace("−", "-")
        assert "damaged" in visit(page, answer_at(LONG)[:-9]).inner_text(".problem")


@needs_browser
@pytest.mark.full
def test_weights_are_kept_on_return_and_a_flood_is_not_ranked(server):
    flood = {"shocks": [{"kind": "disruption", "zone": "M211", "percent": 50, "weeks": 3}]}
    with app(server) as page:
        visit(page, "#/compare").fill("[name=jobs]", "77")
        page.press("[name=jobs]", "Enter")
        visit(page, "#/method")
        assert visit(page, "#/compare").input_value("[name=jobs]") == "77"
        visit(page, f"#/compare?{urlencode({'of': json.dumps([flood, 'new-plant'])})}")
        assert "cannot be compared" in page.inner_text(".unlike") and not cells(page, "scores")
        assert "damaged" in visit(page, "#/compare?of=%5B%7B").inner_text("main")
