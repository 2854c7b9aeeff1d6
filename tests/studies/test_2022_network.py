"""The roads of the 2022 studies, as a planner knows them."""

import pytest
from manual import assert_stated
from support import DATA, needs

import filiera
from filiera.routes.twins import listed_in

pytestmark = needs(DATA)
slow, full = pytest.mark.slow, pytest.mark.full
MORANDI = {
    **{"kind": "transport", "modes": "road", "closed": True},
    **{"road": "A10", "between": ["Genova", "Arenzano"]},
}


def km_of(loads, road):
    others = listed_in(loads, "other_roads")
    on_road = (loads["road"] == road).to_numpy() | loads.index.isin(others.index[others == road])
    return loads["km"][on_road].sum() / 2


@slow
def test_italys_motorways_have_about_their_official_lengths(results):
    """Branches carry their parents' numbers."""
    loads = results("italy-2022")["link_loads"]
    official = {"A1": 760, "A2": 432, "A3": 52, "A4": 524, "A10": 158, "A14": 743, "A22": 315}
    assert {road: km_of(loads, road) for road in official} == pytest.approx(official, rel=0.11)
    assert not loads["link"].isin(["2616050", "2615952"]).any()


@slow
def test_closing_the_morandi_bridge_costs_about_what_isfort_found(results):
    """It gave 568,500 euro a day for the detours, or 142 to 208 million a year."""
    answer = filiera.open_results(results("italy-2022").path).scenario(MORANDI)
    cost = answer.table("summary").set_index("measure")["change"]["closure_cost"]
    assert 70 < cost < 300
    assert_stated("reference/accuracy-freight.md", "115", cost)
    loads = answer.table("link_loads")
    bridge = loads[loads["link"] == "1006011"]
    assert bridge["change"].sum() == pytest.approx(-bridge["base"].sum())
    assert (loads["change"] * loads["km"]).groupby(loads["road"]).sum().idxmax() == "A7"


@full
def test_most_of_europes_lorries_drive_on_numbered_roads(results):
    loads = results("europe-2022")["link_loads"]
    driven = loads["lorries"] * loads["km"]
    assert driven[loads["road"] != ""].sum() > 0.6 * driven.sum()
    assert km_of(loads, "E45") == pytest.approx(3479, rel=0.15)  # the list's legs over land
