from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pymrio
import pytest
from numpy.testing import assert_allclose

import filiera
from filiera import estimators
from filiera.core.arrays import shares
from filiera.impact import long_run, transport_shocks
from filiera.impact.multipliers import multipliers
from filiera.impact.scenario import Laboratory
from filiera.impact.shocks import Translator
from filiera.impact.stored import system_at
from filiera.report.exports import multi_regional_table
from filiera.trade.parameters import fitted
from filiera_schemas.study.scenarios import LongRun, ModelSettings, Scenario
from filiera_schemas.vocabulary import MODES

CLOSURES = list(product(("endogenous", "disaggregated", "aggregated"), ("own", "pooled")))
EXPORTS = {"kind": "demand", "flow": "exports", "percent": 10}
PLANT = {"kind": "plant", "zone": "M211", "industry": "MACH"}
DEARER = {"kind": "transport", "modes": "road", "cost_percent": 20}
MIXED = [
    EXPORTS | {"zones": "R1"},
    {"kind": "demand", "flow": "households", "products": "FOOD", "amount": -300},
    PLANT | {"percent": -50, "from_rivals": 0.3},
    {
        "kind": "plant",
        "zone": "P31",
        "industry": "FOOD",
        "output": 90,
        "inputs": {"FARM": 50},
        "pay": 12,
        "from_rivals": 1,
    },
    {"kind": "growth", "of": "population", "percent_a_year": 0.2, "until": 2030},
    DEARER,
]


@pytest.fixture(scope="module")
def laboratory(demo, demo_freight):
    system = system_at(demo, "municipality")

    def make(imports="endogenous", exports="own"):
        closed = replace(system, settings=ModelSettings(imports=imports, exports=exports))
        return Laboratory(
            Translator(closed, demo.places, "municipality", 2020), demo_freight[0], 1e6
        )

    return make


def summary(laboratory, shocks, references=(), **keys):
    outcome = laboratory.run(Scenario(shocks=shocks, **keys), references)
    return outcome.summary.set_index("measure")["change"]


def base_output(system):
    """The closure solved in levels, which must give the base year back."""
    domestic, foreign = system.accounts.domestic, system.accounts.foreign
    final, exports, imports = (
        domestic[:, :, 1:-1].sum(2),
        domestic[:, :, -1],
        foreign[:, :, :-1].sum(2),
    )
    pooled = final + (foreign[:, :, 1:-1].sum(2) if system.fixed_imports else 0)
    pooled = pooled - imports * (system.settings.imports == "disaggregated")
    direct = -imports * (system.settings.imports == "aggregated")
    if system.settings.exports == "pooled":
        return system.respond(system.makers(system.sales(pooled + exports) + direct), induced=False)
    return system.respond(system.makers(system.sales(pooled) + direct + exports), induced=False)


@pytest.mark.parametrize("closure", CLOSURES)
def test_no_shock_gives_the_base_year(laboratory, closure):
    lab = laboratory(*closure)
    size = lab.system.output.sum()
    assert np.abs(base_output(lab.system) - lab.system.output).sum() < 1e-9 * size
    for run in (None, LongRun(input_elasticity=0.5)):
        state = lab.state(Scenario(shocks=DEARER | {"cost_percent": 0}).shocks, run)
        assert np.abs(state.phases["operation"].output).sum() < 1e-9 * size
        assert np.abs(state.trade - lab.system.trade.flows).sum() < 1e-9 * size


@pytest.mark.parametrize("closure", CLOSURES)
@pytest.mark.parametrize("run", [None, LongRun(input_elasticity=0.5)])
def test_value_added_is_final_demand_less_imports_and_taxes(laboratory, closure, run):
    response = (
        laboratory(*closure)
        .state(Scenario(shocks=MIXED).shocks, run, carried=False)
        .phases["operation"]
    )
    totals, added = response.totals, response.effects["value_added"].sum()
    assert abs(added) > 10
    assert added == pytest.approx(
        totals["final_demand"] - totals["imports"] - totals["product_taxes"], rel=1e-8
    )


def test_fixed_imports_leak_less_and_pooled_exports_spread(laboratory):
    shock = [EXPORTS | {"zones": "M211"}]
    assert summary(laboratory("disaggregated"), shock)["imports"] == pytest.approx(0, abs=1e-6)
    at_home = [
        laboratory(exports=kind)
        .run(Scenario(shocks=shock))
        .impacts.query("measure == 'output' and effect == 'direct' and zone != 'M211'")["change"]
        .sum()
        for kind in ("own", "pooled")
    ]
    assert at_home[0] == 0 < at_home[1]


