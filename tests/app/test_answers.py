"""What the app says before an answer, while it works, and afterwards."""

import json
import random
import re
from dataclasses import dataclass, field
from io import BytesIO

import docx
import pandas as pd
import pytest
import yaml
from support import DATA, edit, needs, run
from two_roads import write_study

import filiera
from filiera.app.comparison import Comparison, Request
from filiera.app.downloads import study_yaml
from filiera.app.refusals import Refused
from filiera.app.session import Session
from filiera.app.sketch import numbered_roads, sketch_of
from filiera.core import progress
from filiera.report.brief.parts import as_json
from filiera.report.brief.words import number, signed, size_in_words
from filiera.report.document import document_of
from filiera.scenarios.shocks.registry import KINDS
from filiera_schemas.countries import EU
from filiera_schemas.study.scenarios import Scenario

PLANT = {"kind": "plant", "zone": "M211", "industry": "FOOD", "jobs": -200}
DUTY = {"kind": "tariff", "percent": 15, "partners": "Ultramar"}
CARBON = {"kind": "carbon", "euro_per_tonne": 50, "zones": "R2"}
CHARGE = {"kind": "transport", "modes": "road", "euro_per_km": 0.1}
ON_A_ROAD = CHARGE | {"links": "M111-M112"}
FLOOD = {"kind": "disruption", "zone": "M211", "percent": 50, "weeks": 3}
SPENDING = {"kind": "demand", "flow": "investment", "zones": "R4", "amount": 200}
GROWTH = {"kind": "growth", "of": "population", "zones": "R1", "percent_a_year": 1, "until": 2030}
PRICE = {"kind": "price", "products": "POWER", "percent": 20}
PORT = {"kind": "gateway", "gateway": "East-port", "hours": -2}
LINK = {"kind": "link", "between": ["M111", "M324"], "km": 650}
SERVICE = {"kind": "service", "between": ["M111", "M411"]}
TERMINAL = {"kind": "terminal", "zone": "M211", "hours_saved": 3}
PROGRAMME = {"years": [2026, 2029], "shocks": [SPENDING | {"to_year": 2027}]}
MIXED = [
    {"shocks": [PLANT | {"jobs": 300, "construction": {"BUILD": 40}}], "price_year": 2026},
    {"shocks": [DUTY], "long_run": {"export_elasticity": 4}},
    {"shocks": [DUTY | {"flow": "imports"}], "years": [2026, 2028], "budget": "government"},
    {"shocks": [CARBON], "budget": "households", "responses": {"abatement_percent": 2}},
    {"shocks": [CHARGE], "prices": "fixed"},
    {"shocks": [CHARGE | {"through": "R2"}], "prices": "fixed", "long_run": {}},
    {"shocks": [FLOOD]},
    {"shocks": [PRICE, GROWTH], "responses": {"unemployment_percent": 12}},
    {"shocks": [LINK, TERMINAL], "appraisal": {"investment": 900}, "price_year": 2025},
    {"shocks": [PORT, SERVICE], "reference": "faster-rail"},
    {"shocks": [SPENDING], "level": "region"},
    PROGRAMME | {"budget": "households"},
]


@pytest.fixture(scope="module")
def session(demo):
    return Session(demo.path)


def total(table, rows, column="value"):
    return table.query(rows)[column].sum()


