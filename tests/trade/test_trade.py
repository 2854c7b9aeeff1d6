import numpy as np
import openmatrix
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import national_of, places_of, table

import filiera
from filiera.accounts.economy import Economy
from filiera.balancing.newton import fit_each, seed_gradient
from filiera.core import ledger
from filiera.economy.leontief import own_zone_effects
from filiera.places.geography import distances, locate_crossings
from filiera.places.given_matrices import read_distances
from filiera.trade import self_supply
from filiera.trade.estimation import Estimation
from filiera.trade.gravity import nested_flows
from filiera.trade.market import Market, diagonals
from filiera.trade.methods import estimate
from filiera.trade.parameters import fitted
from filiera.validation.widths import Errors, pooled_quantile, widths_of
from filiera_schemas.study.freight import Crossing
from filiera_schemas.study.table import Table
from filiera_schemas.study.trade import TradeSettings

METHODS = ["default", "samgods", "thesis"]


def zones_in_a_row(count):
    return pd.DataFrame(
        {
            "zone": [f"z{i}" for i in range(count)],
            "lon": np.arange(count),
            "lat": 0,
            "area_km2": 900,
            "population": 1,
        }
    )


def traded(supply, demand, method="default", kind="manufactured", nace="", **keys):
    zones = zones_in_a_row(len(supply))
    margins = pd.DataFrame(
        {"product": "x", "zone": zones["zone"], "supply": supply, "demand": demand}
    )
    products = pd.DataFrame({"product": ["x"], "kind": kind, "nace": nace})
    return filiera.estimate_trade(margins, zones, products, method=method, **keys)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("supply", "demand"),
    [
        ([5], [5]),
        ([6, 4], [5, 5]),
        ([90, 6, 4], [88, 5, 7]),
        ([0, 10, 0], [3, 3, 4]),
        ([0, 0], [0, 0]),
    ],
)
def test_small_and_lopsided_countries_in_any_unit(method, supply, demand):
    trade = traded(supply, demand, method)
    flows = trade["value"].to_numpy().reshape(len(supply), -1)
    assert_allclose([flows.sum(1), flows.sum(0)], [supply, demand], atol=1e-9)
    assert (trade["low"] >= 0).all() and trade["value"].between(trade["low"], trade["high"]).all()
    if method == "default" and min(supply) > 0:
        assert (flows.diagonal() >= np.multiply(supply, demand) / sum(supply) - 1e-9).all()
    scaled = traded(np.multiply(supply, 1e9), np.multiply(demand, 1e9), method)
    assert_allclose(
        scaled[["value", "low", "high"]] / 1e9, trade[["value", "low", "high"]], atol=1e-8
    )


@pytest.mark.parametrize(
    ("supply", "method", "message"),
    [
        ([6, 5], "default", "11 and its demand to 10"),
        ([11, -1], "default", "row 2"),
        ([5, 5], "magic", "no method"),
    ],
)
def test_unsound_margins_are_refused(supply, method, message):
    with pytest.raises(filiera.InputError, match=message):
        traded(supply, [5, 5], method)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"quotient": "slq"}, [0.4, 0.4, 0.4]),
        ({"quotient": "cilq"}, [1, 0.25, 0.4]),
        ({"delta": 0.3}, np.array([1, 0.25, 0.4]) * np.log2(1.25) ** 0.3),
        ({"delta": 0.1, "own_industry": True}, np.array([0.4, 0.25, 0.4]) * np.log2(1.25) ** 0.1),
    ],
)
def test_zhang_2015_location_quotients_by_hand(keys, expected):
    # The first zone has a quarter of all output, a tenth of p0 and four tenths of p1.
    make = np.array([np.diag([10.0, 40]), np.diag([90.0, 60])])
    use = np.ones((2, 2, 9)) * 0.1
    economy = Economy(national_of(make.sum(0), use.sum(0)), ["a", "b"], make, use, 0 * use)
    assert_allclose(self_supply.quotient_shares(economy, TradeSettings(**keys))[0, 0, :3], expected)
    hungry = Economy(economy.national, economy.zones, make, use * 50, use)
    local = (
        self_supply.quotient_shares(hungry, TradeSettings(**keys))[0, 0]
        @ hungry.domestic[0, 0, :-1]
    )
    assert local == pytest.approx(10 - 5)  # capped at output less exports


