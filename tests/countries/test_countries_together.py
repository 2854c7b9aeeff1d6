"""Studies of several countries, on two synthetic ones that can be worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from economies import ask, by, plan
from support import edit, run, would_run

import filiera
from filiera.core import ledger
from filiera.core.arrays import to_array
from filiera.countries.union import within_margins
from filiera.economy.multipliers import compute_multipliers
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.problems import problems
from filiera.pipeline.study_file import load_study
from filiera.scenarios.base_year import BaseYear
from filiera.scenarios.comparison import compare

PRODUCTS = ["GOOD", "SERV"]
USERS = [*PRODUCTS, "households", "exports"]
# By country: uses of its own output and of imports, taxes and pay by user, and CO2 by industry.
DOMESTIC = {
    "A": [[100, 50, 450, 400], [200, 100, 650, 50]],
    "B": [[20, 10, 170, 300], [40, 60, 280, 20]],
}
IMPORTED = {"A": [[150, 30, 120, 0], [10, 10, 20, 0]], "B": [[160, 20, 120, 0], [10, 0, 30, 0]]}
TAXES = {"A": [20, 10, 200, 0], "B": [0, 20, 30, 0]}
PAY = {"A": [300, 500], "B": [60, 100]}
CO2 = {"A": [1000, 100], "B": [2500, 80]}
BETWEEN = {
    ("GOOD", "A", "B"): 210,
    ("GOOD", "B", "A"): 150,
    ("SERV", "A", "B"): 30,
    ("SERV", "B", "A"): 10,
}
WEST = {"A": 8, "B": 12}  # each has three regions in a row, so that A3 borders on B1

COUNTRY = """
name: {code}
synthetic: true
zones:
  levels: [region, town]
  table: {{file: {code}-zones.csv, columns: {{region: region, town: town}}}}
national:
  year: 2020
  unit: million euro
  products: products.csv
  use: {code}-use.csv
  use_is: domestic
  imports: {code}-imports.csv
employment: {{sources: {code}-jobs.csv}}
model: {{extensions: {code}-co2.csv, income_tax: {tax}}}
"""
STUDY = """
name: two
synthetic: true
countries: {A: A.yaml, B: {study: B.yaml, name: Bravo}}
bilateral: bilateral.csv
trade: {down_to: region, factored: town}
freight: {between: road.csv}
scenarios:
  closure: {shocks: {kind: plant, zone: A, industry: GOOD, percent: -20}}
"""


def write_inputs(folder):
    def save(name, rows, columns):
        pd.DataFrame(rows, columns=columns.split()).to_csv(folder / name, index=False)

    def cells(matrix, products):
        return [(p, u, v) for p, row in zip(products, matrix) for u, v in zip(USERS, row)]

    save(
        "products.csv",
        zip(PRODUCTS, ["manufactured", "market_service"], ["C25", "M"]),
        "product kind nace",
    )
    save(
        "bilateral.csv",
        [(*key, v) for key, v in BETWEEN.items()],
        "product origin destination value",
    )
    road = [("A", "A", 3e6), ("B", "B", 2e6), ("A", "B", 4e5), ("B", "A", 1e5), ("A", "Z", 7)]
    save("road.csv", road, "origin destination tonnes")
    for code, tax in (("A", 0.3), ("B", 0.1)):
        towns = [
            (f"{code}{r}", f"{code}{r}{t}", 50_000, WEST[code] + 1.3 * (r - 1), 48 + t / 3, 2000)
            for r in (1, 2, 3)
            for t in (1, 2)
        ]
        save(f"{code}-zones.csv", towns, "region town population lon lat area_km2")
        save(
            f"{code}-jobs.csv",
            [(t[1], p, 9000) for t in towns for p in PRODUCTS],
            "zone industry value",
        )
        lines = cells([*DOMESTIC[code], TAXES[code], PAY[code]], [*PRODUCTS, "taxes", "pay"])
        save(f"{code}-use.csv", lines, "product user value")
        save(f"{code}-imports.csv", cells(IMPORTED[code], PRODUCTS), "product user value")
        save(f"{code}-co2.csv", zip(PRODUCTS, ["co2"] * 2, CO2[code]), "industry measure value")
        (folder / f"{code}.yaml").write_text(COUNTRY.format(code=code, tax=tax))
    (folder / "study.yaml").write_text(STUDY)
    return folder


@pytest.fixture
def folder(tmp_path):
    return write_inputs(tmp_path)


@pytest.fixture(scope="module")
def two(tmp_path_factory):
    return build_in_memory(load_study(write_inputs(tmp_path_factory.mktemp("two")) / "study.yaml"))


def output():
    return np.concatenate([np.sum(DOMESTIC[code], 1) for code in "AB"])


def leontief_inverse():
    """By country and product. All of a country's users buy a product from the same mix."""
    coefficients = np.zeros((2, 2, 2, 2))
    for buyer, (code, other) in enumerate(("AB", "BA")):
        own, imported = (np.array(table[code], float)[:, :3] for table in (DOMESTIC, IMPORTED))
        for p, product in enumerate(PRODUCTS):
            bought = BETWEEN[product, other, code]
            used = own[p] + imported[p] * bought / imported[p].sum()
            for seller, sold in ((buyer, own[p].sum()), (1 - buyer, bought)):
                coefficients[seller, p, buyer] = used[:2] * sold / used.sum()
    return np.linalg.inv(np.eye(4) - coefficients.reshape(4, 4) / output())


