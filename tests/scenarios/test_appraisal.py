"""Cost-benefit analysis, on two zones joined by two roads."""

import numpy as np
import openmatrix
import pytest
from economies import ask, closed, random_economy, summary
from numpy.testing import assert_allclose
from two_roads import TUNNEL, two_roads

import filiera
from filiera.app.session import Session
from filiera.report.brief.words import number

PROJECT = {
    "investment": 10,
    "building_years": 2,
    "years": 3,
    "life": 12,
    "upkeep": 0.1,
    "discount_percent": 10,
    "growth_percent": 5,
    "growth_until_opening_percent": 0,
    "co2_euro_per_tonne": 100,
}
LOAD = 13.6
SINCE_2016 = 100 / 94.05  # the euro area's GDP deflator of 2020 over that of 2016 (AMECO)


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    """With prices held the goods stay as they are, so that the items can be worked by hand."""
    return closed(two_roads(tmp_path_factory.mktemp("two-roads")).build, prices="fixed")


@pytest.fixture(scope="module")
def arriving(base):
    """Tonnes from the other zone."""
    between = base.build.tables["freight"].query("origin != destination")
    return between.groupby("destination")["tonnes"].sum()


def values(answer):
    return answer.table("appraisal").set_index("item")["present_value"]


def test_every_item_by_hand(base, arriving):
    """The tunnel saves each load 20 km at 1.69 euro and 60 km an hour, and costs it 1.3 tolls. Comi
    and Tardioli's hour is worth 0.1219 / 0.0013 euro. It is built in 2020 and 2021."""
    tonnes = arriving.sum()
    loads = tonnes / LOAD
    a_year = {
        "user_time": loads * 20 / 60 * 0.1219 / 0.0013,
        "user_cost": loads * (20 * 1.69 - 6.5),
        "user_choice": 0,
        "tolls": loads * 6.5,
        "taxes": -loads * 1.3 * 20 * 0.15,
        "co2": tonnes * 20 * 100e-6 * 100,
        "air_pollution": tonnes * 20 * 0.008 * SINCE_2016,
        "accidents": tonnes * 20 * 0.012 * SINCE_2016,
        "noise": tonnes * 20 * 0.005 * SINCE_2016,
    }
    years = 1 / 1.1**2 + 1.05 / 1.1**3 + 1.05**2 / 1.1**4
    benefits = {item: euro / 1e6 * years for item, euro in a_year.items()}
    costs = {
        "investment": -5 - 5 / 1.1,
        "upkeep": -0.1 * (1 / 1.1**2 + 1 / 1.1**3 + 1 / 1.1**4),
        "residual_value": 10 * 9 / 12 / 1.1**4,
    }
    answer = ask(base, TUNNEL, appraisal=PROJECT)
    assert values(answer).to_dict() == pytest.approx(benefits | costs, rel=1e-6, abs=1e-9)

    gained, spent = sum(benefits.values()), -sum(costs.values())
    found = answer.table("summary").set_index("measure")["change"]
    assert_allclose(
        found[["net_present_value", "benefit_cost_ratio"]],
        [gained - spent, gained / spent],
        rtol=1e-6,
    )
    yearly = sum(a_year.values()) / 1e6
    flows = [-5, -5, yearly - 0.1, 1.05 * yearly - 0.1, 1.05**2 * yearly - 0.1 + 7.5]
    assert flows @ (1 + found["internal_rate_of_return"] / 100) ** -np.arange(5.0) == pytest.approx(
        0, abs=1e-5
    )
    users = benefits["user_time"] + benefits["user_cost"]
    assert_allclose(
        answer.table("appraisal_zones")["present_value"], users * arriving / tonnes, rtol=1e-6
    )
    switching = answer.table("switching_values").set_index("item")["percent"]
    assert switching["all benefits"] == pytest.approx(100 * (spent / gained - 1), rel=1e-6)
    even = PROJECT | {"investment": 10 * (1 + switching["investment"] / 100)}
    assert summary(base, TUNNEL, appraisal=even)["net_present_value"] == pytest.approx(0, abs=1e-9)


def test_a_shock_of_no_size_gives_zeros(base):
    answer = ask(base, {"kind": "transport", "modes": "road"}, appraisal={})
    assert len(values(answer)) == 12 and values(answer).abs().max() < 1e-12
    assert not answer.table("link_loads")["change"].any()