def test_outputs_and_multipliers_equal_pymrios(demo):
    tables = multi_regional_table(demo, "province")
    peer = pymrio.IOSystem(Z=tables["Z"], Y=tables["Y"])
    peer.factors = pymrio.Extension("factors", F=tables["F"])
    peer.calc_all()
    ours = demo["multipliers/province"].set_index(["zone", "product"])
    assert_allclose(
        peer.x.iloc[:, 0], demo["accounts/province"].query("flow == 'output'")["value"], rtol=1e-8
    )
    assert_allclose(ours["output_national"], peer.L.sum(), rtol=1e-8)
    for measure in ("value_added", "jobs", "pay", "process_co2"):
        assert_allclose(ours[f"{measure}_national"], peer.factors.M.loc[measure], rtol=1e-8)
    own = peer.A.loc["P11", "P11"]
    assert_allclose(ours.loc["P11", "output_multiplier"], pymrio.calc_L(own).sum(), rtol=1e-8)
    shock = filiera.open_results(demo.path).impact(
        level="province", flow="exports", zones="P11", products="METAL", amount=1
    )
    share = system_at(demo, "province").home_share("exports")[0, demo.products.index("METAL")]
    type_one = (
        shock.query("measure == 'output' and effect != 'induced'").groupby("zone")["change"].sum()
    )
    assert_allclose(type_one, share * peer.L["P11", "METAL"].groupby("region").sum(), rtol=1e-8)


def test_type_two_multipliers_agree_with_a_shock_and_a_dense_closed_model(demo):
    system = system_at(demo, "region")
    tables, table = (
        multi_regional_table(demo, "region"),
        multipliers(system, fitted().intervals["default"]),
    )
    output = system.accounts.output.ravel()
    bought = (
        shares(system.trade.flows, 1).swapaxes(0, 1) * system.home_basket.T
    )  # origin, product, buyer
    earned = np.kron(np.eye(4), np.ones(10)) * tables["F"].loc["pay"].to_numpy() / output
    closed = tables["Z"].to_numpy() / output + bought.reshape(40, 4) @ earned
    assert_allclose(
        table["output_national_type2"], np.linalg.inv(np.eye(40) - closed).sum(0), rtol=1e-9
    )
    assert_allclose(
        table["output_multiplier_type2"][:10],
        np.linalg.inv(np.eye(10) - closed[:10, :10]).sum(0),
        rtol=1e-9,
    )


def test_a_plant_has_its_jobs_its_phases_and_its_rivals(laboratory):
    lab = laboratory()
    outcome = lab.run(Scenario(shocks=PLANT | {"jobs": 500, "construction": {"BUILD": 40}}))
    jobs = outcome.impacts.query("measure == 'jobs'").groupby(["phase", "effect"])["change"].sum()
    assert jobs["operation", "direct"] == pytest.approx(500) and jobs["operation", "displaced"] == 0
    built = outcome.impacts.query(
        "measure == 'output' and phase == 'construction' and effect == 'direct'"
    )
    assert built["change"].sum() == pytest.approx(40)
    gross, net = (
        summary(lab, [PLANT | {"output": 100, "export_share": 0} | more])
        for more in ({}, {"from_rivals": 1})
    )
    assert (gross["gross"], net["gross"]) == (1, 0) and abs(net["output"]) < 0.05 * gross["output"]


def test_a_closed_plant_loses_exactly_its_output(laboratory):
    lab = laboratory()
    impacts = lab.run(Scenario(shocks=PLANT | {"percent": -100})).impacts
    lost = impacts.query("measure == 'output' and zone == 'M211' and industry == 'MACH'")[
        "change"
    ].sum()
    assert lost == pytest.approx(
        -lab.system.output[lab.system.zones.index("M211"), lab.products.index("MACH")]
    )


def test_growth_scales_the_economy_and_a_reference_is_netted_out(laboratory):
    lab, growth = laboratory(), {"kind": "growth", "of": "gdp", "percent_a_year": 1, "until": 2035}
    impacts = lab.run(Scenario(shocks=growth)).impacts.query(
        "measure == 'output' and effect != 'induced'"
    )
    assert impacts["change"].sum() == pytest.approx((1.01**15 - 1) * lab.system.output.sum())
    alone, later = (
        summary(lab, [DEARER], references) for references in ([], [Scenario(shocks=growth)])
    )
    assert (
        later["output"] == pytest.approx(0, abs=1e-6)
        and later["tonne_km"] / alone["tonne_km"] > 1.1
    )


def test_the_long_run_is_the_same_from_ten_starts(laboratory):
    lab, shocks = laboratory(), Scenario(shocks=MIXED).shocks
    costs = transport_shocks.cost_change(
        lab.freight, transport_shocks.changed(lab.freight, shocks), lab.products, 1e6
    )
    impulse, rng = lab.translator.impulses(shocks)["operation"], np.random.default_rng(0)
    found = [
        long_run.equilibrium(
            lab.system, impulse, costs, LongRun(), rng.normal(0, 0.3, (2, 28, 10))
        ).response.output
        for _ in range(10)
    ]
    assert np.ptp(found, axis=0).sum() < 1e-9 * lab.system.output.sum()