def test_regions_add_up_to_the_national_tables_and_the_bilateral_trade(two):
    flows = two.zones.add_up_flows(two.tables.flows("region"), "country", "region")
    for (product, origin, destination), value in BETWEEN.items():
        at = PRODUCTS.index(product), "AB".index(origin), "AB".index(destination)
        assert flows[at] == pytest.approx(value)
    axes = {"source": ["local", "other_regions", "foreign"], "zone": "AB", "product": PRODUCTS}
    accounts = two.tables["regional_accounts"].query("flow == 'households'")
    local, partner, outside = to_array(accounts, axes)
    assert local == pytest.approx(np.array([[450, 650], [170, 280]]))
    assert partner + outside == pytest.approx(np.array([[120, 20], [120, 30]]))
    assert two.zones.at("country")["name"].tolist() == ["A", "Bravo"]


def test_each_country_keeps_its_pay_taxes_and_value_added(two):
    incomes = two.tables["incomes/country"].pivot(index="zone", columns="measure", values="value")
    assert incomes["pay"].tolist() == pytest.approx([800, 160])
    assert incomes["product_taxes"].tolist() == pytest.approx([230, 50])
    taxed = incomes["income_tax"] / (incomes["income_tax"] + incomes["household_income"])
    assert taxed.tolist() == pytest.approx([0.3, 0.1])
    added = two.tables["industries/country"]["value_added"]
    assert added.tolist() == pytest.approx([520, 800, 270, 290])


def test_multipliers_cross_the_border_as_a_leontief_inverse_says(two):
    table = dict(compute_multipliers(two, "country"))["multipliers/country"]
    inverse = leontief_inverse()
    assert table["output_national"].to_numpy() == pytest.approx(inverse.sum(0))
    emitted = np.concatenate([CO2[code] for code in "AB"]) / output()
    assert table["co2_national"].to_numpy() == pytest.approx(emitted @ inverse)
    assert table["low"].equals(table["output_multiplier"]) and table["high"].equals(table["low"])


def test_a_shock_in_one_country_reaches_the_other_s_suppliers(two):
    shock = {"kind": "demand", "zones": "A", "products": "GOOD", "flow": "exports", "amount": 10}
    impacts = ask(BaseYear(two), shock, level="country", prices="fixed").table("impacts")
    rows = impacts.query("measure == 'output' and effect != 'induced'")
    assert to_array(rows, {"zone": "AB", "industry": PRODUCTS}, "change").ravel() == pytest.approx(
        10 * leontief_inverse()[:, 0]
    )


def test_induced_spending_is_taxed_where_it_is_made(two):
    shock = {"kind": "demand", "zones": "B", "products": "SERV", "flow": "households", "amount": 10}
    answer = ask(BaseYear(two), shock, level="country")
    income, tax = (by(answer, measure, "zone") for measure in ("household_income", "income_tax"))
    assert (tax / (tax + income)).tolist() == pytest.approx([0.3, 0.1])


def test_of_like_regions_the_one_at_the_border_sells_most_across_it(two):
    abroad = two.tables.flows("region")[0, :3, 3:]
    assert abroad.sum(1).argsort().tolist() == [0, 1, 2]
    assert abroad.sum(0).argsort().tolist() == [2, 1, 0]


def test_road_tonnes_meet_the_figures_between_countries(two):
    road = two.tables["freight"].query("mode == 'road'")
    pairs = road.groupby([road["origin"].str[0], road["destination"].str[0]])["tonnes"].sum()
    assert pairs.tolist() == pytest.approx([3e6, 4e5, 1e5, 2e6])
    shown = two.tables["freight_calibration"].set_index("item").loc["A to B"]
    assert shown["fitted"] and shown["result"] == pytest.approx(4e5) != shown["before"]


