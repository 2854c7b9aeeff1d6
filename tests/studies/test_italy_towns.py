"""What a client would ask of one Italian town."""

import pytest
from support import DATA, needs

import filiera

pytestmark = [needs(DATA), pytest.mark.full]
RIMINI, MILAN = "099014", "015146"


@pytest.fixture(scope="module")
def italy(results):
    return filiera.open_results(results("italy-municipal").path)


def test_more_foreign_visitors_in_rimini_give_jobs_there_and_vat(italy):
    shock = {"kind": "demand", "flow": "visitors", "zones": RIMINI, "amount": 100}
    impacts = italy.scenario(shock, level="municipality").table("impacts")
    jobs = (
        impacts.query("measure == 'jobs' and zone == @RIMINI").groupby("industry")["change"].sum()
    )
    assert jobs.nlargest(2).index.tolist() == ["I", "G47"]
    assert jobs.sum() > 0.5 * impacts.query("measure == 'jobs'")["change"].sum()
    # Households paid 125 billion euro of product taxes in 1,029: about 12 in each 100.
    taxes = impacts.query("measure == 'product_taxes' and effect == 'direct'")["change"].sum()
    assert 9 < taxes < 15


def test_a_closure_lowers_income_where_its_workers_live(italy):
    shock = {"kind": "plant", "zone": MILAN, "industry": "C21", "jobs": -1000}
    impacts = italy.scenario(shock, level="municipality").table("impacts")
    lost = -impacts.query("measure == 'household_income'").groupby("zone")["change"].sum()
    workers = italy.table("commuting").query("destination == @MILAN")
    workers = workers.set_index("origin")["workers"].sort_values(ascending=False)
    homes = workers.index[workers.cumsum() < 0.9 * workers.sum()]
    assert len(homes) < 300 and lost[homes].sum() > 0.6 * lost.sum()
    assert lost[homes.drop(MILAN)].sum() > 0.2 * lost.sum()
