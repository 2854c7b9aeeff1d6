"""The form loses and misreads nothing that was typed."""

import json
import re
from collections import defaultdict
from typing import get_args
from urllib.parse import urlencode

import pytest
from browser import needs_browser, settled, visit
from serving import app, fill, read_back, served, submit

from filiera.scenarios.shocks.registry import KINDS
from filiera_schemas.study.appraisal import Appraisal
from filiera_schemas.study.responses import LongRun, Responses
from filiera_schemas.study.scenarios import Scenario

pytestmark = [needs_browser, pytest.mark.slow]
JOBS = "[name='shocks.0.jobs']"


@pytest.fixture(scope="module")
def server(demo):
    with served(demo.path) as address:
        yield address


def first_shock(page):
    asked = page.evaluate("new URLSearchParams(location.hash.split('?')[1]).get('s')")
    return json.loads(asked)["shocks"][0]


def problem(page, key):
    return submit(page).inner_text(f"[data-field='shocks.0.{key}'] .problem")


def test_a_number_or_a_place_in_doubt_is_asked_about(server):
    with app(server) as page:
        read = {"1,5": 1.5, "0.125": 0.125, "1 200": 1200, "1.200,5": 1200.5, "1,200,000": 1.2e6}
        for typed, jobs in (read | {"1.2.3": None, "12 jobs": None, "1,200": None}).items():
            page.fill(JOBS, "")
            page.locator(JOBS).press_sequentially(typed)
            assert first_shock(page).get("jobs") == jobs
        fill(page, jobs="1.200", zone="M211", industry="FOOD")
        assert "1200 or 1.2?" in problem(page, "jobs")

        fill(page, "Spending or exports change", percent=-10)
        page.get_by_role("button", name="Remove: Ironvale").click()
        page.fill("[name='shocks.0.zones']", "Ironvale")
        fill(page, flow="exports")  # which draws the fields anew
        assert "Pick one" in problem(page, "zones")
        page.press("[name='shocks.0.zones']", "Enter")
        page.wait_for_selector(".picked")
        assert "from Ironvale" in submit(page).inner_text(".assumed")


def test_a_reload_keeps_the_kind_of_change_and_a_damaged_link_says_so(server):
    with app(server) as page:
        for what in ("A road closes, slows or gets a toll", "A plant closes or shrinks"):
            fill(page, what)
            page.reload()
            assert settled(page).input_value("[name='shocks.0.kind']") == what
        fill(page, jobs=20)
        assert first_shock(page)["jobs"] == -20
        for address in ("answer?s=%7B%22sho", "answer", "what-if?s=%7B%22", "compare?of=%5B%22new"):
            assert "link is damaged" in visit(page, f"#/{address}").inner_text("main")
        unknown = {"shocks": [{"kind": "price", "percent": 5, "prodcts": "FOOD"}], "appraisal": 3}
        assert "appraisal and prodcts" in open_form(page, unknown).inner_text(".problem")


def open_form(page, scenario):
    return visit(page, f"#/what-if?{urlencode({'s': json.dumps(scenario)})}")


def field_names(page, path):
    """The keys that have a field under a path, in view or under "More"."""
    names = page.locator("[data-field]").evaluate_all("all => all.map(one => one.dataset.field)")
    return {name.removeprefix(path).split(".")[0] for name in names if name.startswith(path)}


def test_every_key_of_a_scenario_has_a_field(server):
    with app(server) as page:
        found = defaultdict(set)
        for what in page.locator("[name='shocks.0.kind'] option").all_text_contents():
            fill(page, what)
            if what == "Spending or exports change":
                fill(page, flow="exports")  # only exports have a market
            found[first_shock(page)["kind"]] |= {"kind", *field_names(page, "shocks.0.")}
        found["transport"].add("road")  # its number is typed into the field for `links`
        models = [kind.settings for kind in KINDS]
        assert found == {
            get_args(model.model_fields["kind"].annotation)[0]: set(model.model_fields)
            for model in models
        }
        open_form(page, {"years": [2021, 2022], "long_run": {}, "appraisal": {}})
        parts = {"": Scenario, "long_run.": LongRun, "responses.": Responses}
        for path, model in (parts | {"appraisal.": Appraisal}).items():
            assert field_names(page, path) == set(model.model_fields)


def test_an_impossible_route_is_refused_beside_its_field(server):
    with app(server) as page:
        fill(page, "A new road, railway or bridge", between_0="M111", between_1="M324", km=50)
        assert "straight line" in read_back(page)[0]
        straight = re.search(r"([\d.]+) km apart", problem(page, "km"))[1]
        assert f"straight line is {float(straight):.0f} km" in page.inner_text(".lengths")
        fill(page, "A new sea service", between_0="M114", between_1="M221")
        assert "inland" in problem(page, "between.1")


@pytest.mark.full
def test_a_refusal_that_needs_the_solving_comes_back_beside_its_field(server):
    with app(server) as page:
        fill(page, "A new rail terminal", zone="M211", hours_saved=5000)
        assert "rail terminal" in read_back(page)[0]
        assert "more hours than they take" in problem(page, "hours_saved")
        assert page.evaluate("document.activeElement.name") == "shocks.0.hours_saved"


def test_turning_the_phone_loses_no_question_that_was_sent(server):
    with app(server, 390) as page:
        fill(page, jobs=100, zone="M211", industry="FOOD")
        read_back(page)
        held, form = [], page.query_selector("form.what-if")
        page.route("**/understood", lambda request: held.append(request))
        page.get_by_role("button", name="See the effects").click()
        page.set_viewport_size({"width": 844, "height": 390})
        page.wait_for_function("form => !form.isConnected", arg=form)
        page.unroute("**/understood")  # which lets the held requests go on
        page.wait_for_selector(".brief")
        assert held