def test_dearer_roads_shorten_the_haul_and_only_foreign_trade_moves_the_nation(laboratory):
    short, long = (summary(laboratory(), [DEARER], long_run=run) for run in (None, LongRun()))
    assert short["value_added"] == 0 and long["rounds"] > 1
    # Ships to the island cost no more, and gain; so the haul is that on the mainland.
    states = [laboratory().state(s, LongRun()) for s in ([], Scenario(shocks=DEARER).shocks)]
    tonnes = np.array([state.freight.legs[0].tonnes for state in states])
    by_land = tonnes.sum(2) * (tonnes[0, :, MODES.index("road")] > 0)
    before, after = (by_land * states[0].freight.model.km).sum((1, 2, 3)) / by_land.sum((1, 2, 3))
    assert after < before
    assert (
        long["value_added_at_double_elasticities"]
        < long["value_added"]
        < long["value_added_at_half_elasticities"]
        < 0
    )
    impacts = (
        laboratory()
        .run(Scenario(shocks=DEARER, long_run=LongRun(import_elasticity=0, export_elasticity=0)))
        .impacts
    )
    moved = (
        impacts.query("measure == 'output'")
        .groupby("effect")["change"]
        .agg(lambda change: change.abs().sum())
    )
    assert moved.drop("displaced").sum() < 1e-6 < 1 < moved["displaced"]


def test_a_run_that_does_not_settle_is_an_error(laboratory, monkeypatch):
    monkeypatch.setattr(long_run, "_MOST_ROUNDS", 3)
    with pytest.raises(filiera.InputError, match="did not settle"):
        summary(laboratory(), [DEARER], long_run={})


@pytest.mark.parametrize(
    ("shock", "signs"),
    [
        # The three policies of Marzano and Papola's Table 6, and then the other kinds of shock.
        (
            {"kind": "transport", "modes": "road", "time_percent": 10},
            {"road": -1, "rail": 1, "combined": 1},
        ),
        (
            {"kind": "transport", "modes": "combined", "time_percent": -10},
            {"road": -1, "rail": -1, "combined": 1},
        ),
        (
            {"kind": "transport", "modes": "rail", "time_percent": -10},
            {"road": -1, "rail": 1, "combined": -1},
        ),
        (DEARER | {"between": ["R1", "R3"]}, {"road": -1, "rail": 1}),
        (DEARER | {"through": "R2"}, {"road": -1, "rail": 1}),
        (DEARER | {"links": "M111-M112"}, {"road": -1}),
        ({"kind": "terminal", "zone": "P21", "hours_saved": 6}, {"road": -1, "rail": 1}),
        ({"kind": "service", "between": ["M111", "M312"]}, {"road": -1, "sea": 1}),
        ({"kind": "link", "between": ["M111", "M324"], "km": 300}, {"road": 1, "rail": -1}),
    ],
)
def test_modes_shift_in_the_short_run(laboratory, shock, signs):
    freight = (
        laboratory()
        .run(Scenario(shocks=shock))
        .freight.query("measure == 'tonnes' and scope == 'domestic'")
    )
    change = freight.set_index("mode")["change"]
    assert {
        mode: np.sign(change[mode]) for mode in signs
    } == signs and change.sum() == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "keys"), [("East-port", {"percent": 50}), ("New-port", {"zone": "M123"})]
)
def test_a_port_grows_at_its_rivals_cost(laboratory, name, keys):
    gateways = (
        laboratory().run(Scenario(shocks={"kind": "gateway", "gateway": name, **keys})).gateways
    )
    change = gateways.groupby("gateway")["change"].sum()
    assert change[name] > 0 > change.drop(name).max() and change.sum() == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    ("shock", "message"),
    [
        ({"flow": "exports", "zones": "Atlantis", "percent": 1}, 'zone "Atlantis"'),
        ({"flow": "exports", "products": "TOYS", "percent": 1}, 'product "TOYS"'),
        (
            {"flow": "exports", "products": "FOOD", "amount": -1e6},
            "remove .* of the demand for FOOD",
        ),
        (
            {"zone": "M211", "industry": "MACH", "jobs": -1e6},
            "remove .* of the output of MACH in M211",
        ),
        (
            {"zone": "M211", "industry": "MACH", "output": 10, "inputs": {"METAL": 11}},
            "unproductive",
        ),
        ({"flow": "exports"}, "exactly one of percent, amount"),
    ],
)
def test_impossible_shocks_are_refused_with_their_cause(demo, shock, message):
    with pytest.raises(filiera.InputError, match=message):
        filiera.open_results(demo.path).impact(**shock)