def test_a_toll_that_moves_nobody_is_a_pure_transfer(base, arriving):
    toll = {"kind": "transport", "modes": "road", "links": "valley", "toll": 10}
    found = values(ask(base, toll, appraisal={"years": 1, "discount_percent": 0}))
    paid = arriving.sum() / LOAD * 1.3 * 10 / 1e6
    assert_allclose(found[["user_cost", "tolls"]], [-paid, paid], rtol=1e-9)
    assert_allclose([found.sum(), *found.drop(["user_cost", "tolls"])], 0, atol=1e-9)


def test_a_toll_that_moves_trade_loses_half_of_itself_on_the_trips_that_stop(base):
    toll = {"kind": "transport", "modes": "road", "links": "valley", "toll": 10}
    answer = ask(base, toll, appraisal={"years": 1, "discount_percent": 0}, prices="flexible")
    found, stopped = values(answer), -answer.table("link_loads")["change"].sum()
    assert stopped > 0
    assert found[["user_cost", "tolls"]].sum() == pytest.approx(-10 * stopped / 2 / 1e6)
    assert_allclose(found[["user_time", "user_choice"]], 0, atol=1e-9)


def test_a_closure_costs_the_same_in_its_years_beside_other_shocks(base):
    closure = {"kind": "transport", "modes": "road", "links": "valley", "closed": True}
    nothing = {"kind": "demand", "flow": "households", "percent": 0}
    found = summary(
        base, [closure, nothing], years=[2021, 2022], responses={"first_year": 0, "adjustment": 0}
    )
    assert found["closure_cost"] == pytest.approx(summary(base, closure)["closure_cost"])


def test_a_closed_road_sends_its_lorries_over_the_hill(base, arriving):
    answer = ask(base, {"kind": "transport", "modes": "road", "links": "valley", "closed": True})
    lorries = 1.3 * arriving.sum() / LOAD
    change = answer.table("link_loads").groupby("link")["change"].sum()
    assert change.to_dict() == pytest.approx({"valley": -lorries, "up": lorries, "down": lorries})
    assert answer.table("summary").set_index("measure")["change"]["lorry_km"] == pytest.approx(
        20 * lorries
    )


@pytest.mark.parametrize("long_run", [None, {}])
@pytest.mark.parametrize("mode", ["road", "rail"])
def test_the_logsum_and_the_rule_of_a_half_agree_on_a_small_change(tmp_path, mode, long_run):
    shock = {"kind": "transport", "modes": mode, "time_percent": -3, "cost_percent": -2}
    found = summary(closed(random_economy(tmp_path, 2)), shock, long_run=long_run, appraisal={})
    assert found["user_savings"] > 0
    assert found["user_savings_by_rule_of_a_half"] == pytest.approx(found["user_savings"], rel=0.02)


def test_a_small_charge_costs_no_time_and_growth_in_size_is_no_project(tmp_path):
    base, port = closed(random_economy(tmp_path, 2)), {"kind": "gateway", "gateway": "West"}
    found = values(ask(base, port | {"euro": 2}, appraisal={}))
    assert found["user_cost"] < 0 and abs(found["user_time"]) < 1e-4 * abs(found["user_cost"])
    with pytest.warns(UserWarning, match="saves senders nothing"):
        found = summary(base, port | {"percent": 50}, appraisal={})
    assert found["user_savings"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("life", "built_in", "left"),
    [(10, [0, 10, 20], 0), (12, [0, 12, 24], 0.5), (12.5, [0, 12, 25], 0.6), (30, [0], 0)],
)
def test_an_asset_that_wears_out_is_built_again(base, life, built_in, left):
    """Each time in the two years before it opens; the study's year is the first of those."""
    project = {"investment": 100, "building_years": 2, "years": 30, "life": life}
    found = values(ask(base, TUNNEL, appraisal=project))
    spent = sum(50 / 1.03**year + 50 / 1.03 ** (year + 1) for year in built_in)
    assert_allclose(found[["investment", "residual_value"]], [-spent, 100 * left / 1.03**31])


