from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import national_of, places_of, random_country, table

from filiera import InputError
from filiera.accounts.allocation import allocate
from filiera.accounts.local import by_use, finest_accounts
from filiera.accounts.pull import PULL, totals_of, warn_if_moved
from filiera.accounts.readers.figures import key_tables, no_figures, read_key
from filiera.accounts.readers.foreign import read_foreign
from filiera.core import ledger
from filiera.core.arrays import shares, to_array
from filiera.places.geography import Geography, locate_crossings
from filiera.trade.gravity import nested_flows
from filiera.trade.market import Market
from filiera.trade.methods import estimate, market_of
from filiera.trade.parameters import fitted
from filiera_schemas.study.economy import AccountSettings
from filiera_schemas.study.trade import TradeSettings


def accounts_of(places, national, jobs, **keys):
    keys |= {key: keys[key].model_dump() for key in ("exports", "imports") if key in keys}
    chosen, zones = AccountSettings(**keys), places.zones
    lists = national.products, national.industries
    figures = [read_key(key, given, places, *lists) for key, given in key_tables(chosen).items()]
    figures = pd.concat(figures or [no_figures()])
    abroad = None
    if chosen.exports or chosen.imports:
        abroad = read_foreign(chosen, places, national.products)
    economy, weights = allocate(national, zones, jobs, figures, chosen, PULL, None, abroad)
    weights = to_array(weights, {"zone": zones.codes(zones.finest), "user": national.users})
    methods, visitors = (
        [chosen.method] * len(economy.zones),
        np.zeros((len(weights), economy.make.shape[1])),
    )
    return economy, finest_accounts(economy, zones, weights, methods, visitors)


def test_zhang_2015_equations_2_27_to_2_31_by_hand():
    zones = pd.DataFrame({"zone": ["N", "S"], "population": [30, 70], "lon": [9, 12], "lat": 45})
    domestic = [[10, 20, 40, 0, 0, 10, 0, 0, 40], [5, 5, 30, 0, 40, 0, 0, 0, 0]]
    national = national_of([[100, 20], [0, 80]], domestic, np.eye(2, 9) * 8)
    _, accounts = accounts_of(
        places_of(zones, ["region"]), national, np.array([[8, 1], [2, 3]]), method="thesis"
    )
    # N has 0.8 and 0.25 of the jobs, so 85 of the first product's 120; and 0.3 of the people.
    assert_allclose(accounts.output[0], [85, 20])
    assert_allclose(accounts.domestic[0, 0], [13, 12, 0, 0, 10 * 85 / 120, 0, 0, 40 * 85 / 120])
    assert_allclose(accounts.foreign[0, :, 0], [6.4, 2])


def whole_chain(zones, national, jobs, method):
    places = places_of(zones, ["region", "town"])
    economy, accounts = accounts_of(
        places, national, jobs, method="thesis" if method == "thesis" else "default"
    )
    km = [
        Geography(places.zones.at(level), locate_crossings([], places), 1).km()
        for level in ("region", "town")
    ]
    market = market_of(economy)
    flows, decay = estimate(market, km[0], TradeSettings(method=method), fitted(), economy=economy)
    towns = Market.of(accounts.supply, accounts.demand, market.kinds)
    finer = nested_flows(
        towns, km[1], decay, fitted(), places.zones.ancestors("region"), market.net(flows)
    )
    return places.zones, accounts, market.net(flows), towns.net(finer)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from(["default", "samgods", "thesis"]), st.integers(1, 4))