def test_an_empty_diagonal_with_no_solution_is_reported():
    market = Market.of(np.array([[80.0], [10], [10]]), np.array([[80.0], [10], [10]]), ["primary"])
    with ledger.collecting() as entries:
        flows = self_supply.around_diagonal(market, np.array([[20.0, 5, 5]]), np.ones((3, 3)))
    assert_allclose(flows[0], [[70, 5, 5], [5, 5, 0], [5, 0, 5]])
    assert [(entry.amount, entry.warning) for entry in entries] == [(50, True)]


@pytest.fixture
def market_and_km():
    rng = np.random.default_rng(0)
    supply, demand = rng.lognormal(0, 1, (2, 9, 3))
    points = rng.random(9) * 800
    return Market.of(supply, demand * supply.sum(0) / demand.sum(0), ["manufactured"] * 3), np.abs(
        points[:, None] - points
    ) + 20


def test_samgods_annex_3_and_both_estimators_of_alpha(market_and_km):
    market, km = market_and_km
    flows, _ = estimate(market, km, TradeSettings(method="samgods", alpha=0.7), fitted())
    made, used = market.supply[0], market.demand[0]
    assert_allclose(
        diagonals(flows)[0], 0.7 * np.minimum(made, used) + 0.3 * made / made.sum() * used
    )
    assert_allclose(list(self_supply.estimate_alpha(market, flows).values()), 0.7)


@pytest.mark.parametrize("method", ["default", "samgods"])
@pytest.mark.parametrize(("form", "value"), [("power", 1.6), ("exponential", 0.004)])
def test_calibration_recovers_a_planted_decay(market_and_km, method, form, value):
    def run(observed=None, **decay):
        chosen = TradeSettings(method=method, decay={"form": form, **decay})
        return estimate(*market_and_km, chosen, fitted(), observed=observed)

    flows, _ = run(value=value)
    haul = (flows * market_and_km[1]).sum() / flows.sum()
    flows[0, 1, 2] = np.nan
    assert run(flows, flows="any.csv")[1].value == pytest.approx(value, rel=1e-5)
    assert run(mean_haul_km=haul)[1].value == pytest.approx(value, rel=1e-5)
    with pytest.raises(filiera.InputError, match="no decay gives"):
        run(mean_haul_km=5000)


def test_distances_by_land_by_sea_and_inside_a_zone():
    degree, nothing = 111.195, pd.DataFrame(columns=["origin", "destination", "km"])
    places = places_of(zones_in_a_row(4).assign(island=["", "", "", "isle"]), ["zone"])
    km = distances(
        places.zones,
        "zone",
        locate_crossings([Crossing(between=("z1", "z3"), km=300)], places),
        1.25,
        nothing,
    )
    assert_allclose(
        km[0],
        [1.25 * 2 / 3 * (900 / np.pi) ** 0.5, 1.25 * degree, 2.5 * degree, 1.25 * degree + 300],
        rtol=1e-4,
    )
    assert_allclose(km, km.T)
    with pytest.raises(filiera.InputError, match="No crossing joins isle"):
        distances(places.zones, "zone", locate_crossings([], places), 1.25, nothing)


def test_the_users_distances_from_csv_and_omx_with_a_zero_diagonal(tmp_path):
    places = places_of(zones_in_a_row(2), ["zone"])
    with openmatrix.open_file(tmp_path / "km.omx", "w") as file:
        file["km"] = np.array([[0.0, 100], [100, 0]])
        file.create_mapping("zone", np.array([b"z0", b"z1"]))
    for source in (
        Table(file=tmp_path / "km.omx"),
        table(tmp_path, "origin,z0,z1\nz0,0,100\nz1,100,0\n", across="destination"),
    ):
        km = distances(
            places.zones, "zone", locate_crossings([], places), 1, read_distances(source, places)
        )
        assert_allclose(km, [[11.284, 100], [100, 11.284]], rtol=1e-4)