def test_every_kind_is_said_with_the_size_of_what_it_changes(session, demo):
    towns, accounts = demo["industries/municipality"], demo["accounts/region"]
    goods = demo["products"]["product"][demo.product_list.goods].tolist()
    exports = total(
        demo["foreign_trade"],
        f"direction == 'export' and partner == 'Ultramar' and product in {goods}",
    )
    power = total(accounts, "product == 'POWER' and flow not in ('output', 'exports')")
    emitted = "zone == 'R2' and measure == 'industry_co2_tonnes' and basis == 'production'"
    loaded = "zone == 'M211' and movement in ('outbound', 'inbound', 'export', 'import')"
    people = demo.zones.at("region").set_index("zone")["population"]["R1"]
    sizes = [
        (PLANT, total(towns, "zone == 'M211' and industry == 'FOOD'", "employment"), "jobs"),
        (FLOOD, total(towns, "zone == 'M211'", "employment"), "jobs"),
        (SPENDING, 1e6 * total(accounts, "zone == 'R4' and flow == 'investment'"), "euro"),
        (GROWTH, people, "people"),
        (DUTY, 1e6 * exports, "euro"),
        (PRICE, 1e6 * power, "euro"),
        (CARBON, total(demo["footprints/region"], emitted), "tonnes"),
        (CHARGE, total(demo["freight"], "mode == 'road'", "tonnes"), "tonnes"),
        (PORT, total(demo["freight_gateways"], "gateway == 'East-port'", "tonnes"), "tonnes"),
        (TERMINAL, total(demo["freight_totals/municipality"], loaded, "tonnes"), "tonnes"),
        (LINK, 594, "km"),  # by the haversine formula
        (SERVICE, 851, "km"),
    ]
    assert len({shock["kind"] for shock, *_ in sizes}) == len(KINDS)
    for shock, size, unit in sizes:
        (sentence,) = session.understood({"shocks": [shock]})
        assert f" {size_in_words(size)} {unit}" in sentence


def test_a_closed_road_is_said_with_its_length_and_its_lorries(session, demo):
    loads = demo["link_loads"]
    road = loads[loads["name"] == loads.sort_values("lorries")["name"].iloc[-1]]
    shock = {"kind": "transport", "modes": "road", "links": road["link"].tolist(), "closed": True}
    (sentence,) = session.understood({"shocks": [shock]})
    daily = road["lorries"].sum() / session.study.freight.working_days
    assert f"{road['km'].mean():.0f} km" in sentence and f"{number(daily)} lorries" in sentence


def test_positions_and_railways_are_said_as_a_planner_would(session):
    link = LINK | {"between": ["43.49N 35.45W", "M324"]}  # Aldmere is at 43.485N 35.455W
    new, railway = session.understood({"shocks": [link, ON_A_ROAD | {"modes": "rail"}]})
    assert "joins a point near Aldmere and Yarrow" in new
    assert "on the railway Aldmere – Brackwater" in railway


def test_a_change_that_is_spread_beyond_its_town_says_so(session):
    def says_so(shock):
        brief = session.solved({"shocks": [shock], "level": "province"}).brief
        return "names Ironvale is spread" in as_json(brief)

    assert says_so(SPENDING | {"zones": "M211"}) and not says_so(PLANT)


def test_the_answer_assumes_what_was_understood_in_its_own_years_money(session, demo):
    asked = {"shocks": [SPENDING, DUTY], "price_year": 2026}
    sentences, solved = session.understood(asked), session.solved(asked)
    assert solved.brief.assumed[:2] == sentences
    invested = total(demo["accounts/region"], "zone == 'R4' and flow == 'investment'")
    assert size_in_words(1e6 * invested * solved.summary["deflator"][0]) in sentences[0]


@pytest.mark.parametrize(
    ("asked", "field", "reason"),
    [
        ({"shocks": [PLANT | {"jobs": -9e6}]}, "shocks.0.jobs", "gives it only"),
        ({"shocks": [PLANT, DUTY | {"partners": "Oz"}]}, "shocks.1.partners", "no partner Oz"),
        ({"shocks": [GROWTH, PRICE | {"products": "Air"}]}, "shocks.1.products", "Air"),
        ({"shocks": [CARBON], "prices": "fixed"}, "prices", "holds them fixed"),
        ({"shocks": [DUTY | {"from_year": 2027}]}, "years", "year by year"),
        (PROGRAMME | {"shocks": [DUTY | {"from_year": 2040}]}, "shocks.0.from_year", "outside"),
        ({"shocks": [DUTY | {"from_year": 2028, "to_year": 2027}]}, "shocks.0.to_year", "before"),
        ({"shocks": [CHARGE], "years": [2026, 2030], "appraisal": {}}, "years", "of its own"),
        ({"shocks": [CARBON], "appraisal": {}}, "appraisal", "makes none"),
        ({"shocks": [CHARGE | {"road": "A99"}]}, "shocks.0.road", "no road A99"),
        ({"shocks": [CHARGE | {"closed": True}]}, "shocks.0.road", "which road"),
        ({"shocks": [CHARGE | {"between": [["R1", "Oz"], []]}]}, "shocks.0.between", "Oz"),
        ({"shocks": [ON_A_ROAD | {"capacity_percent": 5}]}, "shocks.0.capacity_percent", "Close"),
        ({"shocks": [CHARGE | {"modes": []}]}, "shocks.0.modes", "at least 1"),
        ({"shocks": [PLANT], "level": "parish"}, "level", "no level"),
        ({"shocks": [LINK | {"between": ["0N 0E", "M111"]}]}, "shocks.0.between", "at sea"),
        ({"shocks": [LINK | {"km": 50}]}, "shocks.0.km", "straight line"),
    ],
)
def test_a_refusal_comes_before_the_answer_with_its_field_and_no_keys(
    session, asked, field, reason
):
    with pytest.raises(Refused) as refusal:
        session.understood(asked)
    (problem,) = refusal.value.problems
    assert problem.fields[0] == field and reason in problem.message
    assert not re.search("[`_]|shock", problem.message)


