"""A total's interval fits those of its parts."""

import numpy as np
import pytest
from economies import random_economy
from support import demo_in_memory

from filiera.trade import intervals

KEYS = ["product", "origin", "destination"]


def assert_at_least(larger, smaller):
    larger, smaller = larger.align(smaller, join="inner")
    assert len(larger) and (larger >= smaller - 1e-9 * (1 + smaller.abs())).all()


def assert_levels_fit(build):
    parents = build.zones.table.set_index("zone")["parent"]
    for above, level in zip(build.study.listed_levels, build.study.listed_levels[1:]):
        whole, parts = (
            build.tables[f"trade/{above}"].set_index(KEYS),
            build.tables[f"trade/{level}"],
        )
        assert ((parts["low"] <= parts["value"]) & (parts["value"] <= parts["high"])).all()
        parts = parts.assign(**{end: parts[end].map(parents) for end in KEYS[1:]}).groupby(KEYS)
        assert_at_least(whole["low"], parts["low"].sum())
        assert_at_least(whole["high"], parts["high"].max())
        assert_at_least(parts["high"].sum(), whole["high"])


def test_flows_fit_the_flow_above():
    assert_levels_fit(demo_in_memory())


def test_a_flow_is_no_less_than_the_part_of_it_that_is_known(tmp_path):
    cell = "product == 'p1' and origin == 'T000' and destination == 'T003'"
    usual = random_economy(tmp_path, 1).tables
    whole = "product == 'p1' and origin == 'R0' and destination == 'R1'"
    known = 1.1 * usual["trade/region"].query(whole)["low"].item()
    (tmp_path / "known.csv").write_text(f"product,origin,destination,value\np1,T000,T003,{known}\n")
    build = random_economy(tmp_path, 1, evidence={"flows": "known.csv"})
    part = build.tables["trade/town"].query(cell)
    assert part[["low", "high"]].to_numpy() == pytest.approx(known)
    assert build.tables["trade/region"].query(whole)["low"].item() == pytest.approx(known)
    assert_levels_fit(build)


def test_parts_share_the_error_of_their_whole_by_hand():
    """Two zones of one parent trade 10 each way, and the parent's 40 lies from 20 to 56."""
    flows = np.full((1, 2, 2), 10.0)
    above = np.full((1, 1, 1), 20.0), np.full((1, 1, 1), 56.0)
    low, high = intervals.nested_bounds(
        flows, intervals.ErrorModel({}), (flows - 2, flows + 2), above, np.array([0, 0])
    )
    assert low == pytest.approx(5) and high == pytest.approx(14)


@pytest.mark.parametrize("study", ["demo", "random"])
def test_a_zones_totals_fit_its_flows_its_products_and_its_goods(study, tmp_path):
    build = demo_in_memory() if study == "demo" else random_economy(tmp_path, 2)
    for level in build.study.listed_levels:
        flows = build.tables[f"trade/{level}"]
        totals = build.tables[f"trade_totals/{level}"].set_index(["products", "measure", "zone"])
        totals, at_home = totals.sort_index(), flows["origin"] == flows["destination"]
        for measure, side in zip(intervals.MEASURES, KEYS[1:]):
            whole, own = totals.loc["all", measure], flows[at_home].set_index([side, "product"])
            in_all = flows.groupby([side, "product"])["value"].sum()
            for end, other in (("low", "high"), ("high", "low")):
                assert_at_least(whole[end], totals.loc["goods", measure][end])
                assert_at_least(whole[end], flows[~at_home].groupby(side)[end].max())
                assert_at_least(whole[end], (in_all - own[other]).groupby(side).max())
        bought = flows.groupby("destination")["value"].sum()
        imported = totals.loc["all", "interregional_imports"]["high"]
        local = totals.loc["all", "self_sufficiency"]["low"]
        np.testing.assert_allclose(local, 1 - imported / bought, atol=1e-9)
