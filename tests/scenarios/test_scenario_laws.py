"""Laws of the shocks to the economy, in one country and in several, at every kind of level."""

import pytest
from countries.test_countries_together import write_inputs
from economies import CLOSURES, closed, plan, random_economy
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import edit

from filiera.economy.identities import identities
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study
from filiera.scenarios.comparison import compare
from scenarios.test_shock_limits import demo_with_visitors

FLOWS = ["households", "government", "investment", "exports", "visitors"]
FORECASTS = ["gdp", "employment", "population", "population_abroad"]
MEASURES = ["output", "value_added", "jobs", "pay"]
few = settings(max_examples=4)
pytestmark = pytest.mark.parametrize(
    "case",
    [
        ("demo", "province"),
        ("random", "town"),
        ("random", "region"),
        ("several", "region"),
        ("several", "town"),  # kept as factors
    ],
    ids="-".join,
)


@pytest.fixture(scope="module")
def builds(tmp_path_factory):
    """The demo is given visitors, and the random economy runs down stocks."""
    several = write_inputs(tmp_path_factory.mktemp("several")) / "study.yaml"
    edit(several, "closure: {", "closure: {level: town, ")  # which has the towns trade
    built = {
        "demo": demo_with_visitors(),
        "random": random_economy(tmp_path_factory.mktemp("random"), 2),
        "several": build_in_memory(load_study(several)),
    }
    studies = {name: [closed(build, **keys) for keys in CLOSURES] for name, build in built.items()}
    return lambda name: studies[name]  # since a failing test prints its arguments


class Case:
    """A study at one level, under a closure that is drawn, with ways to draw its shocks."""

    def __init__(self, builds, case, data):
        name, self.level = case
        self.draw = data.draw
        self.base = builds(name)[self.draw(st.integers(0, len(CLOSURES) - 1))]
        self.build, self.zones = self.base.build, self.base.build.zones
        self.precision = 1e-10 if self.level in self.build.tables.listed_levels else 1e-6
        self.usual = self.state([])
        self.rounding = self.precision * self.usual.base_output

    def one_of(self, options):
        return self.draw(st.sampled_from(list(options)))

    def place(self, levels=None):
        return self.one_of(self.zones.codes(self.one_of(levels or self.zones.levels)))

    def shock(self, place, kinds=("demand", "plant", "disruption", "growth")):
        """A function from a size in per cent, and maybe another place, to a shock."""
        kind = self.one_of(kinds)
        if kind == "demand":
            products = self.one_of([[], *self.build.products])
            keys = {"flow": self.one_of(FLOWS), "products": products}
            keys |= {"prices": self.one_of(["basic", "purchasers"])}
            return lambda size, at=place: {"kind": kind, "zones": at, "percent": size} | keys
        if kind == "growth":
            keys = {"of": self.one_of(FORECASTS), "until": 2030}
            return lambda size, at=place: (
                {"kind": kind, "zones": at, "percent_a_year": size / 20} | keys
            )
        made = self.industries(place).query("output > 0")["industry"]
        keys = {"industry": self.one_of(["all", *made])}
        if kind == "plant":
            keys |= {"from_rivals": self.one_of([None, 0.5])}
            return lambda size, at=place: {"kind": kind, "zone": at, "percent": size} | keys
        keys |= {"weeks": self.one_of([0.5, 3, 52])}
        return lambda size, at=place: {"kind": kind, "zone": at, "percent": abs(size)} | keys

    def growth(self):
        rate = self.one_of([None, 2, -2])
        shock = {"kind": "growth", "of": "gdp", "percent_a_year": rate, "until": 2030}
        return [shock] if rate else []

    def industries(self, place):
        table = self.build.tables[f"industries/{self.zones.level_of(place)}"]
        return table[table["zone"] == place]

    def state(self, shocks):
        """Its identities must hold."""
        state = self.base.under(plan(shocks).scenario.shocks, None, self.level).state
        misses = dict(identities(state))
        assert max(misses.values()) < 10 * self.precision, misses
        return state

    def assert_same(self, ours, theirs, within=0):
        for measure in MEASURES:
            scale = self.usual.measures[measure].sum() / self.usual.base_output
            assert_allclose(
                ours.measures[measure],
                theirs.measures[measure],
                rtol=0,
                atol=scale * (self.rounding + within * self.usual.base_output),
                err_msg=measure,
            )

    def assert_nothing_below_zero(self, state):
        figures = {name: state.measures[name] for name in ("output", "jobs", "pay")}
        figures |= {name: getattr(state, name) for name in ("products", "home_exports", "imports")}
        for name, values in figures.items():
            assert values.min() >= -self.rounding, name