def test_in_a_forecast_tonnes_across_the_border_grow_as_foreign_trade_does(two):
    growth = {"kind": "growth", "of": "gdp", "percent_a_year": 2, "until": 2040}
    growth |= {"tonnes_elasticity": 0.5, "foreign_trade_factor": 3}
    found = compare(BaseYear(two), plan(growth))
    sides = [year.freight.flows() for year in (found.before, found.after)]
    then, now = (
        flows.groupby(flows["origin"].str[0] != flows["destination"].str[0])["tonnes"].sum()
        for flows in sides
    )
    grown = 1.02 ** (2040 - found.money.study_year)
    assert (now / then).tolist() == pytest.approx([grown**0.5, grown**1.5])
    assert found.identities()["passed"].all()


def freight_with(folder, keys):
    edit(folder / "study.yaml", "{between: road.csv}", f"{{between: road.csv, {keys}}}")
    return build_in_memory(load_study(folder / "study.yaml")).tables["freight"]


def test_the_haul_inside_countries_is_met_and_their_tonnes_are_kept(folder):
    road = freight_with(folder, "haul_inside_km: 45").query("mode == 'road'")
    inside = road[road["origin"].str[0] == road["destination"].str[0]]
    assert inside["tonnes"].sum() == pytest.approx(5e6)
    assert inside["tonne_km"].sum() == pytest.approx(45 * 5e6)
    edit(folder / "study.yaml", "km: 45", "km: 4500")
    with pytest.raises(filiera.InputError, match="haul_inside_km is 4500, but these zones allow"):
        build_in_memory(load_study(folder / "study.yaml"))


def test_exports_weigh_less_the_further_from_the_port(folder):
    """With one port, tonnes for a euro are inversely as the distance to it."""
    port = "gateways: {Port: {zone: A11}}"
    plain = freight_with(folder, port).query("scope == 'export'").groupby("origin")["tonnes"].sum()
    edit(folder / "study.yaml", port, f"{port}, gateway_decay: 1")
    freight = build_in_memory(load_study(folder / "study.yaml")).tables["freight"]
    near = freight.query("scope == 'export'").groupby("origin")["tonnes"].sum()
    assert near["A1":"A3"].sum() == pytest.approx(plain["A1":"A3"].sum())
    # A2 and A3 lie 1.3 and 2.6 degrees to the east, and a sixth of one to the north.
    east = 1.3 * np.cos(np.radians(48.4))
    further = np.hypot(2 * east, 1 / 6) / np.hypot(east, 1 / 6)
    assert (near / plain)["A2"] / (near / plain)["A3"] == pytest.approx(further, rel=1e-3)


def test_a_figure_for_two_products_is_shared_and_what_has_no_room_is_counted():
    given = pd.DataFrame(
        {
            "products": ["p|q", "p|q"],
            "origin": ["A", "B"],
            "destination": ["B", "A"],
            "value": [40, 90],
        }
    )
    exports, imports = np.array([[30, 50], [60, 30]]), np.array([[100, 50], [100, 50]])
    with ledger.collecting() as entries:
        flows = within_margins(given, ["p", "q"], ["A", "B"], exports, imports)
    assert flows[:, 0, 1] == pytest.approx(
        [40 * 0.375 / (0.375 + 2 / 3), 40 * 2 / 3 / (0.375 + 2 / 3)]
    )
    assert flows[:, 1, 0] == pytest.approx([50, 30])
    assert [(entry.amount, entry.warning) for entry in entries] == [(pytest.approx(10), True)]


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("B.yaml", "year: 2020", "year: 2019", "national.year is 2020 in A and 2019 in B"),
        ("B.yaml", "name: B", "name: B\ncountries: {B: B.yaml}", "B.yaml has countries of its own"),
        ("B.yaml", "B-zones.csv", "nowhere.csv", "nowhere.csv: there is no such file"),
        ("B-jobs.csv", "B11,GOOD,9000", "B11,GOOD,many", "The country B: B-jobs.csv, line 2"),
        ("study.yaml", "B: {study", "A1: {study", 'The code "A1" stands for two places'),
        ("study.yaml", "bilateral: bilateral.csv", "", "add bilateral"),
        ("study.yaml", "{down_to", "{local_share: 0.5, down_to", "give trade.local_share in each"),
        ("bilateral.csv", "GOOD,A,B", "GOODS,A,B", '"GOODS"'),
    ],
)
def test_faults_are_named(folder, file, old, new, said):
    edit(folder / file, old, new)
    if "A1:" in new:
        (folder / "bilateral.csv").write_text(
            (folder / "bilateral.csv").read_text().replace(",B,", ",A1,")
        )
    try:
        found = problems(load_study(folder / "study.yaml"))
    except filiera.InputError as error:
        found = [str(error)]
    assert said in "\n".join(found)


