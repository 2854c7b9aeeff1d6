"""Output and pay per job, worked by hand. Rows of a billion jobs are believed in full."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import national_of, places_of, table

from filiera import InputError
from filiera.accounts.activity import weighted_jobs, with_rents_at_homes
from filiera.accounts.observed import PUBLIC_ELASTICITY, production
from filiera.accounts.pay import local_pay
from filiera.accounts.readers.business import read_business
from filiera.accounts.readers.figures import no_figures, read_key
from filiera.core import ledger
from filiera.core.arrays import shares
from filiera.core.classification import Classification
from filiera.core.store import validated

CODES = ["C10", "C19", "G46", "L", "P"]
FOOD, OIL, TRADE, RENTS, SCHOOLS = range(5)
EVEN = np.full((4, 5), 10.0)  # jobs in the towns N1, N2, S1 and S2


@pytest.fixture(scope="module")
def places():
    zones = {
        "zone": ["N", "S", "N1", "N2", "S1", "S2"],
        "level": ["region"] * 2 + ["town"] * 4,
        "parent": [None, None, "N", "N", "S", "S"],
        "population": [None, None, 100, 300, 200, 400],
    }
    return places_of(pd.DataFrame(zones).assign(lon=9, lat=45), ["region", "town"])


@pytest.fixture(scope="module")
def national():
    """No inputs, so output is value added; pay is 0.3 of it. Households buy 0.8 of the rents."""
    output = np.array([400.0, 1200, 400, 1000, 400])
    use = np.zeros((5, 12))
    use[:, 5], use[:, -1] = 0.8 * output, 0.2 * output
    plain = national_of(np.diag(output), use, kinds=["manufactured"] * 4 + ["public_service"])
    items = plain.products.table.assign(code=CODES, nace=CODES)
    lists = Classification(items, "product"), Classification(items, "industry")
    return replace(plain, products=lists[0], industries=lists[1])


@pytest.fixture
def read(tmp_path, places, national):
    def business(*texts, **keys):
        tables = [table(tmp_path, text, f"{n}.csv", **keys) for n, text in enumerate(texts)]
        return validated("business", read_business(tables, places, national.industries))

    return business


@pytest.fixture
def output(read, places, national):
    def of(*texts, jobs=EVEN):
        return shares(weighted_jobs(read(*texts), places.zones, national, jobs)) * national.output

    return of


@pytest.fixture
def key(tmp_path, places, national):
    lists = national.products, national.industries
    return lambda name, text: read_key(name, table(tmp_path, text), places, *lists)


ADDED = "zone,industry,jobs,value_added\n"


def test_output_follows_value_added_per_job_and_not_the_accounts_own_size(output):
    found = output(ADDED + "N,G,1e9,3e9\nS,G,5e9,5e9\n")
    assert_allclose(found[:, TRADE], [150, 150, 50, 50], 1e-6)
    assert_allclose(found[:, FOOD], 100)


def test_a_region_of_refineries_is_not_taken_for_a_productive_one(output):
    jobs = EVEN.copy()
    jobs[:, FOOD], jobs[:, OIL] = [5, 5, 15, 15], [15, 15, 5, 5]
    # A job adds 10 in food and 30 in oil, so the two mixes add 25 and 15.
    found = output(ADDED + "N,C,1e9,25e9\nS,C,1e9,15e9\n", jobs=jobs)
    assert_allclose(found[:, :2], jobs[:, :2] * [10, 30], 1e-6)


def test_towns_only_share_out_what_their_region_has(output):
    regions = "N,G,1e9,3e9\nS,G,1e9,1e9\n"
    towns = "N1,G,1e9,2e9\nN2,G,1e9,1e9\nS1,G,1e9,1e9\nS2,G,1e9,1e9\n"
    for texts in ([ADDED + towns, ADDED + regions], [ADDED + regions + towns]):
        assert_allclose(output(*texts)[:, TRADE], [200, 100, 50, 50], 1e-6)


def test_a_row_of_fifty_jobs_moves_its_zone_half_of_the_way(output):
    found = output(ADDED + "N,G,50,200\nS,G,1e9,1e9\n")
    assert found[0, TRADE] / found[2, TRADE] == pytest.approx(2)


def test_a_loss_counts_as_pay_and_a_wild_figure_is_bounded(output):
    with ledger.collecting() as entries:
        loss = output("zone,industry,jobs,value_added,pay\nN,G,1e9,-5e9,1e9\nS,G,1e9,3e9,1e9\n")
        wild = output(ADDED + "N,G,1e9,-5e9\nS,G,1e9,1e9\n")
    assert_allclose(loss[:, TRADE], [50, 50, 150, 150], 1e-6)
    assert wild[0, TRADE] / wild[2, TRADE] == pytest.approx(0.25 / 2)
    assert sum(entry.adjustment.startswith("Business accounts") for entry in entries) == 3


def test_turnover_says_nothing_of_traders_nor_any_figure_of_schools_and_rents(output):
    rows = (f"N,{sector},1e9,3e9\nS,{sector},1e9,1e9\n" for sector in ("C10", "G", "L", "P"))
    found = output("zone,industry,jobs,turnover\n" + "".join(rows))
    assert_allclose(found[0] / found[2], [3, 1, 1, 1, 1], 1e-6)


def test_pay_follows_the_accounts_or_else_output_but_a_teacher_s_is_national(
    read, output, places, national
):
    text = "zone,industry,jobs,value_added,pay\nN,G,1e9,9e9,2e9\nS,G,1e9,3e9,1e9\n"
    made = output(text)
    made[:, FOOD] = made[:, SCHOOLS] = [120, 120, 80, 80]
    pay = local_pay(national, places.zones, EVEN, made, read(text), no_figures())
    assert_allclose(pay[:, TRADE], [40, 40, 20, 20], 1e-6)
    assert_allclose(pay[:, FOOD], [36, 36, 24, 24])
    assert_allclose(pay[:, SCHOOLS], 30)


def test_pay_above_value_added_goes_to_the_other_zones(read, output, places, national):
    made = output()
    made[:, SCHOOLS] = [12, 32, 178, 178]  # 30 each would be too much for one, then 36 for another
    pay = local_pay(national, places.zones, EVEN, made, read(), no_figures())
    assert_allclose(pay[:, SCHOOLS], [12, 32, 38, 38])


def test_official_pay_is_met_and_teachers_move_least(read, output, key, places, national):
    official = key("pay", "zone,value\nN,6\nS,4\n")
    pay = local_pay(national, places.zones, EVEN, output(), read(), official)
    assert_allclose(pay.sum(0), national.pay)
    assert pay[:2].sum() == pytest.approx(0.6 * 1020)
    north = pay[0] / pay[2]
    assert north[SCHOOLS] == pytest.approx(north[FOOD] ** PUBLIC_ELASTICITY)


def test_official_pay_above_a_zone_s_value_added_is_warned_of(read, output, key, places, national):
    made, official = output(), key("pay", "zone,value\nN,1\nS,0\n")
    made[:2] /= 10
    with ledger.collecting() as entries:
        local_pay(national, places.zones, EVEN, made, read(), official)
    assert entries[-1].warning
    assert entries[-1].amount == pytest.approx(1020 - national.value_added.sum() / 11)


def test_a_rich_region_s_gdp_is_made_by_its_firms(key, places, national):
    series = {"value_added": key("value_added", "zone,value\nN,6\nS,4\n")}
    north, south = production(national, places.zones, shares(EVEN), series)[0].sum(1)
    assert north.sum() == pytest.approx(0.6 * 3400)
    assert (north / south)[SCHOOLS] == pytest.approx((north / south)[FOOD] ** PUBLIC_ELASTICITY)


def test_rents_follow_residents_and_visitors_and_only_the_rest_estate_agents(key, places, national):
    jobs, visitors = EVEN.copy(), np.zeros((4, 5))
    jobs[:, RENTS], visitors[3, RENTS] = [7, 0, 0, 0], 100

    def rents(keys):
        return with_rents_at_homes(jobs, places.zones, national, keys, visitors)[:, RENTS] * 1000

    assert_allclose(rents(no_figures()), [70 + 200, 210, 140, 280 + 100])
    income = key("income", "zone,value\nN1,200\nN2,300\nS1,200\nS2,300\n")
    assert_allclose(rents(income), [140 + 200, 210, 140, 210 + 100])


def test_a_spreadsheet_s_file_with_withheld_cells_is_read(read):
    text = "\ufeffZone;Industry;Jobs;Pay\r\nN;g;1.200,5;*\r\nS;G;*;*\r\nS1;G;30;1.500,25\r\n"
    rows = read(text, missing="unknown").set_index("zones")
    assert rows["jobs"].to_dict() == {"N": 1200.5, "S1": 30}
    assert rows["pay"].dropna().to_dict() == {"S1": 1500.25}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("zone,industry,jobs\nN,G,5\n", "none of the columns value_added, turnover"),
        ("zone,industry,jobs,pay\nN,G,5,-1\n", "line 2: pay -1 is negative"),
        (ADDED + "N,G,5,1\nN,G,6,2\n", "line 3: .* came before"),
        (ADDED + "W,G,5,1\n", 'line 2: zone "W" is not in the zone list'),
    ],
)
def test_faulty_accounts_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