def one_zone(cells):
    national = pd.DataFrame(cells, columns=["product", "user", "value"])
    activity = (
        national.groupby("product", as_index=False)["value"]
        .sum()
        .set_axis(["industry", "output"], axis=1)
    )
    products = pd.DataFrame({"product": ["a", "b"], "kind": "manufactured"})
    return filiera.regionalise(national, activity.assign(zone="z0"), zones_in_a_row(1), products)


def test_leontief_by_hand():
    # A = [[0.15, 0.25], [0.20, 0.05]], so that det(I - A) = 0.7575.
    cells = [
        ("a", "a", 150),
        ("a", "b", 500),
        ("b", "a", 200),
        ("b", "b", 100),
        ("a", "households", 350),
        ("b", "exports", 1700),
    ]
    assert_allclose(one_zone(cells).multipliers["output_multiplier"], [1.15 / 0.7575, 1.1 / 0.7575])
    assert_allclose(own_zone_effects(np.array([[0.2, 0], [0, 0]]), np.eye(2)), [[1.25, 0], [0, 1]])
    idle = one_zone([("a", "a", 20), ("a", "households", 80), ("b", "b", 0)])
    assert idle.multipliers["output_multiplier"].tolist() == pytest.approx([1.25, 1])


@pytest.mark.parametrize(("own", "final"), [(5, 0), (6, -1)])
def test_a_sector_that_uses_all_it_makes_is_named(own, final):
    with pytest.raises(filiera.InputError, match="unproductive: b uses"):
        one_zone(
            [("a", "a", 20), ("a", "households", 80), ("b", "b", own), ("b", "inventories", final)]
        )


def test_a_few_finer_distances_count_for_their_share_of_people(demo, tmp_path):
    def km(text):
        given = read_distances(table(tmp_path, "origin,destination,km\n" + text), demo.places)
        return distances(demo.zones, "region", demo["work/ports"], 1.25, given)

    people = demo.zones.table.set_index("zone")["population"]
    share = people["P11"] * people["P21"] / (people["R1"] * people["R2"])
    usual, mixed = km("R3,R4,999\n"), km("R3,R4,999\nP21,P11,10\n")
    assert (mixed[0, 1], mixed[3, 2]) == pytest.approx(
        (share * 10 + (1 - share) * usual[0, 1], 999)
    )


def test_a_refitted_interval_is_an_observed_miss_whatever_the_rounding():
    # Any bound from the 2nd miss to the 3rd leaves a tenth of twenty below it.
    for seed in range(10):
        misses = np.linspace(0.1, 2, 20) * (1 + 1e-14 * np.random.default_rng(seed).normal(size=20))
        assert pooled_quantile([misses], 0.1) == pytest.approx(0.2)


def test_a_small_benchmark_counts_as_much_as_a_large_one_in_an_interval():
    assert pooled_quantile([np.array([1.0, 2.0]), np.linspace(3, 4, 100)], 0.4) == 2


def test_the_common_and_the_cells_part_of_an_interval_by_hand():
    # Two countries lean by 1 and -1, and cells by up to 0.5 more. Student's t is 1.886.
    cells = np.linspace(-0.5, 0.5, 1001)
    errors = [{"multiplier": Errors(lean + cells, 0 * cells, lean)} for lean in (1, -1)]
    parts = widths_of(errors)["multiplier"]
    assert_allclose(list(parts.values()), 1.1 * np.array([[1.886], [0.4], [0.4]]), atol=0.005)


SUPPLY, DEMAND = [30, 10, 25, 15, 20], [20, 20, 20, 20, 20]


def own_share(trade):
    return trade.query("origin == destination")["value"].sum() / trade["value"].sum()


@pytest.mark.parametrize("share", [0.05, 0.4, 0.84])
def test_the_local_share_is_met_and_the_margins_too(share):
    trade = traded(SUPPLY, DEMAND, local_share=share)
    assert own_share(trade) == pytest.approx(share, rel=1e-7)
    assert_allclose(trade.groupby("origin")["value"].sum(), SUPPLY)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"local_share": 0.9}, "allow at most 0.8[45]"),
        ({"local_share": 55}, "share above 0 and up to 1"),
        ({"local_share": "half"}, "share above 0 and up to 1"),
        ({"local_share": 0.5, "method": "thesis"}, "for the default method"),
        ({"local_share": 0.5, "kind": "market_service"}, "there are none"),
    ],
)
def test_an_anchor_that_cannot_hold_is_refused(keys, message):
    with pytest.raises(filiera.InputError, match=message):
        traded(SUPPLY, DEMAND, **keys)