def test_changes_of_different_years_are_not_refused_together(session):
    closure = {"kind": "plant", "zone": "M211", "industry": "FOOD", "percent": -60}
    shocks = [closure | {"to_year": 2026}, closure | {"from_year": 2027}]
    assert len(session.understood({"years": [2026, 2027], "shocks": shocks})) == 2
    with pytest.raises(Refused):
        session.understood({"years": [2026, 2027], "shocks": [closure, shocks[1]]})


@dataclass
class Recording(progress.Watch):
    """Keeps every step, and leaves at the one that it is told to."""

    leave_at: str = ""
    seen: list = field(default_factory=list)

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        if name == "steps" and value:
            self.seen.append(value)
            self.abandoned |= self.leave_at in value


def test_a_question_reports_its_steps_and_one_that_is_left_spoils_nothing(session, demo):
    asked = {"shocks": [CHARGE], "years": [2026, 2028]}
    watch = Recording(leave_at="Year 2027, 2 of 3")
    with pytest.raises(progress.Abandoned), progress.watched_by(watch):
        session.solved(asked)
    assert any(s[0] == "Year 2026, 1 of 3" and s[-1] == "Finding new routes" for s in watch.seen)
    assert not any("2028" in steps[0] for steps in watch.seen)
    assert session.solved(asked).brief == Session(demo.path).solved(asked).brief


@pytest.mark.parametrize(
    "keys",
    [{}, {"years": (2026, 2028), "price_year": 2026, "reference": CARBON}, {"long_run": {}}],
)
def test_the_range_is_the_answer_at_other_elasticities(demo, keys):
    """Only `long_run` sets them, and with years it does not change what is asked for."""
    results, shocks = filiera.open_results(demo.path), [DUTY, CHARGE]
    found = results.scenario(shocks, **keys).elasticity_range().set_index(["year", "measure"])
    for column, factor in (("at_half", 0.5), ("change", 1), ("at_double", 2)):
        usual = {"trade_elasticity": 5, "import_elasticity": 2.5, "export_elasticity": 2.5}
        other = {"long_run": {key: factor * value for key, value in usual.items()}}
        yearly = results.scenario(shocks, **(keys or {"years": (2020, 2020)}) | other).table(
            "yearly"
        )
        expected = yearly.groupby(["year", "measure"])["change"].sum()[found.index]
        assert found[column].tolist() == pytest.approx(expected.tolist(), rel=1e-5)


def test_the_range_is_in_the_headline_and_the_document(session, demo):
    results = filiera.open_results(demo.path)
    for asked in ({"shocks": [DUTY]}, PROGRAMME):
        sums = results.scenario(**asked).elasticity_range().groupby("measure").sum()
        low, high = sorted(sums.loc["jobs", ["at_half", "at_double"]])
        solved, brief = session.solved(asked), session.brief_with_range(asked)
        (line,) = set(brief.headline) - set(solved.brief.headline)
        assert f"between {signed(low)} and {signed(high)} job" in line
    document = docx.Document(BytesIO(document_of(brief, solved.tables)))
    assert line in [paragraph.text.replace("−", "-") for paragraph in document.paragraphs]
    held = session.brief_with_range({"shocks": [PLANT], "prices": "fixed"})
    assert any("do not rest on" in line for line in held.headline)