def test_money_is_conserved_from_the_nation_to_the_towns_trade(seed, method, regions):
    listing, national, jobs = random_country(seed, regions)
    zones, accounts, flows, finer = whole_chain(listing, national, jobs, method)
    assert_allclose(accounts.output.sum(0), national.make.sum(1))
    assert_allclose(accounts.domestic.sum(0), by_use(national.domestic), atol=1e-8)
    assert_allclose(accounts.foreign.sum(0), by_use(national.imported), atol=1e-8)
    assert_allclose([finer.sum(2).T, finer.sum(1).T], [accounts.supply, accounts.demand], atol=1e-6)
    assert_allclose(zones.add_up_flows(finer, "region", "town"), flows, atol=1e-9)
    assert method == "thesis" or finer.min() >= 0


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.sampled_from(["default", "thesis"]))
def test_the_order_of_rows_and_zones_does_not_matter(seed, method):
    listing, national, jobs = random_country(seed)
    *_, expected = whole_chain(listing, national, jobs, method)
    assert (
        whole_chain(listing.sample(frac=1, random_state=seed), national, jobs, method)[-1]
        == expected
    ).all()
    # Codes that sort the other way round turn every array round.
    turned = {f"T{i:03}": f"T{11 - i:03}" for i in range(12)} | {"R0": "R2", "R2": "R0"}
    *_, flows = whole_chain(listing.replace(turned), national, jobs[::-1], method)
    assert_allclose(flows[:, ::-1, ::-1], expected, atol=1e-6)


@pytest.fixture
def country():
    zones, national, jobs = random_country(5)
    return places_of(zones, ["region", "town"]), national, jobs


def test_official_and_observed_figures_are_met_with_no_new_negative_cell(country, tmp_path):
    texts = {
        "value_added": "zone,value\nR0,5\nR1,3\nR2,2\nT000,4\n",
        "households": "zone,value\nR0,1\nR1,1\nR2,2\n",
        "output": "zone,product,value\nR1,p2,300\n",
        "exports": "zone,product,value\nR0,p1,9\n",
        "imports": "zone,product,value\nR2,p3,15\n",
    }
    keys = {key: table(tmp_path, text, f"{key}.csv") for key, text in texts.items()}
    economy, accounts = accounts_of(*country, pull=0, **keys)
    national = country[1]
    assert_allclose(shares(economy.value_added.sum(1)), [0.5, 0.3, 0.2])
    assert_allclose(
        shares((economy.domestic + economy.imported)[:, :, 5].sum(1)), [0.25, 0.25, 0.5]
    )
    assert_allclose(
        [economy.make[1, 2].sum(), economy.domestic[0, 1, -1], economy.imported[2, 3, :-1].sum()],
        [300, 9, 15],
    )
    for ours, whole in (
        (economy.make, national.make),
        (economy.domestic, national.domestic),
        (economy.imported, national.imported),
    ):
        assert_allclose(ours.sum(0), whole, atol=1e-8)
        assert not ((ours < 0) & (whole >= 0)).any()
    assert_allclose(country[0].zones.add_up(accounts.output, "region"), economy.make.sum(2))


def test_the_pull_moves_demand_and_leaves_value_added(country):
    still, pulled = (accounts_of(*country, pull=strength)[0] for strength in (0, 1))
    pull = country[1].products.table["kind"].map(PULL).to_numpy()
    assert pull.any()
    assert_allclose(pulled.demand, still.demand + pull * (still.supply - still.demand))
    assert_allclose(pulled.value_added, still.value_added)


@pytest.mark.parametrize("use", ["households", "government", "investment"])
def test_official_shares_of_a_final_use_hold_against_the_pull(country, tmp_path, use):
    key = {use: table(tmp_path, "zone,value\nR0,1\nR1,1\nR2,2\n")}
    with ledger.collecting() as entries:
        still, pulled = (accounts_of(*country, pull=strength, **key)[0] for strength in (0, 1))
    assert_allclose(shares(totals_of(pulled, use)), [0.25, 0.25, 0.5], rtol=1e-9)
    assert not any(entry.warning for entry in entries)
    assert_allclose(pulled.domestic.sum(0), country[1].domestic, atol=1e-8)
    assert np.abs(pulled.supply - pulled.demand).sum() < np.abs(still.supply - still.demand).sum()