@few
@given(data=st.data(), size=st.sampled_from([1, 30, 100]))
def test_a_shock_and_its_undoing_change_nothing(builds, case, data, size):
    study = Case(builds, case, data)
    shock = study.shock(study.place(), ["demand", "plant", "growth"])
    growth = study.growth() if shock(1)["kind"] != "growth" else []
    study.assert_same(study.state([*growth, shock(size), shock(-size)]), study.state(growth))


@few
@given(data=st.data(), share=st.sampled_from([0.3, 1]), own_figures=st.booleans())
def test_a_plant_replaced_by_its_twin_changes_nothing(builds, case, data, share, own_figures):
    study = Case(builds, case, data)
    place = study.place()
    there = study.one_of(study.industries(place).query("output > 0").itertuples())
    output = share * there.output
    plant = {"kind": "plant", "zone": place, "industry": there.industry}
    plant |= {"from_rivals": study.one_of([None, 1])}
    if own_figures:
        inputs = {study.build.products[0]: 0.3 * output}
        plant |= {"inputs": inputs, "pay": 0.2 * output, "export_share": 0.4}
    closing = study.one_of([{"percent": -100 * share}, {"jobs": -share * there.employment}])
    others = [study.shock(study.place(), ["demand", "disruption"])(-20)]
    study.assert_same(
        study.state([plant | closing, plant | {"output": output}, *others]), study.state(others)
    )


@few
@given(data=st.data())
def test_results_are_continuous_at_nothing_and_at_all(builds, case, data):
    study = Case(builds, case, data)
    shock = study.shock(study.place())
    growth = study.growth() if shock(1)["kind"] != "growth" else []
    for size in (1e-4, -1e-4):
        study.assert_same(study.state([*growth, shock(size)]), study.state(growth), within=1e-5)
    study.assert_same(study.state([shock(-99.99999)]), study.state([shock(-100)]), within=1e-5)


@few
@given(data=st.data(), size=st.sampled_from([-1, -60, -100]))
def test_any_fall_in_final_demand_is_answered(builds, case, data, size):
    study = Case(builds, case, data)
    where = study.one_of([[], study.place()])
    flows = study.one_of([FLOWS, *([flow] for flow in FLOWS)])
    falls = [{"kind": "demand", "flow": flow, "zones": where, "percent": size} for flow in flows]
    study.assert_nothing_below_zero(study.state([*study.growth(), *falls]))


@few
@given(data=st.data())
def test_nothing_loses_more_than_it_has(builds, case, data):
    study = Case(builds, case, data)
    kinds = "demand", "plant", "disruption", "growth"
    state = study.state([study.shock(study.place(), [kind])(-100) for kind in kinds])
    study.assert_nothing_below_zero(state)


@few
@given(data=st.data(), size=st.sampled_from([40, 100]))
def test_a_site_loses_its_capacity_and_nobody_more_than_its_weeks(builds, case, data, size):
    study = Case(builds, case, data)
    place = study.place()
    shock = study.shock(place, ["disruption"])(size)
    share = shock["weeks"] / 52
    comparison = compare(study.base, plan(shock, level=study.level))
    there = study.industries(place)
    there = there[(there["industry"] == shock["industry"]) | (shock["industry"] == "all")]
    for measure, column in (("output", "output"), ("jobs", "employment")):
        lost = -comparison.operation[measure]
        assert lost[0].sum() == pytest.approx(size / 100 * share * there[column].sum(), rel=1e-4)
        most = share * study.usual.measures[measure]
        assert (lost.sum(0) <= most + 1e-6 * most.max()).all()


@few
@given(data=st.data(), size=st.sampled_from([-100, -30, 10]))
def test_a_shock_on_every_child_equals_that_on_the_zone(builds, case, data, size):
    study = Case(builds, case, data)
    place, growth = study.place(study.zones.levels[:-1]), study.growth()
    shock, table = study.shock(place), study.zones.table
    children = [shock(size, child) for child in table["zone"][table["parent"] == place]]
    study.assert_same(study.state([*growth, *children]), study.state([*growth, shock(size)]))
