"""The form loses and misreads nothing that was typed."""

import json

import pytest
from browser import needs_browser, settled, visit
from serving import app, fill, served, submit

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
        page.get_by_role("button", name="Change: Where").click()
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
