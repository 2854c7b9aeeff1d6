"""Scores against observed trade. docs/accuracy.md quotes them."""

import numpy as np
import pandas as pd
import pytest
from support import FILIERA, ROOT, TRUTH, call, needs

import filiera
from filiera.accounts import allocation
from filiera.accuracy.benchmark import read_benchmark
from filiera.accuracy.refit import refit
from filiera.accuracy.scores import score
from filiera.balancing import entropy
from filiera.core.arrays import to_array, wape
from filiera.freight.link import skill
from filiera.impact import estimators
from filiera.trade.market import diagonals
from filiera.trade.methods import estimate
from filiera.trade.parameters import fitted
from filiera_schemas.study.trade import TradeSettings

pytestmark = needs(TRUTH)
JAPAN, US = TRUTH / "japan-irio-2000/benchmark", TRUTH / "us-cfs/benchmark"
DIVISIONS = (
    "CT ME MA NH RI VT, NJ NY PA, IL IN MI OH WI, IA KS MN MO NE ND SD, DE FL GA MD NC SC VA WV, "
    "AL KY MS TN, AR LA OK TX, AZ CO ID MT NV NM UT WY, AK CA HI OR WA"
)


def documented(*figures):
    text = (ROOT / "docs/accuracy.md").read_text()
    return all(figure in text for figure in figures)


@pytest.fixture(scope="module")
def sets():
    return read_benchmark(JAPAN), read_benchmark(US)


def assert_published(table, fit):
    published = pd.read_csv(ROOT / "resources/accuracy.csv").query("fit == @fit")
    np.testing.assert_allclose(
        table.select_dtypes("number"), published.select_dtypes("number"), atol=0.051
    )
    rows = published.astype(object).fillna("-").drop(columns="fit").to_numpy()
    assert documented(*("| " + " | ".join(map(str, row)) + " |" for row in rows))


def test_the_default_meets_its_marks(sets):
    table = pd.concat(score(one, fitted()) for one in sets)
    japan, end_to_end, us = table.query("method == 'default'").itertuples()
    assert japan.goods <= 24 and us.goods <= 46
    assert end_to_end.goods <= 27 and end_to_end.all <= 15 and end_to_end.multipliers <= 4.9
    assert_published(table, "in sample")


def test_the_thesis_with_investment_by_population(sets, monkeypatch):
    monkeypatch.setitem(allocation._RULES, "thesis", ("population",) * 3)
    row = score(sets[0], fitted()).query("method == 'thesis' and given == 'end to end'").iloc[0]
    assert documented(f"it would score {row['goods']:.1f} and {row['all']:.1f} end to end")


@pytest.mark.full
def test_the_marks_with_each_set_left_out_and_the_shipped_fit(sets):
    table = pd.concat(score(one, refit([other])) for one, other in (sets, sets[::-1]))
    default = table.query("method == 'default'")
    assert (default.query("given == 'true margins'")["goods"] <= [29, 49]).all()
    assert default["flows_covered"].between(70, 92).all()
    assert_published(table, "left out")
    again = call([*FILIERA, "refit", JAPAN, US], ROOT)
    assert again == (ROOT / "resources/trade_parameters.json").read_text()


def test_the_public_function_and_the_command_give_those_scores():
    frames = {
        name: pd.read_csv(JAPAN / f"{name}.csv")
        for name in ("national", "activity", "zones", "products")
    }
    both = filiera.regionalise(**frames).trade.merge(
        pd.read_csv(JAPAN / "trade.csv"), on=["product", "origin", "destination"]
    )
    assert f" {100 * wape(both['value_x'], both['value_y']):.1f} " in call(
        [*FILIERA, "score", JAPAN], ROOT
    )