@pytest.mark.parametrize("key", ["discount_percent", "growth_percent"])
def test_a_rate_written_as_a_fraction_is_questioned(base, key):
    with pytest.raises(filiera.InputError, match=rf"`{key}: 0.035`.* Is 3.5 % meant\?"):
        ask(base, TUNNEL, appraisal={key: 0.035})
    for given in ({key: 0.035, "small_rate": True}, {key: 0.5}, {key: 0}):
        found = values(ask(base, TUNNEL, appraisal={"discount_percent": 0, "years": 2} | given))
        factor = 1 + given[key] / 100
        years = factor**3 + factor**4 if key == "growth_percent" else factor**-3 + factor**-4
        tolls = summary(base, TUNNEL)["tolls"] / 1e6
        assert found["tolls"] == pytest.approx(tolls * years)


GROWTH = {"kind": "growth", "of": "gdp", "percent_a_year": 2, "until": 2040}
PLANT = {"kind": "plant", "zone": "A", "industry": "STONE", "percent": 10}
DEMAND = {"kind": "demand", "flow": "households", "percent": 10}
FLOOD = {"kind": "disruption", "zone": "A", "percent": 50, "weeks": 4}


@pytest.mark.parametrize("rate", [0.005, 0.02, -0.099])
def test_slow_growth_is_answered_with_a_warning_that_it_looks_like_a_fraction(base, rate):
    slow = GROWTH | {"percent_a_year": rate}
    with pytest.warns(UserWarning, match=f"`percent_a_year: {100 * rate:g}`"):
        added = summary(base, slow)["value_added"]
    assert added == pytest.approx(90 * ((1 + rate / 100) ** 20 - 1))
    assert not ask(base, slow | {"of": "population"}).table("adjustments")["warning"].any()


@pytest.mark.parametrize("long_run", [None, {}])
@pytest.mark.parametrize("other", [GROWTH, PLANT, DEMAND])
def test_other_shocks_apply_with_the_project_and_without_it(base, other, long_run):
    together = values(ask(base, [TUNNEL, other], appraisal=PROJECT, long_run=long_run))
    apart = values(ask(base, TUNNEL, other, appraisal=PROJECT, long_run=long_run))
    assert_allclose(together, apart, atol=1e-9)


@pytest.mark.parametrize("shocks", [[], GROWTH, PLANT, DEMAND, FLOOD, [TUNNEL, FLOOD]])
def test_only_a_transport_project_is_appraised(base, shocks):
    with pytest.raises(filiera.InputError, match="makes none|lasts some weeks"):
        ask(base, shocks, reference=TUNNEL, appraisal={})


def test_an_appraisal_needs_freight_and_a_year_to_come(base, tmp_path):
    with pytest.raises(filiera.InputError, match="opens in 30, before"):
        ask(base, TUNNEL, appraisal={"opening_year": 30})
    with pytest.raises(filiera.InputError, match="An appraisal needs freight"):
        ask(closed(random_economy(tmp_path, 1, freight=None)), [], appraisal={})


def test_a_scenarios_matrices_are_the_base_years_plus_its_change(demo):
    def rail(name):
        with openmatrix.open_file(str(demo.path / f"exports/{name}.omx")) as file:
            return np.array(file["tonnes_rail"]).sum()

    change = demo["scenarios/faster-rail/freight"].query("mode == 'rail' and measure == 'tonnes'")
    assert rail("scenarios/faster-rail") - rail("freight") == pytest.approx(change["change"].sum())


def test_the_users_of_a_link_add_up_to_its_load(demo):
    opened, loads = (
        filiera.open_results(demo.path),
        demo["link_loads"].groupby("link")["lorries"].sum(),
    )
    link = loads.idxmax()
    assert opened.link_users(link)["lorries"].sum() == pytest.approx(loads[link])
    answer = opened.scenario({"kind": "transport", "modes": "road", "links": link, "toll": 15})
    change = answer.table("link_loads").query("link == @link")["change"].sum()
    assert change < 0 and answer.link_users(link)["lorries"].sum() == pytest.approx(
        loads[link] + change
    )


