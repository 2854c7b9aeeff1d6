"""Prices, budgets and years, as the brief, the page and the workbook show them."""

from io import BytesIO

import docx
import pandas as pd
import pytest
from browser import as_shown, cells, data_of, figure, needs_browser, number, opened, visit

from filiera.app.comparison import Comparison, Request
from filiera.app.downloads import workbook
from filiera.app.session import Session
from filiera.report.brief.parts import Column
from filiera.report.brief.words import measure_name
from filiera.report.document import document_of, maps

SPENDING = {"kind": "demand", "flow": "investment", "zones": "R4", "amount": 200}
PROGRAMME = {
    "years": [2026, 2029],
    "budget": "households",
    "shocks": [SPENDING | {"from_year": 2027, "to_year": 2028}],
}


@pytest.fixture(scope="module")
def session(demo):
    return Session(demo.path)


def shown(phase, key, index=0):
    (table,) = (one for part in phase.sections for one in part.tables if one.key == key)
    return dict(zip(table.zones or table.names, table.columns[index].values))


def stored(solved, name):
    return solved.tables[f"scenarios/{solved.name}/{name}"]


def test_a_programme_that_has_ended_leads_with_its_peak_and_its_sum(session):
    solved = session.solved(PROGRAMME)
    added = stored(solved, "yearly").query("measure == 'value_added'")
    by_year, (whole, left) = added.groupby("year")["change"].sum(), solved.brief.phases
    peak = by_year.abs().idxmax()
    assert peak in (2027, 2028) and str(peak) in solved.brief.headline[0]
    figures = {one.key: one.value for one in whole.figures}
    assert figures["value_added_at_peak"] == pytest.approx(by_year[peak])
    assert figures["value_added"] == pytest.approx(by_year.sum())
    assert shown(whole, "years") == pytest.approx(by_year.rename(str).to_dict())
    by_zone = added.groupby("zone")["change"].sum()
    assert shown(whole, "places-municipality") == pytest.approx(by_zone.to_dict())
    base = solved.tables["industries/municipality"].groupby("zone")["value_added"].sum()
    yearly_mean = (100 * by_zone / len(by_year) / base).to_dict()
    assert shown(whole, "places-municipality", 1) == pytest.approx(yearly_mean)
    markets = stored(solved, "labour_markets").query("year == @peak").set_index("zone")
    expected = markets["real_income_percent"].to_dict()
    assert shown(whole, "households-municipality") == pytest.approx(expected, abs=5e-5)
    assert left.figures[0].value == pytest.approx(by_year[2029])
    assert "from 2027 to 2028" in solved.brief.assumed[0]
    assert docx.Document(BytesIO(document_of(solved.brief, solved.tables))).inline_shapes


def test_each_years_jobs_are_given_by_region_and_add_up_to_the_whole(session):
    solved = session.solved(PROGRAMME)
    jobs, whole = stored(solved, "yearly").query("measure == 'jobs'"), solved.brief.phases[0]
    inside = jobs[jobs["zone"].isin(session.view.within("R4", "municipality"))]
    expected = inside.groupby("year")["change"].sum().rename(str).to_dict()
    assert shown(whole, "years-region") == pytest.approx(expected)
    towns = pd.DataFrame([shown(whole, "years-municipality", index) for index in range(6)])
    assert towns.sum().to_dict() == pytest.approx(shown(whole, "years", 1), abs=1e-3)


def test_a_headline_names_the_worst_year_if_that_is_not_the_last(session):
    closure = {"kind": "plant", "zone": "Ironvale", "industry": "FOOD", "jobs": -200}
    for_a_year = closure | {"jobs": -80, "from_year": 2027, "to_year": 2027}
    solved = session.solved({"years": [2026, 2028], "shocks": [closure, for_a_year]})
    jobs = stored(solved, "yearly").query("measure == 'jobs'").groupby("year")["change"].sum()
    worst = f"in 2027, when it falls by {-jobs[2027]:.0f} jobs"
    assert any(worst in line for line in solved.brief.headline)


def test_a_ranking_says_when_its_outcomes_are_of_other_years(session):
    asked = Request(scenarios=["export-duty", "faster-rail", "new-plant"], weights={"jobs": 1})
    note = Comparison.of(session, asked).ranking().scores.note
    assert all(period in note for period in ("2025", "the long run", "the first year"))


@pytest.mark.parametrize(("budget", "left"), [("debt", -200), ("households", 0), ("government", 0)])
def test_what_is_left_with_the_treasury_is_its_taxes_less_what_it_borrows(session, budget, left):
    solved = session.solved({"shocks": [SPENDING], "budget": budget, "prices": "fixed"})
    change, (phase,) = solved.summary.set_index("measure")["change"], solved.brief.phases
    taxes = change[["income_tax", "social_contributions", "product_taxes"]].sum()
    assert shown(phase, "budget")["Left with the treasury"] == pytest.approx(taxes + left)
    assert any("Nothing is cut" in line for line in solved.brief.caveats) == (budget == "debt")
    *effects, net = shown(phase, "effects").values()
    assert len(effects) == 4 + (budget != "debt") and sum(effects) == pytest.approx(net)
    assert "households" not in [section.key for section in phase.sections]


