import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import table

from filiera import InputError
from filiera.accounts.economy import Economy
from filiera.core.arrays import to_array
from filiera.core.folder import flows_of
from filiera.sources import evidence
from filiera.trade import levels
from filiera.trade.surveys import merge_surveys, through_wholesale
from filiera_schemas.study.trade import EvidenceSettings, FlowEvidence, Survey, TradeSettings

LEVELS, REGIONS = ["region", "province", "municipality"], ["R1", "R2", "R3", "R4"]


@pytest.fixture
def fit(demo, tmp_path):
    """The demo's top level, with the given evidence in place of its own."""
    places, national = demo.places, demo.national
    economy = Economy.from_frame(demo["work/first_economy"], national, REGIONS)
    tables = {n: demo[f"work/{n}"] for n in ("ports", "distances", "commodities", "partners")}
    tables |= {
        n: demo[f"work/{n}"].iloc[:0]
        for n in ("known_flows", "surveys", "zone_figures", "unit_weights")
    }

    def run(text=None, demand_weight=None, level="region", more=None, **keys):
        given = tables | (more or {})
        if text:
            source = table(tmp_path, text, "known.csv", FlowEvidence, **keys)
            given["known_flows"] = evidence.read_known_flows(
                [source], places, LEVELS, national.products, ["Norland"]
            )
        if level == "region":
            found = levels.top_level(
                places, economy, given, TradeSettings(), 1.25, demand_weight, None
            )
        else:
            inputs = (
                demo[f"work/margins/{level}"],
                demo["trade/region"],
                given | {"decay": demo["work/decay"]},
            )
            found = levels.finer_level(places, national, level, *inputs)
        return found | {
            "flows": found["trade"].set_index(["product", "origin", "destination"])["value"]
        }

    return run


def test_hard_figures_in_value_in_tonnes_and_with_a_partner_are_met(fit):
    text = (
        "product,origin,destination,value,tonnes\nFOOD,R1,R2,900,\nSTONE,R3,all,,:\n"
        "STONE,Mainland,R4,,500000\nMACH,R2,Norland,2000,\n"
    )
    found = fit(text)
    assert found["flows"]["FOOD", "R1", "R2"] == pytest.approx(900)
    assert found["flows"]["STONE", :, "R4"].drop("R4").sum() * 1e6 * 1.2 / 30 == pytest.approx(
        500000
    )
    abroad = found["foreign_trade"].set_index(["product", "zone", "partner", "direction"])["value"]
    assert abroad["MACH", "R2", "Norland", "export"] == pytest.approx(2000)
    assert_allclose(found["evidence"]["after"], found["evidence"]["target"])
    assert len(found["evidence"]) == 3


def test_a_screenline_counts_all_goods_both_ways(fit):
    flows = fit("origin,destination,value\nMainland,R4,5000\n", both_ways=True)["trade"]
    crossing = (flows["origin"] == "R4") != (flows["destination"] == "R4")
    assert flows["value"][crossing].sum() == pytest.approx(5000)


def test_soft_figures_and_bounds(fit):
    before = fit()["flows"]["FOOD", "R1", "R2"]
    soft = fit(f"product,origin,destination,value\nFOOD,R1,R2,{before / 2}\n", weight=1)["flows"][
        "FOOD", "R1", "R2"
    ]
    assert before / 2 < soft < before
    scaled = fit("product,origin,destination,low,high\nFOOD,R1,R2,1,2\n", scale=10)["flows"]
    assert scaled["FOOD", "R1", "R2"] == pytest.approx(20)
    bounded = fit(
        f"product,origin,destination,low,high\nFOOD,R1,R2,,{before / 2}\nFOOD,R4,R1,150,\n"
    )["flows"]
    assert_allclose([bounded["FOOD", "R1", "R2"], bounded["FOOD", "R4", "R1"]], [before / 2, 150])


def test_evidence_on_provinces_keeps_the_regions(fit, demo):
    found = fit("product,origin,destination,value\nFOOD,P11,P21,300\n", level="province")
    flows = flows_of(found["trade"], demo.products, demo.zones.codes("province"))
    assert found["flows"]["FOOD", "P11", "P21"] == pytest.approx(300)
    assert_allclose(
        demo.zones.add_up_flows(flows, "region", "province"), demo.flows("region"), atol=1e-6
    )