def compared(session, *scenarios):
    weights = {"value_added": 2, "co2_tonnes": 3}
    return Comparison.of(session, Request(scenarios=list(scenarios), weights=weights))


def test_what_comes_once_or_has_faded_is_not_ranked_with_what_lasts(session):
    for odd, reason in (({"shocks": [FLOOD]}, "come once"), (PROGRAMME, "has faded")):
        both = compared(session, odd, {"shocks": [PLANT]})
        (obstacle,) = both.obstacles()
        assert reason in obstacle and both.ranking() is None
    floods = compared(session, {"shocks": [FLOOD]}, {"shocks": [FLOOD | {"weeks": 1}]})
    assert not floods.obstacles() and not floods.ranking().unlike
    assert floods.table().columns[0].unit == "million euro in all"
    assert "less is carried" in " ".join(floods.ranking().why)


def test_scenarios_that_begin_alike_get_titles_that_differ(session):
    duty = {"shocks": [DUTY]}
    several = compared(session, duty, duty | {"long_run": {}}, duty | {"prices": "fixed"})
    first, long_run, fixed = several.titles.values()
    assert len({first, long_run, fixed}) == 3 and "long run" in long_run and "held" in fixed
    assert "cannot be compared" in several.ranking().unlike[0]


def assert_order_is_no_matter(path, questions):
    def answered(session, asked):
        solved = session.solved(asked)
        ledger = solved.tables[f"work/adjustments/run_scenario-{solved.name}"]
        return (
            solved.summary,
            as_json(solved.brief),
            sorted(ledger["adjustment"][ledger["warning"]]),
        )

    used = Session(path)
    used.rehearse()
    for asked in random.Random(1).sample(questions, len(questions)):
        (summary, *words), (fresh, *fresh_words) = (
            answered(s, asked) for s in (used, Session(path))
        )
        pd.testing.assert_frame_equal(summary, fresh, check_exact=True)
        assert words == fresh_words
        used.brief_with_range(asked)


@pytest.mark.full
def test_an_answer_does_not_depend_on_what_was_asked_before(demo):
    assert_order_is_no_matter(demo.path, MIXED)


A10 = {"kind": "transport", "modes": "road", "road": "A10", "between": ["Genova", "Arenzano"]}
IN_ITALY = [
    {"shocks": [A10 | {"closed": True}]},
    {"shocks": [A10 | {"toll": 20}], "long_run": {}},
    {"shocks": [{"kind": "link", "between": ["Norcia", "Amatrice"], "km": 30}], "appraisal": {}},
    {"shocks": [{"kind": "plant", "zone": "073027", "industry": "C24", "jobs": -3000}]},
    {"shocks": [DUTY | {"partners": "EU"}], "years": [2026, 2027], "price_year": 2026},
    {"shocks": [CARBON | {"zones": "Puglia"}], "budget": "households"},
    {"shocks": [CHARGE], "prices": "fixed"},
]


@needs(DATA)
@pytest.mark.full
def test_nor_does_it_in_italy_where_a_saved_road_keeps_its_number(results):
    path = results("italy-2022").path
    assert_order_is_no_matter(path, IN_ITALY)
    for asked in IN_ITALY:
        scenario = Scenario.model_validate(asked)
        saved = yaml.safe_load(study_yaml({"scenarios": {"it": scenario}}))["scenarios"]["it"]
        assert Scenario.model_validate(saved) == scenario


@pytest.mark.full
def test_saved_scenarios_of_every_kind_give_the_same_in_a_run(session, workspace):
    solved = [session.solved(asked | {"title": f"No {i}"}) for i, asked in enumerate(MIXED)]
    text = study_yaml({"scenarios": {one.name: one.scenario for one in solved}}).decode()
    edit(workspace / "study.yaml", "\nscenarios:\n", f"\n{text}")
    run(workspace, "--cores", "2")
    for one in solved:
        stored = (workspace / f"results/demo/work/briefs/{one.name}.json").read_bytes()
        assert json.loads(stored) == json.loads(as_json(one.brief)), one.name