def test_an_anchor_narrows_the_intervals_of_the_same_flows():
    free = traded(SUPPLY, DEMAND)
    anchored = traded(SUPPLY, DEMAND, local_share=own_share(free))
    assert_allclose(anchored["value"], free["value"], rtol=1e-6)
    assert (anchored["high"] - anchored["low"]).sum() < (free["high"] - free["low"]).sum()


@pytest.mark.parametrize(
    ("kind", "nearer", "further"),
    [
        ("manufactured", "C23", "C26"),
        ("trade_transport", "47", "G46"),
        ("market_service", "L", "J"),
    ],
)
def test_products_travel_by_their_nace_code(kind, nearer, further):
    near, far = (traded(SUPPLY, DEMAND, kind=kind, nace=code) for code in (nearer, further))
    assert own_share(near) > own_share(far)


def two_equal_zones(kind, nace, km, **keys):
    """The odds of buying at home, which for equal zones are those of the kernel."""
    market = Market.of(np.ones((2, 1)), np.ones((2, 1)), kind, nace)
    distances = km * np.array([[0.25, 1], [1, 0.25]])
    flows, _ = estimate(market, distances, TradeSettings(), fitted(), **keys)
    return flows[0, 0, 0] / flows[0, 0, 1]


@pytest.mark.parametrize(
    ("kind", "nace", "deliverable"),
    [
        ("market_service", "M69", 1),
        ("market_service", "", 1),
        ("trade_transport", "G", 2 / 3),  # one of its three divisions is retail
        ("market_service", "L", 0),
        ("public_service", "P", 0),
        ("manufactured", "C10", 0),
    ],
)
def test_a_smaller_country_buys_fewer_deliverable_services_at_home(kind, nace, deliverable):
    small, large = (two_equal_zones(kind, nace, km) for km in (100, 900))
    power = fitted().home_bias["spacing of zones"]
    assert power > 0
    assert small / large == pytest.approx((400 / 1200) ** (power * deliverable))
    assert two_equal_zones(kind, nace, 125, detour=1.25) == pytest.approx(small)


def test_an_anchor_leaves_services_alone_and_finer_levels_keep_the_spacing():
    supply, demand = (np.array([side, side], float).T for side in (SUPPLY, DEMAND))
    market = Market.of(supply, demand, ["manufactured", "market_service"])
    km = 10 + 40.0 * np.abs(np.subtract.outer(range(5), range(5)))
    free, _ = estimate(market, km, TradeSettings(), fitted())
    anchored, decay = estimate(market, km, TradeSettings(local_share=0.2), fitted())
    assert np.trace(free[0]) > 2 * np.trace(anchored[0])
    assert_allclose(anchored[1], free[1])
    # The same zones as a finer level, all inside one parent, have the same services.
    stored = Estimation.from_frame(Estimation("default", decay, 1).to_frame()).decay
    whole, same_decay = np.full((2, 1, 1), 100.0), stored._replace(value=fitted().decay)
    finer = nested_flows(market, km, same_decay, fitted(), np.zeros(5, int), whole)
    assert_allclose(finer[1], free[1], rtol=1e-6)


def test_newtons_balance_equals_ras_and_its_gradient_a_finite_difference():
    rng = np.random.default_rng(0)
    seeds, weights = rng.lognormal(0, 1, (2, 3, 6, 6)) * (1 + 100 * np.eye(6))
    rows, columns = 10 * rng.dirichlet(np.ones(6), (2, 3))
    cells = fit_each(seeds, rows, columns)
    assert_allclose(cells, list(map(filiera.balance, seeds, rows, columns)), rtol=1e-7)
    step = 1e-5 * rng.normal(size=seeds.shape)
    up, down = (fit_each(seeds * np.exp(sign * step), rows, columns) for sign in (1, -1))
    expected = (weights * (up - down)).sum() / 2
    assert (seed_gradient(cells, weights) * step).sum() == pytest.approx(expected, rel=1e-3)