def test_the_brief_ties_a_closures_loss_to_the_spending_on_transport(demo):
    closure = {"kind": "gateway", "gateway": "North-pass", "percent": -100}
    solved = Session(demo.path).solved({"shocks": [closure], "appraisal": {}})
    change = filiera.open_results(demo.path).scenario(closure, appraisal={}).table("summary")
    spent = -change.set_index("measure")["change"]["user_cost_savings"]
    assert f"They spend {number(spent)} million euro more" in " ".join(solved.brief.appraisal.text)
    cost = change.set_index("measure")["change"]["closure_cost"]
    assert f" {number(cost)} million euro a year" in " ".join(solved.brief.headline)


def test_the_cash_flow_follows_the_years_the_growth_and_the_carbon_path(base):
    project = {
        "investment": 12,
        "opening_year": 2030,
        "years": 25,
        "renewals": 2,
        "renewal_years": 10,
        "discount_year": 2025,
        "growth_percent": 1,
        "growth_until_opening_percent": 2,
        "lorry_co2_percent_a_year": -3,
    }
    answer = ask(base, TUNNEL, appraisal=project)
    rows, change = answer.table("cash_flow"), summary(base, TUNNEL)
    flow = rows.pivot(index="year", columns="item", values="value")
    assert list(flow.index) == list(range(2027, 2055))
    assert flow["investment"][lambda spent: spent != 0].to_dict() == {2027: -4, 2028: -4, 2029: -4}
    assert flow["renewals"][lambda spent: spent != 0].to_dict() == {2040: -2, 2050: -2}
    for year, euro_of_2016 in {2030: 250, 2032: 306, 2050: 800, 2054: 800}.items():
        traffic = 1.02**10 * 1.01 ** (year - 2030)
        saved = -change["co2_tonnes"] * traffic * 0.97 ** (year - 2020)
        assert flow["co2"][year] == pytest.approx(saved * euro_of_2016 * SINCE_2016 / 1e6)
        assert flow["tolls"][year] == pytest.approx(change["tolls"] * traffic / 1e6)
    assert_allclose(rows["present_value"], rows["value"] / 1.03 ** (rows["year"] - 2025))
    found = answer.table("summary").set_index("measure")["change"]
    assert found["net_present_value"] == pytest.approx(rows["present_value"].sum())


def test_a_carbon_path_of_ones_own_is_level_beyond_its_ends(base):
    project = {"years": 5, "co2_euro_per_tonne": {2026: 300, 2024: 100}}
    flow = ask(base, TUNNEL, appraisal=project).table("cash_flow").query("item == 'co2'")
    saved = -summary(base, TUNNEL)["co2_tonnes"] / 1e6
    assert_allclose(flow["value"] / saved, [0, 0, 0, 100, 100, 200, 300, 300])


def test_growth_comes_from_a_forecast_and_is_not_counted_twice(base):
    """With an elasticity of a half, tonnes grow by the root of 1.02 a year, to any horizon."""
    by_hand = values(ask(base, TUNNEL, appraisal={"growth_percent": 100 * (1.02**0.5 - 1)}))
    for until in (2022, 2040):
        forecast = GROWTH | {"until": until, "tonnes_elasticity": 0.5}
        assert_allclose(values(ask(base, TUNNEL, forecast, appraisal={})), by_hand, atol=1e-9)


def test_a_closure_has_its_cost_without_an_appraisal(base, arriving):
    """Society gets the duty back, and bears the CO2 at 80 euro of 2016 and 25 euro for 1,000
    tonne-km."""
    closure = {"kind": "transport", "modes": "road", "links": "valley", "closed": True}
    found, tonne_km = summary(base, closure), 20 * arriving.sum()
    lost = -summary(base, closure, appraisal={})["user_savings_by_rule_of_a_half"]
    others = (found["co2_tonnes"] * 80 + tonne_km * 0.025) * SINCE_2016 - 0.15 * found["lorry_km"]
    yearly = np.array([lost, lost + others / 1e6])
    assert lost > found["transport_cost"] / 1e6 > 0 and "net_present_value" not in found
    assert_allclose(found[["closure_cost", "closure_social_cost"]], yearly, rtol=1e-6)
    daily = found[["closure_cost_a_day", "closure_social_cost_a_day"]]
    assert_allclose(daily * base.build.study.freight.working_days, yearly, rtol=1e-6)
    assert "closure_cost" not in summary(base, TUNNEL)
