"""Cost-benefit analysis, on two zones joined by two roads."""

import numpy as np
import openmatrix
import pytest
import yaml
from economies import ask, closed, random_economy, summary
from numpy.testing import assert_allclose

import filiera
from filiera.app.session import Session
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study
from filiera.report.brief.words import number

FILES = {
    "zones": "zone,population,lon,lat\nA,1000,10,45\nB,1000,11,45",
    "products": "product,kind\nSTONE,primary",
    "use": "product,user,value\nSTONE,STONE,10\nSTONE,households,90",
    "jobs": "zone,industry,value\nA,STONE,700\nB,STONE,100",
    "weights": "product,euro_per_tonne\nSTONE,100",
    "nodes": "node,lon,lat\na,10,45\nb,11,45\nhill,10.5,45.3",
    "links": "link,origin,destination,km\nvalley,a,b,100\nup,a,hill,60\ndown,hill,b,60",
}
PROJECT = {
    "investment": 10,
    "building_years": 2,
    "years": 3,
    "life": 12,
    "upkeep": 0.1,
    "discount_percent": 10,
    "growth_percent": 5,
}
TUNNEL = {"kind": "link", "between": ["A", "B"], "km": 80, "toll": 5}
LOAD = 13.6


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    """Trains are priced out, so that every tonne between the zones drives the valley's 100 km."""
    folder = tmp_path_factory.mktemp("two-routes")
    for name, text in FILES.items():
        (folder / f"{name}.csv").write_text(text)
    freight = {
        "commodities": "weights.csv",
        "mode_choice": "comi-tardioli",
        "tariffs": {mode: {"fixed_euro": 100_000} for mode in ("rail", "combined")},
        "network": {"nodes": "nodes.csv", "links": "links.csv", "two_way": True},
    }
    study = {
        "name": "two-routes",
        "synthetic": True,
        "zones": {"levels": "region", "table": "zones.csv"},
        "national": {
            "year": 2020,
            "unit": "million euro",
            "products": "products.csv",
            "use": "use.csv",
        },
        "employment": {"sources": "jobs.csv"},
        "freight": freight,
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    return closed(build_in_memory(load_study(folder / "study.yaml")))


@pytest.fixture(scope="module")
def arriving(base):
    """Tonnes from the other zone."""
    between = base.build.tables["freight"].query("origin != destination")
    return between.groupby("destination")["tonnes"].sum()


def values(answer):
    return answer.table("appraisal").set_index("item")["present_value"]


def test_every_item_by_hand(base, arriving):
    """The tunnel saves each load 20 km at 1.2 euro and 55 km an hour, and costs it 5 euro. Comi
    and Tardioli's hour is worth 0.1219 / 0.0013 euro. It is built in 2020 and 2021."""
    tonnes = arriving.sum()
    loads = tonnes / LOAD
    a_year = {
        "user_time": loads * 20 / 55 * 0.1219 / 0.0013,
        "user_cost": loads * (20 * 1.2 - 5),
        "user_choice": 0,
        "tolls": loads * 5,
        "taxes": -loads * 1.3 * 20 * 0.15,
        "co2": tonnes * 20 * 100e-6 * 100,
        "air_pollution": tonnes * 20 * 0.008,
        "accidents": tonnes * 20 * 0.012,
        "noise": tonnes * 20 * 0.005,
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
    paid = arriving.sum() / LOAD * 10 / 1e6
    assert_allclose(found[["user_cost", "tolls"]], [-paid, paid], rtol=1e-9)
    assert_allclose([found.sum(), *found.drop(["user_cost", "tolls"])], 0, atol=1e-9)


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
        years = 1 + factor if key == "growth_percent" else factor**-3 + factor**-4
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
    change = filiera.open_results(demo.path).scenario(closure).table("summary")
    spent = change.set_index("measure")["change"]["transport_cost"] / 1e6
    assert f"They spend {number(spent)} more to move" in " ".join(solved.brief.appraisal.text)
