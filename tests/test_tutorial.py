"""The tutorial, and the manual's other worked examples, work as written."""

import re

import docx
import pandas as pd
import pytest
from browser import needs_browser
from manual import assert_stated, blocks, follow, section
from serving import app, downloaded, served, submit

from filiera.core.folder import Folder


@pytest.mark.slow
def test_the_demo(workspace):
    (*_, first), *rest = blocks(section("tutorial.md", "filiera init demo"))
    # These lines are what built this copy of the demo.
    assert first.splitlines() == ["filiera init demo", "cd demo", "filiera run study.yaml"]
    assert "Ironvale" in follow(rest, workspace)
    assert "lorries_a_day" in pd.read_csv(workspace / "totals.csv")


@pytest.mark.slow
@needs_browser
def test_the_app(demo):
    text, folder = section("tutorial.md", "filiera serve results/demo"), demo.path.parents[1]
    (*_, serve), *rest = blocks(text)
    with served(folder / serve.removeprefix("filiera serve ").strip()) as url, app(url) as page:
        for label, value in re.findall(r"(?m)^\| (.+) \| (.+) \|$", text)[2:]:
            field = page.get_by_label(re.compile(f"^{re.escape(label)}")).and_(
                page.locator("input, select")
            )
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(value)
                if field.get_attribute("type") == "search":
                    page.get_by_role("option", name=value).first.click()
        headline = submit(page).inner_text(".headline")
        assert "Incomes and taxes by municipality" in page.inner_text("main")
        document = docx.Document(downloaded(page, "Document").path())
        assert "jobs: -300" in downloaded(page, "Study YAML").path().read_text()
    lost = int(re.search(r"employment falls by (\d+) jobs", headline)[1])
    assert_stated("tutorial.md", "583", lost)
    assert headline.splitlines()[0] in [paragraph.text for paragraph in document.paragraphs]
    effects = dict(re.findall(r"(?m)^(\w+) +(-?\d+)\.0$", follow(rest, folder)))
    assert effects["direct"] == "-300"
    assert sum(map(int, effects.values())) == pytest.approx(-lost, abs=2)  # each is rounded


@pytest.mark.slow
def test_a_country_of_ones_own_and_a_road_in_it(tmp_path):
    said = follow(blocks(section("tutorial.md", "name: mine")), tmp_path)
    assert "no problem found" in said and "Open results/mine/report.html" in said
    said = follow(blocks(section("tutorial.md", "new-road:")), tmp_path)
    assert "Reading the national tables" not in said and "\nuser_cost," in said
    results = Folder(tmp_path / "results/mine")
    summary = results["scenarios/new-road/summary"].set_index("measure")["change"]
    assert_stated("tutorial.md", "3.64", summary["benefit_cost_ratio"])
    assert (results.path / "exports/scenarios/new-road.docx").exists()
