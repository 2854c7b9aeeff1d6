"""Disruptions and supply-chain paths, on the economy of `economies.two_zones` and on the demo."""

import numpy as np
import pytest
from economies import ask, by, closed, random_economy, two_zones
from numpy.testing import assert_allclose

import filiera
from filiera.economy.sites import sites_of
from filiera.scenarios.paths import largest_paths
from filiera.scenarios.shocks.disruption import weekly_losses
from filiera_schemas.study.scenarios import DisruptionShock

# North's service, which its makers of the good cannot do without, stops by half.
HALVED = {"kind": "disruption", "zone": "N", "industry": "p1", "percent": 50, "weeks": 2}


@pytest.fixture(scope="module")
def base():
    return two_zones()


@pytest.mark.parametrize(
    ("stock_weeks", "replaced", "weeks_lost"),
    [
        (0, 0, 0.5 + 0.5),
        (0, 0.6, 0.2 + 0.2),
        # The stock is 1.5 after the first delivery, against an alarm at 0.8 + 1, so they run at
        # 5/6 and leave 2/3; then it is 7/6, and they run at 35/54.
        (1, 0, 1 / 6 + 19 / 54),
        (5, 0, 0),
    ],
)
def test_customers_live_on_their_stocks_and_on_other_suppliers(
    base, stock_weeks, replaced, weeks_lost
):
    shock = DisruptionShock(**HALVED, stock_weeks=stock_weeks, replaced=replaced)
    losses = weekly_losses(sites_of(base.baseline("region")), [shock], still_open=1)
    assert_allclose(52 * losses.at_the_site, [[0, 1], [0, 0]])
    assert_allclose(52 * losses.of_customers, [[weeks_lost, 0], [0, 0]], atol=1e-12)


@pytest.mark.parametrize(
    ("industry", "expected"),
    [
        # The good's makers stop with the service. They then need 75 / 52 less of it, which is
        # within the 200 / 52 that is not made anyway.
        ("p1", {("site", "N", "p1"): -200 / 52, ("customers", "N", "p0"): -300 / 52}),
        ("p0", {("site", "N", "p0"): -300 / 52, ("suppliers", "N", "p1"): -75 / 52}),
    ],
)
def test_the_losses_of_the_site_its_customers_and_its_suppliers(base, industry, expected):
    answer = ask(base, HALVED | {"industry": industry, "stock_weeks": 0, "replaced": 0})
    lost = answer.table("disruption").set_index(["loss", "zone", "industry"])["output"]
    assert lost[lost.abs() > 1e-5].to_dict() == pytest.approx(expected)
    site, others = expected.values()
    assert_allclose(
        by(answer, "output", "effect")[["direct", "indirect"]], [site, others], rtol=1e-6
    )


def test_a_flood_with_other_shocks_keeps_the_accounts(tmp_path):
    shocks = [
        {"kind": "disruption", "zone": "R1", "percent": 80, "weeks": 5.5},
        {
            "kind": "disruption",
            "zone": "T000",
            "industry": ["p0", "p1"],
            "percent": 100,
            "weeks": 1,
        },
        {"kind": "plant", "zone": "R1", "industry": "p1", "percent": -100},
    ]
    base = closed(random_economy(tmp_path, 3))
    answer = ask(base, shocks, long_run={})
    assert answer.table("checks")["passed"].all()
    with pytest.raises(filiera.InputError, match="more than all"):
        ask(base, shocks[:1] * 2)


def test_a_site_makes_no_more_than_its_capacity_and_what_is_replaced_is_imported(base):
    """Half of North's 300 goes: a third of it exports, and of the rest half is replaced."""
    answer = ask(base, HALVED | {"industry": "p0", "weeks": 52})
    assert by(answer, "output", "zone", "industry")["N", "p0"] == pytest.approx(-150)
    assert answer.table("summary").set_index("measure")["change"]["imports"] == pytest.approx(50)


def test_a_disruption_in_the_reference_is_netted_out(base):
    answer = ask(base, [], HALVED | {"stock_weeks": 0})
    assert answer.table("impacts")["change"].abs().max() < 1e-9


def test_paths_by_hand(base):
    shock = {"kind": "demand", "flow": "investment", "zones": "N", "amount": 40}
    paths = ask(base, shock).table("paths")
    assert paths["path"].tolist() == ["p0 in N → p1 in N", "p0 in S → p1 in S"]
    assert_allclose(paths["value_added"], [7.5, 2.5])


def test_the_largest_paths_are_those_of_a_full_enumeration(tmp_path):
    base = closed(random_economy(tmp_path, 1))
    baseline, zones = base.baseline("region"), range(3)
    production = baseline.production
    makers = production.mix * production.output[:, None, :] / production.product_output[:, :, None]
    sought = production.home_inputs @ makers.swapaxes(1, 2)  # by buying zone, input and product
    shares = baseline.markets.trade.flows / baseline.accounts.demand.T[:, None, :]
    step = np.einsum("poz,zpq->opzq", shares, sought).reshape(12, 12)
    added = production.makers_mean(production.rates["value_added"]).ravel()
    output = np.outer([z == 1 for z in zones], [0, 1, 0, 0])
    amounts = (shares[:, :, 1].T * production.home_inputs[1][:, 1]).ravel()
    every = []
    for _ in range(4):
        every += list((amounts.reshape(-1, 12) * added).ravel())
        amounts = (amounts.reshape(-1, 12)[:, :, None] * step.T).ravel()
    found = largest_paths(baseline, base.embodied_value_added("region"), output, 25)
    assert found["steps"].max() > 1
    assert_allclose(found["value_added"], sorted(every, reverse=True)[:25])


def test_the_paths_behind_a_multiplier_are_a_part_of_it(demo):
    paths = filiera.open_results(demo.path).paths("R1", "FOOD", 200)
    multiplier = demo["multipliers/region"].set_index(["zone", "product"]).loc[("R1", "FOOD")]
    own = demo["industries/region"].set_index(["zone", "industry"]).loc[("R1", "FOOD")]
    further = multiplier["value_added_national"] - own["value_added"] / own["output"]
    assert 0.7 * further < paths["value_added"].sum() < further
