"""Laws that every shock to transport obeys, in one country and in several."""

import numpy as np
import pytest
from countries.test_countries_together import STUDY, write_inputs
from economies import closed, plan, random_economy
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from filiera.core import ledger
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study
from filiera.scenarios.base_year import BaseYear
from filiera.scenarios.comparison import compare

few = settings(max_examples=4, phases=[Phase.generate])
percents = st.floats(-45, 80)


class Study:
    """A base year with two ports, and the levels and runs in which it can be asked."""

    def __init__(self, base):
        self.base, self.model, self.zones = base, base.transport.model, base.build.zones
        self.links = self.model.supply.networks[0].home.links
        listed = base.build.tables.listed_levels
        self.runs = [{"level": level} for level in listed]
        self.runs += [{"level": level, "long_run": {}} for level in listed]

    def outcome(self, run, shocks, reference=()):
        """Value added by zone, the appraisal's items and freight's totals, all in millions."""
        with ledger.collecting():
            found = compare(self.base, plan(shocks, reference, appraisal={}, **run))
            assert found.identities()["passed"].all()
            then, now = (side.freight.whole_way() for side in (found.before, found.after))
            assert found.after.freight.tonnes.min() >= 0
            return np.r_[
                found.operation["value_added"].sum((0, 2)),
                list(found.cost_benefit.yearly_benefits.values()),
                [(now[measure] - then[measure]) / 1e6 for measure in now],
            ]

    def zone(self, data, levels=slice(None)):
        level = data.draw(st.sampled_from(self.zones.levels[levels]))
        return data.draw(st.sampled_from(self.zones.codes(level)))

    def sized_shock(self, data):
        """A function from a size, which may be negative, to a shock."""
        mode = {"kind": "transport", "modes": data.draw(st.sampled_from(["road", "rail"]))}
        port = {"kind": "gateway", "gateway": "West", "percent": 0}
        places = [
            {},
            {"through": self.zone(data)},
            {"between": [self.zone(data), self.zone(data)]},
            {"links": data.draw(st.sampled_from(self.links["link"].tolist()))},
        ]
        kinds = [(mode | p, key, 1) for p in places for key in ("time_percent", "cost_percent")]
        kinds += [(port, "percent", 1), (port, "euro", 0.1), (port, "hours", 0.1)]
        shock, key, scale = data.draw(st.sampled_from(kinds))
        return lambda size: shock | {key: size * scale}


@pytest.fixture(scope="module", params=["one country", "several"])
def study(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("laws")
    if request.param == "one country":
        return Study(closed(random_economy(folder, 2)))
    ports = "{between: road.csv, gateways: {West: {zone: A11}, East: {zone: B32}}}"
    (write_inputs(folder) / "study.yaml").write_text(STUDY.replace("{between: road.csv}", ports))
    return Study(BaseYear(build_in_memory(load_study(folder / "study.yaml"))))


def run_of(study, data):
    return data.draw(st.sampled_from(study.runs))


def assert_same(found, expected, tolerance=1e-6):
    assert_allclose(found, expected, rtol=tolerance, atol=tolerance)


@few
@given(data=st.data(), size=st.floats(-45, 45))
def test_a_shock_and_its_undoing_change_nothing(study, data, size):
    run, shock = run_of(study, data), study.sized_shock(data)
    assert_same(study.outcome(run, [shock(size), shock(-size)]), 0)
    assert_same(study.outcome(run, shock(-size), shock(size)), -study.outcome(run, shock(size)))


@few
@given(data=st.data(), grown=percents, hours=st.floats(0, 20))
def test_a_port_replaced_by_its_twin_changes_nothing(study, data, grown, hours):
    port = {"kind": "gateway", "gateway": "West"}
    twin = {"gateway": "Twin", "zone": study.model.gateways["West"].zone, "size": 1 + grown / 100}
    shocks = [port | {"percent": -100}, port | twin | {"hours": hours}]
    reference = port | {"percent": grown, "hours": hours}
    assert_same(study.outcome(run_of(study, data), shocks, reference), 0)


@few
@given(data=st.data())
def test_a_road_replaced_by_its_twin_changes_nothing(study, data):
    links = study.links[study.links[["origin", "destination"]].isin(study.model.zones).all(axis=1)]
    road = links.iloc[data.draw(st.integers(0, len(links) - 1))]
    ends, modes = [road["origin"], road["destination"]], ["road", "rail", "combined"]
    closure = {"kind": "transport", "modes": modes, "closed": True}
    shocks = [
        closure | {"links": ["-".join(ends), "-".join(ends[::-1])]},
        {"kind": "link", "modes": modes, "between": ends, "km": road["km"]},
    ]
    assert_same(study.outcome(run_of(study, data), shocks), 0)


@few
@given(data=st.data(), shuttle=st.booleans())
def test_a_second_service_like_the_first_changes_nothing(study, data, shuttle):
    ends = [gateway.zone for gateway in study.model.gateways.values()]
    service = {"kind": "service", "between": ends, "shuttle": shuttle}
    assert_same(study.outcome(run_of(study, data), service, service), 0)


@few
@given(data=st.data())
def test_a_shock_fades_as_its_size_goes_to_0(study, data):
    zone, tiny = study.zone(data), 1e-9
    coast = data.draw(
        st.sampled_from([port.zone for port in study.model.gateways.values() if not port.border])
    )
    shocks = [
        study.sized_shock(data)(tiny),
        {"kind": "terminal", "zone": zone, "hours_saved": tiny, "euro_saved": tiny},
        {"kind": "gateway", "gateway": "New", "zone": coast, "size": tiny * tiny},
    ]
    assert_same(study.outcome(run_of(study, data), shocks), 0, 1e-5)


@few
@given(data=st.data(), grown=st.floats(0, 300))
def test_a_closure_is_the_same_after_growth_and_is_the_limit_of_a_fall(study, data, grown):
    run, port = run_of(study, data), {"kind": "gateway", "gateway": "West"}
    closure = study.outcome(run, port | {"percent": -100})
    assert np.abs(closure).max() > 0.01
    for fall in (-100, -99.999):
        after_growth = study.outcome(run, [port | {"percent": grown}, port | {"percent": fall}])
        assert_same(after_growth, closure, 1e-4)


@few
@given(data=st.data(), size=percents)
def test_shocks_on_every_child_of_a_zone_equal_the_shock_on_the_zone(study, data, size):
    run, zone, table = run_of(study, data), study.zone(data, slice(-1)), study.zones.table
    children = table["zone"][table["parent"] == zone].tolist()
    level = study.zones.level_of(zone)
    other = data.draw(st.sampled_from([z for z in study.zones.codes(level) if z != zone]))
    roads = {"kind": "transport", "modes": "road", "cost_percent": size}

    def shocks(place):
        terminal = {"kind": "terminal", "zone": place, "hours_saved": 2}
        return [roads | {"through": place}, roads | {"between": [place, other]}, terminal]

    in_parts = [shock for child in children for shock in shocks(child)]
    assert_same(study.outcome(run, in_parts), study.outcome(run, shocks(zone)))


def test_trips_among_the_children_of_a_zone_make_up_those_inside_it(study):
    """The children are smaller than the level of trade in the study of several countries."""
    table = study.zones.table
    zone = table["parent"].iloc[-1]
    children = table["zone"][table["parent"] == zone].tolist()
    roads = {"kind": "transport", "modes": "road", "cost_percent": 30}
    pairs = [roads | {"between": [a, b]} for a in children for b in children if a <= b]
    assert_same(study.outcome({}, pairs), study.outcome({}, roads | {"between": [zone, zone]}))