def test_a_region_that_pays_by_its_own_cuts_is_not_told_that_nothing_is_cut(session):
    cuts = SPENDING | {"flow": "government", "amount": -200}
    solved = session.solved({"shocks": [SPENDING, cuts], "prices": "fixed"})
    assert not any("Nothing is cut" in line for line in solved.brief.caveats)
    assert any("cuts in spending pay" in line for line in solved.brief.assumed)


def test_a_carbon_price_with_its_revenue_its_effects_and_its_prices(session):
    solved = session.solved("carbon-dividend")
    change, (phase,) = solved.summary.set_index("measure")["change"], solved.brief.phases
    left = change["public_revenue"] - change["handed_back"]
    assert shown(phase, "budget")["Left with the treasury"] == pytest.approx(left)
    *effects, net = shown(phase, "effects").values()
    assert len(effects) == 6 and net == pytest.approx(change["value_added"])
    people = session.view.zones.at("municipality").set_index("zone")["population"]
    towns = session.view.within("R2", "municipality")
    prices = stored(solved, "labour_markets").set_index("zone")["consumer_prices_percent"]
    mean = (prices * people)[towns].sum() / people[towns].sum()
    assert shown(phase, "households-region", 1)["R2"] == pytest.approx(mean, abs=5e-5)


def test_a_plant_is_shown_without_prices_duties_or_a_budget(session):
    keys = {section.key for section in session.solved("new-plant").brief.phases[0].sections}
    assert "households" in keys and not keys & {"years", "prices", "foreign", "budget"}


def test_the_workbook_has_the_new_tables_with_their_units(session):
    solved = session.solved("export-duty")
    sheets = pd.read_excel(BytesIO(workbook(solved)), None, header=3, engine="openpyxl")
    change = solved.summary.set_index("measure")["change"]
    years = sheets["export-duty years"].set_index("Measure")
    in_words = change.rename(index=measure_name)
    assert years["2025"].to_dict() == pytest.approx(in_words[years.index].to_dict())
    assert years["Unit"][["Jobs", "Unemployed"]].tolist() == ["jobs", "persons"]
    exports = sheets["export-duty foreign"].query("Direction == 'export'")
    assert exports["Change (million euro a year)"].sum() == pytest.approx(change["exports"])
    expected = stored(solved, "labour_markets")["wages_percent"].tolist()
    assert sheets["export-duty labour"]["Wages (%)"].tolist() == pytest.approx(expected)
    lowest = stored(solved, "prices")["percent"].min()
    assert sheets["export-duty prices"]["Change (%)"].min() == pytest.approx(lowest)


def test_a_map_tells_apart_values_that_are_much_alike():
    shades, _ = maps._shaded(Column("Prices", "%", [-3.0, -3.1, -3.6, -3.7, -4.3, -4.4]))
    assert [shades.count(shade) for shade in dict.fromkeys(shades)] == [2, 2, 2]
    shades, _ = maps._shaded(Column("Prices", "%", [-0.11, -0.12, -0.2, -0.21, -0.3, -2.9]))
    assert len(set(shades)) == 3  # one that stands apart does not hide the differences


@needs_browser
def test_a_duty_over_years_on_a_phone(demo):
    trade = demo["scenarios/export-duty/foreign_trade"].query("direction == 'export'")
    goods = demo["products"].query("physical")["product"]
    by_partner = trade[trade["product"].isin(goods)].groupby("partner")["change"].sum()
    jobs = demo["scenarios/export-duty/yearly"].query("measure == 'jobs'").groupby("year")["change"]
    with opened(demo.path, "#/scenario/export-duty", 375) as page:
        assert [number(row[2]) for row in cells(page, "years")] == as_shown(jobs.sum().tolist())
        measures = len(cells(page, "years")[0]) - 1
        assert figure(page, "years").locator(".mark-line path").count() == measures == 6
        for maps_of in ("exposure-municipality", "households-municipality"):
            assert figure(page, f"{maps_of}-1").locator(".map").count() == 1
            assert figure(page, f"{maps_of}-2").locator(".map").count() == 1
        saved = data_of(page, "exposure-municipality")
        assert set(saved["counted_or_modelled"]) == {"Modelled, in the money of 2020"}
        partners = {row[0]: number(row[1]) for row in cells(page, "exports_by_partner")}
        assert partners == as_shown(by_partner.to_dict())
        visit(page, "#/scenario/export-duty?homes=region&households=wages_percent")
        assert len(cells(page, "households-region")) == 4
        assert "Wages" in figure(page, "households-region-1").locator("figcaption").inner_text()
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
