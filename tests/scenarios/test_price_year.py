"""A scenario in another year's money."""

from dataclasses import replace
from io import StringIO
from types import SimpleNamespace

import pandas as pd
import pytest
from economies import ask, summary
from fits.deflators import deflators
from numpy.testing import assert_allclose
from support import DATA, ROOT
from two_roads import TUNNEL, two_roads

import filiera
from filiera.report.brief.network import spending_and_revenue
from filiera.report.brief.words import size_in_words
from filiera.scenarios.base_year import BaseYear
from filiera.scenarios.money import in_one_years_money, money_of
from filiera.what_if import Answer, scenario_of
from filiera_schemas.study.scenarios import ModelSettings, Plan

RISE = 1.2302  # the euro area's GDP deflator in 2026, with 2020 as 1 (AMECO)
AMECO = DATA / "ameco-gdp/AMECO6.TXT"


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return two_roads(tmp_path_factory.mktemp("two-roads"))


def with_money(base, unit="million euro", country=None, **model):
    study = base.build.study
    freight = study.freight.model_copy(update={"country": country})
    study = study.model_copy(update={"model": ModelSettings(**model), "freight": freight})
    tables = base.build.tables.with_tables({})
    tables.about = tables.about | {"unit": unit}
    return replace(base.build, study=study, tables=tables)


def shocks(times):
    return [
        {"kind": "demand", "flow": "households", "amount": 5 * times},
        {"kind": "plant", "zone": "B", "industry": "STONE", "output": 3 * times}
        | {"construction": {"STONE": times}, "inputs": {"STONE": times}},
        TUNNEL | {"toll": 5 * times},
    ]


def test_the_same_real_shocks_give_the_same_jobs_and_dearer_money(base):
    same_years = {"discount_year": 2020}
    then, now = (
        ask(base, shocks(times), price_year=year, appraisal=same_years | {"investment": 10 * times})
        for year, times in ((None, 1), (2026, RISE))
    )
    old, new = (answer.table("summary").set_index("measure") for answer in (then, now))
    real = ["jobs", "construction_jobs", "lorry_km", "benefit_cost_ratio"]
    money = ["value_added", "construction_value_added", "tolls", "net_present_value"]
    assert_allclose(new["change"][real], old["change"][real])
    assert_allclose(new["change"][money], RISE * old["change"][money])
    assert (set(old["price_year"]), set(new["price_year"])) == ({2020}, {2026})
    columns = {"trade": "change", "paths": "value_added", "cash_flow": "value", "revenue": "change"}
    for name, column in (columns | {"appraisal_zones": "present_value"}).items():
        assert_allclose(now.table(name)[column], RISE * then.table(name)[column], atol=1e-9)
    impacts = now.table("impacts").query("phase == 'operation'").groupby("measure")["change"].sum()
    assert_allclose(impacts[["value_added", "jobs"]], new["change"][["value_added", "jobs"]])
    compared = in_one_years_money({"old": then.table("summary"), "new": now.table("summary")})
    assert_allclose(compared["new"]["change"], compared["old"]["change"], atol=1e-6)


@pytest.mark.parametrize(("price_year", "first"), [(2026, 2026), (2016, 2020)])
def test_building_and_discounting_start_in_a_later_price_year(base, price_year, first):
    answer = ask(base, TUNNEL, price_year=price_year, appraisal={"investment": 30})
    building = answer.table("cash_flow").query("item == 'investment' and value < 0")
    assert building["year"].tolist() == [first, first + 1, first + 2]
    assert_allclose(building["present_value"], [-10, -10 / 1.03, -10 / 1.03**2])


def test_a_summary_gives_each_measures_unit(base):
    units = ask(base, TUNNEL, appraisal={}).table("summary").set_index("measure")["unit"]
    assert units[["value_added", "tolls", "net_present_value"]].tolist() == [
        *("million euro a year", "euro a year", "million euro")
    ]
    assert units[["jobs", "construction_jobs"]].tolist() == ["jobs", "job-years"]


def test_the_document_says_what_a_toll_costs_and_raises(base):
    """No lorry avoids so small a toll, so senders pay all that is collected."""
    toll = {"kind": "transport", "modes": "road", "links": "valley", "toll": 2}
    change = summary(base, toll, price_year=2026, prices="fixed").to_dict()
    scenario = scenario_of("a test", shocks=toll)
    result = SimpleNamespace(scenario=scenario, change=change, is_an_event=False)
    euro = size_in_words(change["tolls"])
    assert spending_and_revenue(result) == [
        f"Senders spend {euro} euro more a year on transport, tolls included. "
        "Revenue from tolls and charges, inside the study area and "
        f"outside it, rises by {euro} euro a year."
    ]


def test_a_reference_keeps_its_own_price_year(base):
    toll = {"kind": "transport", "modes": "road", "links": "valley", "toll": 2}
    reference = scenario_of("a test", shocks=shocks(RISE)[0], price_year=2026)
    found = Answer(base, Plan(scenario_of("a test", shocks=toll), [reference])).table("summary")
    assert_allclose(found["change"], summary(base, toll, shocks(1)[0]), atol=1e-6)


@pytest.mark.parametrize(
    ("keys", "rise"),
    [
        ({}, RISE),
        ({"country": "IT"}, 1.1802),
        ({"country": "ITA", "deflators": {2020: 50, 2032: 200}}, 2),
        ({"unit": "million pounds", "deflators": "GBR"}, 1.2517),
    ],
)
def test_whose_deflator_is_taken(base, keys, rise):
    assert money_of(with_money(base, **keys), 2026).deflator == pytest.approx(rise)


@pytest.mark.parametrize(
    "keys", [{"unit": "million pesos", "country": "ITA"}, {"deflators": "XYZ"}]
)
def test_money_without_deflators_is_refused_only_with_a_price_year(base, keys):
    build = with_money(base, **keys)
    assert "net_present_value" in summary(BaseYear(build), TUNNEL, appraisal={})
    with pytest.raises(filiera.InputError, match="model.deflators"):
        money_of(build, 2026)


def test_rates_of_inflation_do_not_pass_for_an_index(base):
    with pytest.raises(filiera.InputError, match="from 8.1 in 2022 to 2 in 2026"):
        money_of(with_money(base, deflators={2020: 1.6, 2022: 8.1, 2026: 2}), 2026)


def test_prices_beyond_the_deflators_are_assumed_aloud(base):
    with pytest.warns(UserWarning, match="1995 to 2027"):
        found = ask(base, TUNNEL, price_year=2030).table("summary")
    assert_allclose(found["deflator"], 1.2603 * 1.02**3)


@pytest.mark.skipif(not AMECO.exists(), reason="AMECO is absent")
def test_the_shipped_deflators_are_amecos():
    made = pd.read_csv(StringIO(deflators(AMECO).to_csv(index=False)))
    pd.testing.assert_frame_equal(made, pd.read_csv(ROOT / "resources/deflators.csv"))