@pytest.mark.full
def test_a_saved_road_by_its_number_gives_the_same_in_a_run(tmp_path):
    links = "link,origin,destination,km,road\nv,a,b,100,A1\nup,a,hill,60,B2\ndown,hill,b,60,B2"
    study = write_study(tmp_path, links=links)
    run(tmp_path, "--cores", "2")
    path, road = tmp_path / "results/two-routes", {"kind": "transport", "modes": "road"}
    session = Session(path)
    shocks = (
        road | {"road": "a 01", "closed": True},
        road | {"road": "A1", "between": ["45N 10.01E", "B"], "toll": 10},
    )
    solved = [session.solved({"shocks": [shock]}) for shock in shocks]
    assert solved[0].brief.title == "The A1 closes"
    assert "its ends are near A and near B" in solved[1].brief.assumed[0]
    saved = study_yaml({"scenarios": {one.name: one.scenario for one in solved}})
    study.write_bytes(study.read_bytes() + saved)
    run(tmp_path, "--cores", "2")
    for one in solved:
        assert one.summary.set_index("measure")["change"].any()
        stored = (path / f"work/briefs/{one.name}.json").read_bytes()
        assert json.loads(stored) == json.loads(as_json(one.brief)), one.name


@needs(DATA)
@pytest.mark.full
def test_italy_knows_a_partner_by_either_code_and_a_road_on_both_sides_of_a_strait(results):
    folder = results("italy-2022")
    session = Session(folder.path)
    by_eurostat, by_iso = (
        session.understood({"shocks": [DUTY | {"partners": code}]}) for code in ("UK", "GBR")
    )
    assert by_eurostat == by_iso
    with pytest.raises(filiera.InputError, match="Did you mean USA"):
        filiera.open_results(folder.path).scenario(DUTY | {"partners": "US"})
    shock = A10 | {"road": "E45", "between": ["Bolzano", "Catania"], "toll": 5}
    (sentence,) = session.understood({"shocks": [shock]})
    km = int(re.search(r"for ([\d,]+) km", sentence)[1].replace(",", ""))
    assert km > 1040  # the straight line


@needs(DATA)
@pytest.mark.full
def test_the_eu_stands_for_its_members_and_a_country_for_its_part_of_a_road(results):
    folder = results("europe-2022")
    session, duty = Session(folder.path), DUTY | {"partners": "USA"}
    (sentence,) = session.understood({"shocks": [duty | {"zones": "EU"}]})
    goods = folder["products"]["product"][folder.product_list.goods].tolist()
    rows = f"direction == 'export' and partner == 'USA' and zone in {EU} and product in {goods}"
    assert "the EU" in sentence
    assert size_in_words(1e6 * total(folder["foreign_trade"], rows)) in sentence
    roads = {one["road"]: one["parts"] for one in numbered_roads(session.view)}
    assert not {"CY", "BG"} & {part["country"] for part in roads["E90"]}  # it runs through Turkey
    asked = ("E30", "PL"), ("E45", "IT"), ("E70", "RO"), ("E25", "FR")
    parts = [
        (road, part) for road, code in asked for part in roads[road] if part["country"] == code
    ]
    assert len(parts) == 5  # the E25 leaves France for Switzerland, and comes back
    for road, part in parts:
        ends = [f"{lat}N {lon}E" for lon, lat in part["ends"]]
        km = sketch_of(session, CHARGE | {"road": road, "between": ends})["km"]
        assert km == pytest.approx(part["km"], rel=0.1)
    with pytest.raises(Refused, match="27 countries") as refusal:
        session.understood({"shocks": [PLANT | {"zone": "EU", "industry": "C29"}]})
    assert refusal.value.problems[0].fields[0] == "shocks.0.zone"


@needs(DATA)
@pytest.mark.full
def test_a_part_of_a_product_is_warned_of(results):
    italy = filiera.open_results(results("italy-2022").path)
    for shock in (
        PLANT | {"zone": "073", "industry": "C24.1"},
        SPENDING | {"zones": "073", "products": "C24.1"},
        FLOOD | {"zone": "073", "industry": "C24.1"},
    ):
        with pytest.warns(UserWarning, match='C24.1 falls on all of "Basic metals"'):
            italy.scenario(shock, prices="fixed")