def test_totals_between_census_divisions_improve_the_states(sets):
    us, rng = sets[1], np.random.default_rng(0)
    division = {
        state: i for i, states in enumerate(DIVISIONS.split(",")) for state in states.split()
    }
    groups, (origin, destination) = (
        np.array([division[z] for z in us.country.zones]),
        np.indices((50, 50)),
    )
    blocks = groups[origin] * 9 + groups[destination]
    default, _ = estimate(us.market, us.country.km, TradeSettings(), fitted())
    found = {"exact": [], "hard": [], "soft": []}
    for prior, truth in zip(default, us.flows):
        margins = [
            entropy.grouped([""] * 50, at, truth.sum(axis))
            for at, axis in ((origin, 1), (destination, 0))
        ]
        exact = np.bincount(blocks.ravel(), truth.ravel()).reshape(9, 9)
        noisy = filiera.balance(exact * rng.lognormal(0, 0.5, (9, 9)), exact.sum(1), exact.sum(0))
        for name, totals, weight in (
            ("exact", exact, entropy.HARD),
            ("hard", noisy, entropy.HARD),
            ("soft", noisy, 1),
        ):
            found[name].append(
                entropy.solve(
                    prior, [*margins, entropy.grouped([""] * 81, blocks, totals, weight)]
                ).cells
            )
    errors = {name: wape(flows, us.flows) for name, flows in found.items()}
    assert (
        errors["exact"] <= 0.85 * wape(default, us.flows)
        and errors["soft"] <= 0.95 * errors["hard"]
    )
    assert documented(*(f"| {100 * error:.1f} |" for error in errors.values())), errors


def test_us_tonnes_from_value_on_pairs_held_out(sets):
    country = sets[1].country
    rows = pd.read_csv(US.parent / "od_mode_2007.csv", dtype=str).query("mode_code == '001'")
    rows = rows[rows[["origin", "destination"]].isin(country.zones).all(axis=1)]
    axes = dict.fromkeys(("origin", "destination"), country.zones)
    value, tons = (
        to_array(
            rows.assign(value=pd.to_numeric(rows[c].replace("Z", "0"), errors="coerce")),
            axes,
            absent=np.nan,
        )
        for c in ("value_musd", "short_tons_thousand")
    )
    known, value = ~np.isnan(value + tons), np.nan_to_num(value)[None]
    errors = skill(np.nan_to_num(tons)[None, None], value, value, country.km, known[None, None])[
        "wape"
    ]
    assert errors[2] < errors[0]
    assert documented(" | ".join(f"{100 * error:.0f}" for error in errors)), errors


def test_the_estimators_fit_on_japan(sets):
    japan, goods = sets[0], sets[0].goods
    zones, products, flows = (
        japan.country.zones,
        japan.country.products.codes,
        japan.flows[sets[0].goods],
    )
    figures = pd.read_csv(JAPAN.parent / "region_sector.csv")
    pay, added, output = (
        to_array(figures, {"region": zones, "sector": products}, c)
        for c in ("employee_compensation", "value_added", "output")
    )
    cost, own = np.log(japan.country.km), diagonals(flows)
    unit_pay = np.divide(pay, output, out=np.zeros_like(pay), where=output > 0).T[goods]
    fits = [
        estimators.trade_logit(
            flows, estimators.marzano_papola_attributes(cost, unit_pay, flows.sum(2) - own, own)
        ),
        estimators.trade_logit(
            flows, estimators.comi_tardioli_attributes(pay.sum(1), added.sum(1), -cost)
        ),
    ]
    cells = pd.read_csv(JAPAN.parent / "table.csv").query(
        "row in @products and col in @products and row_region in @zones"
    )
    cells = cells.melt(["row", "col"], zones, "zone")
    coefficients = (
        to_array(cells, {"zone": zones, "row": products, "col": products})
        / np.where(output > 0, output, np.inf)[:, None]
    )
    regressions = estimators.coefficient_regression(coefficients, pay, added)
    found = [fit.r_squared for fit in fits] + [np.median([fit.r_squared for fit in regressions])]
    assert fits[0].parameters["cost"] < 0 < fits[1].parameters["logsum"]
    assert documented(*(f"| {value:.2f} |" for value in found)), (found, fits)