def test_a_flow_larger_than_its_origins_supply_names_both(fit):
    with pytest.raises(
        InputError, match=r"known.csv, line 2: FOOD from R4 to R2, the supply of R4 \(FOOD\)"
    ):
        fit("product,origin,destination,value\nFOOD,R4,R2,4000\n")


def test_consumption_is_scaled_to_the_balance_and_the_accounts_follow(fit, demo, tmp_path):
    source = table(
        tmp_path,
        "product,zone,value\n"
        + "".join(f"FOOD,{zone},1\n" for zone in REGIONS[:3])
        + "FOOD,R4,0.5\n",
    )
    figures = evidence.read_zone_figures(
        EvidenceSettings(consumption=source), demo.places, demo.national.products
    )
    found = fit(more={"zone_figures": figures})
    bought = found["flows"]["FOOD"].groupby("destination").sum()
    assert bought.sum() == pytest.approx(fit()["flows"]["FOOD"].sum())
    assert_allclose(bought / bought.sum(), np.array([2, 2, 2, 1]) / 7, rtol=0.01)
    economy = Economy.from_frame(found["economy"], demo.national, REGIONS)
    assert_allclose(economy.demand[:, demo.products.index("FOOD")], bought)


def test_samgods_5_3_1_1_by_hand():
    # Zones 0 and 1 send 6 and 2 to a wholesaler in 2, which is seen to send 4 to zone 0.
    to_wholesale, from_wholesale = np.zeros((2, 3, 3))
    to_wholesale[:2, 2], from_wholesale[2, 0] = (6, 2), 4
    flows = through_wholesale(np.eye(3), to_wholesale, from_wholesale)
    assert_allclose(flows[:, 0], [1 + (6 + 3) / 2, (2 + 1) / 2, 0])


def test_surveys_merge_by_sample_size_and_a_withheld_cell_is_unknown(demo, tmp_path):
    head = "product,origin,destination,value,tonnes\n"
    new = (
        head
        + "FOOD,R1,R1,30,30\nFOOD,R1,R2,10,50\nFOOD,R2,R1,10,10\nFOOD,R2,R2,30,30\nFOOD,R3,R3,:,:\n"
    )
    old = head + "FOOD,R1,R1,1,1\nFOOD,R1,R2,1,1\nFOOD,R2,R1,1,1\nFOOD,R2,R2,1,1\nFOOD,R3,R3,:,:\n"
    surveys = [
        table(tmp_path, text, f"{year}.csv", Survey, year=year, sample_size=size)
        for text, year, size in ((old, 2010, 1), (new, 2018, 3))
    ]
    merged = merge_surveys(
        evidence.read_surveys(surveys, demo.places, LEVELS, demo.national.products),
        demo.zones,
        demo.products,
    )
    food = demo.products.index("FOOD")
    # On the later margins the old survey is 20 in each cell.
    assert_allclose(merged.flows[food, :2, :2], [[27.5, 12.5], [12.5, 27.5]])
    assert np.isnan(merged.flows[food, 2, 2]) and merged.flows[food, 3, 3] == 0
    assert merged.tonnes_per_value[food, 0, 1] == pytest.approx(5 / 1.5)


def test_the_demo_moves_towards_its_evidence(demo):
    table = demo["evidence/region"]
    for _, rows in table.groupby("measure"):
        assert (rows["after"] - rows["target"]).abs().sum() < (
            rows["before"] - rows["target"]
        ).abs().sum()
    given = pd.read_csv(demo.path.parents[1] / "inputs/partners.csv")
    axes = {
        "product": demo.products,
        "partner": ["Norland", "Ultramar"],
        "direction": ["export", "import"],
    }
    assert_allclose(
        to_array(demo["foreign_trade"].query("partner != 'other'"), axes), to_array(given, axes)
    )
    assert demo["wholesale"].query("leg == 'PW'")["value"].sum() == pytest.approx(
        demo["work/zone_figures"]["value"].sum()
    )