def test_a_quick_what_if_equals_its_scenario_and_the_futures_follow_the_ranking(demo):
    quick = filiera.open_results(demo.path).impact(
        zone="Ironvale",
        industry="FOOD",
        jobs=500,
        from_rivals=0.4,
        construction={"BUILD": 40, "MACH": 25},
    )
    keys = ["phase", "measure", "effect", "zone", "industry"]
    stored = demo["scenarios/new-plant/impacts"].set_index(keys)["change"]
    pd.testing.assert_series_equal(quick.set_index(keys)["change"], stored)
    corner = demo["scenarios/future-high-low/summary"]
    assert corner["title"][0] == "Energy prices high; Institutional structures low"
    assert corner.set_index("measure")["change"]["value_added"] < 0


def test_both_corrections_of_surveyed_shares():
    rng = np.random.default_rng(1)
    foreign, use, truth = (
        rng.uniform(0.1, 0.3, 5),
        rng.uniform(1, 5, 5),
        shares(rng.random((5, 5)) + 2 * np.eye(5)),
    )
    true = truth * (1 - foreign)
    arguments = true.diagonal(), foreign
    assert_allclose(estimators.simplified_correction(truth, *arguments), true)
    assert_allclose(
        estimators.least_squares_correction(truth, *arguments, use, true @ use), true, atol=1e-7
    )
    noisy = shares(truth * rng.lognormal(0, 0.4, (5, 5)))
    simple, full = (
        estimators.simplified_correction(noisy, *arguments),
        estimators.least_squares_correction(noisy, *arguments, use, true @ use),
    )
    for corrected in (simple, full):
        assert_allclose(
            [corrected.sum(0) + foreign, corrected.diagonal()], [np.ones(5), true.diagonal()]
        )
    assert (
        np.abs((full - true) @ use).sum() < 0.05 * np.abs((simple - true) @ use).sum()
        and full.min() >= 0
    )


def test_the_logits_and_the_regression_recover_planted_parameters():
    rng = np.random.default_rng(2)
    cost, sizes = rng.random((8, 8)), rng.lognormal(0, 1, (3, 8))
    for attributes, planted in (
        (estimators.marzano_papola_attributes(cost, *sizes), [-2.5, -0.8, 0.4, 0.7, 2.0]),
        (estimators.comi_tardioli_attributes(sizes[0], sizes[1], -cost), [0.04, 0.42, 3.4]),
    ):
        flows = np.exp(sum(beta * values for beta, values in zip(planted, attributes.values())))
        assert_allclose(
            list(estimators.trade_logit(flows, attributes).parameters.values()), planted, atol=1e-4
        )
    jobs, gdp = rng.lognormal(8, 1, (2, 6, 4))
    coefficients = (
        1e-6 * jobs[:, :, None]
        + 2e-6 * jobs[:, None, :]
        + 0.003 * (gdp / jobs)[:, :, None]
        + 0.2 * np.eye(4)
    )
    for fit in estimators.coefficient_regression(coefficients, jobs, gdp):
        assert_allclose(list(fit.parameters.values()), [1e-6, 2e-6, 0.003, 0.2])


def test_a_small_cut_has_a_small_effect_whatever_else_happens(laboratory):
    growth = Scenario(shocks={"kind": "growth", "of": "gdp", "percent_a_year": 1, "until": 2035})
    alone, later = (
        summary(laboratory(), [PLANT | {"jobs": -1}], before)["jobs"] for before in ([], [growth])
    )
    assert 1.5 * alone < later < alone < -1


def test_a_shuttle_makes_no_tonnes(laboratory, demo_freight):
    model = demo_freight[0]
    tables = {
        **model.tables,
        "commodities": model.tables["commodities"].assign(distance_exponent=0.25),
    }
    lab = replace(laboratory(), freight=replace(model, tables=tables))
    shock = {"kind": "service", "between": ["M312", "M411"], "km": 20, "shuttle": True}
    assert summary(lab, [shock])["tonnes"] == pytest.approx(0, abs=1e-3)


def test_a_scenarios_freight_by_region_adds_up_to_the_nations(demo):
    zones, nation = (demo[f"scenarios/new-plant/{name}"] for name in ("freight_totals", "freight"))
    sent = zones.query("measure == 'tonnes' and movement in ('internal', 'outbound')")
    domestic = nation.query("measure == 'tonnes' and scope == 'domestic'")
    assert domestic["change"].sum() > 0
    assert_allclose(sent[["base", "change"]].sum(), domestic[["base", "change"]].sum())