def test_a_later_move_of_official_shares_is_a_warning(country):
    still, pulled = (accounts_of(*country, pull=strength)[0] for strength in (0, 1))
    before, after = (totals_of(economy, "households") for economy in (still, pulled))
    with ledger.collecting() as entries:
        warn_if_moved(pulled, {"households": before}, "for a reason")
    (entry,) = entries
    assert entry.warning and f"up to {np.abs(after / before - 1).max():.1%}" in entry.adjustment


def test_observed_figures_that_are_scaled_much_are_a_warning(country, tmp_path):
    total = country[1].make[2].sum()
    for factor, warned in ((1.001, False), (1.16, True)):
        rows = "".join(f"R{zone},p2,{factor * total / 3}\n" for zone in range(3))
        with ledger.collecting() as entries:
            accounts_of(*country, output=table(tmp_path, "zone,product,value\n" + rows))
        assert [e.warning for e in entries if "scaled to the" in e.adjustment] == [warned]


def with_sectors(country):
    places, national, jobs = country
    sectors = ["goods+farms", "goods", "goods", "services", "services"]
    products = replace(national.products, table=national.products.table.assign(sector=sectors))
    industries = replace(products, what="industry")
    return places, replace(national, products=products, industries=industries), jobs


def test_value_added_by_branch_is_met_with_an_inner_branch_taken_out(country, tmp_path):
    rows = "R0,goods,6\nR1,goods,3\nR2,goods,5\nR0,p0,1\nR1,p0,2\nR2,p0,1\n"
    rows += "R0,services,1\nR1,services,1\nR2,services,3\n"
    branch = table(tmp_path, "zone,industry,value\n" + rows)
    economy, _ = accounts_of(*with_sectors(country), value_added_by_industry=branch)
    added = economy.value_added
    assert_allclose(shares(added[:, 0]), [0.25, 0.5, 0.25])
    assert_allclose(shares(added[:, 1:3].sum(1)), [0.5, 0.1, 0.4])
    assert_allclose(shares(added[:, 3:].sum(1)), [0.2, 0.2, 0.6])
    assert_allclose(added.sum(0), country[1].value_added)


def test_a_sectors_foreign_trade_is_met_and_too_much_is_refused(country, tmp_path):
    country = with_sectors(country)
    before, _ = accounts_of(*country, pull=0)
    exports, imports = (
        1.3 * before.domestic[0, :3, -1].sum(),
        1.5 * before.imported[1, :3, :-1].sum(),
    )
    keys = {
        "exports": table(tmp_path, f"zone,product,value\nR0,goods,{exports}\n", "out.csv"),
        "imports": table(tmp_path, f"zone,product,value\nR1,goods,{imports}\n", "in.csv"),
    }
    after, _ = accounts_of(*country, pull=0, **keys)
    ours = after.domestic[0, :3, -1].sum(), after.imported[1, :3, :-1].sum()
    assert_allclose(ours, [exports, imports])
    uses = [(economy.domestic + economy.imported)[:, :, :-1] for economy in (before, after)]
    assert_allclose(*uses, atol=1e-9)
    assert_allclose(after.imported.sum(0), country[1].imported, atol=1e-8)
    assert after.imported.min() >= 0 and after.supply.min() >= 0
    with pytest.raises(InputError, match="table.csv: these figures cannot be met"):
        accounts_of(*country, imports=table(tmp_path, "zone,product,value\nR1,goods,1e6\n"))


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("value_added", "zone,value\nR0,5\n", "no figure for all or part of R1, R2"),
        ("output", "zone,product,value\nR1,p2,1e9\n", "p2 do not fit the national total"),
        ("output", "zone,product,value\nT001,p2,1\n", '"T001" is not one region'),
    ],
)
def test_figures_that_cannot_hold_are_refused(country, tmp_path, key, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        accounts_of(*country, **{key: table(tmp_path, text)})