@pytest.mark.slow
def test_one_country_s_update_builds_no_other_again(folder):
    run(folder)
    results = filiera.open_results(folder / "results/two")
    asked = results.scenario({"kind": "plant", "zone": "A", "industry": "GOOD", "percent": -20})
    stored = results.table("scenarios/closure/impacts")
    assert asked.table("impacts")["change"].to_numpy() == pytest.approx(stored["change"].to_numpy())
    edit(folder / "B-jobs.csv", "B11,GOOD,9000", "B11,GOOD,9500")
    assert "read_bilateral" not in would_run(folder)
    said = run(folder)
    assert "Building the country B" in said and "Building the country A" not in said
    edit(folder / "bilateral.csv", "GOOD,A,B,", "GOOD,A,B,0")
    stale = would_run(folder)
    assert {"read_bilateral", "join_countries"} <= stale and "build_country" not in stale


def test_each_country_drives_its_own_lorry_km(folder):
    """By hand: 3 Mt over 35 km and 2 Mt over 40, in loads of 10 t with half as many empty trips."""
    (folder / "driven.csv").write_text("zone,lorry_km\nA,15.75e6\nB,12e6\n")
    keys = "lorry_km_inside: driven.csv, tonnes_per_lorry: 10, empty_share: 0.5"
    road = freight_with(folder, keys).query("mode == 'road'")
    pairs = road.groupby([road["origin"].str[0], road["destination"].str[0]]).sum(numeric_only=True)
    assert pairs["tonnes"].tolist() == pytest.approx([3e6, 4e5, 1e5, 2e6])
    assert (pairs["tonne_km"] / pairs["tonnes"]).iloc[[0, 3]].tolist() == pytest.approx([35, 40])


def test_the_hauliers_whom_the_surveys_miss_are_added_between_countries_alone(folder):
    road = freight_with(folder, "between_unsurveyed: 0.2").query("mode == 'road'")
    pairs = road.groupby([road["origin"].str[0], road["destination"].str[0]]).sum(numeric_only=True)
    surveyed = [3e6, 4e5, 1e5, 2e6] / pairs["tonnes"]
    assert surveyed.iloc[[0, 3]].tolist() == pytest.approx([1, 1]) and surveyed.iloc[1:3].max() < 1
    assert np.average(surveyed[1:3], weights=pairs["tonne_km"][1:3]) == pytest.approx(0.8)


def test_an_older_survey_grows_with_the_real_gdp_of_its_origin(two, folder):
    year = two.tables.about["price_year"]
    gdp = f"zone,year,value\nA,1990,100\nA,{year},200\nB,1990,50\n"
    (folder / "gdp.csv").write_text(gdp)
    keys = "between: {file: road.csv, year: 1990}, real_gdp: gdp.csv"
    edit(folder / "study.yaml", "between: road.csv", keys)
    with pytest.raises(filiera.InputError, match=f"gdp.csv lacks 1990 or {year} for B,"):
        build_in_memory(load_study(folder / "study.yaml"))
    (folder / "gdp.csv").write_text(f"{gdp}B,{year},50\n")
    pairs = build_in_memory(load_study(folder / "study.yaml")).tables["work/road_pairs"]
    assert pairs["tonnes"].tolist() == pytest.approx([3e6 * 2**0.7, 4e5 * 2**0.7, 1e5, 2e6])


def test_a_country_may_have_a_haul_of_its_own(folder):
    with ledger.collecting() as entries:
        road = freight_with(folder, "haul_inside_km: {A: 35, B: 100}").query("mode == 'road'")
    inside = road[road["origin"].str.startswith("A") & road["destination"].str.startswith("A")]
    assert inside["tonne_km"].sum() == pytest.approx(35 * 3e6)
    # B is too small for its haul.
    in_b = road[road["origin"].str.startswith("B") & road["destination"].str.startswith("B")]
    (missed,) = (entry for entry in entries if "miss their haul" in entry.adjustment)
    assert missed.warning and missed.amount == round(100 - in_b["tonne_km"].sum() / 2e6)
    edit(folder / "study.yaml", "{A: 35,", "{C: 35,")
    with pytest.raises(filiera.InputError, match="haul_inside_km names C, which is no country"):
        build_in_memory(load_study(folder / "study.yaml"))
