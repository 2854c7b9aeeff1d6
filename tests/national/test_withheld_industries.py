"""National tables that withhold whole industries, which their other figures still size."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import DATA, needs, settings, table

from filiera import InputError
from filiera.national.tables import read_national
from filiera.reading.grids import read_grids
from filiera_schemas.study.national import NationalSettings
from filiera_schemas.study.table import Table

SECRET = ["C19", "C21"]
OUTPUT = [29_633, 6_445]  # as Eurostat publishes them for 2019


@pytest.fixture(scope="module")
def replies():
    """The cells of the Dutch supply and use, by product and user."""
    found = {}
    for name, dataset, axes in (
        ("supply", "cp15", {"prd_amo": "prd_ava", "ind_impv": "ind_use"}),
        ("use", "cp16", {}),
    ):
        file = DATA / f"eurostat-api-netherlands/naio_10_{dataset}_NL_2019.json"
        cells = next(read_grids(Table(file=file), [])).cells
        found[name] = cells[1:].set_axis(cells.iloc[0], axis=1).rename(columns=axes)
    return found


def dutch(folder, replies, mark=": c", **published):
    """`published` names the rows of each table that are left in the secret columns."""
    tables = {}
    for name, cells in replies.items():
        hidden = cells["ind_use"].isin(SECRET) & ~cells["prd_ava"].isin(published.get(name, []))
        hidden &= name in published
        cells = cells.assign(OBS_VALUE=cells["OBS_VALUE"].mask(hidden, mark))
        text = cells[cells["OBS_VALUE"] != "absent"].to_csv(index=False)
        tables[name] = table(folder, text, f"{name}.csv", preset="eurostat-tables", year=2019)
    keys = {"year": 2019, "unit": "million euro", "use_is": "purchasers", "rebalance": True}
    national = read_national(settings(NationalSettings, **keys, **tables))
    return national, [national.industries.codes.index(code) for code in SECRET]


@needs(DATA)
@pytest.mark.parametrize("mark", [": c", "absent"])
def test_withheld_columns_are_split_by_the_totals_in_the_other_table(tmp_path, replies, mark):
    whole, at = dutch(tmp_path, replies)
    found, _ = dutch(tmp_path, replies, mark, supply=[], use=["P1", "B1G", "D1"])
    assert_allclose(found.output[at], OUTPUT, rtol=1e-3)
    assert_allclose(found.value_added[at], whole.value_added[at], rtol=0.02)


@needs(DATA)
def test_with_no_total_of_their_own_they_follow_their_products(tmp_path, replies):
    whole, at = dutch(tmp_path, replies)
    found, _ = dutch(tmp_path, replies, supply=[], use=[])
    assert_allclose(found.output[at], OUTPUT, rtol=0.1)
    assert found.output.sum() == pytest.approx(whole.output.sum())
    assert found.pay[at].all() and found.pay.sum() == pytest.approx(whole.pay.sum())


def plain(folder, supply, use, **keys):
    products = pd.DataFrame({"product": list("pqr"), "kind": "primary"}).to_csv(index=False)
    tables = {
        "products": table(folder, products, "products.csv"),
        "supply": table(folder, supply, "supply.csv", across="user", **keys),
        "use": table(folder, use, "use.csv", across="user"),
    }
    return read_national(settings(NationalSettings, year=1, unit="euro", rebalance=True, **tables))


USE = "product,p,q,r,households\np,10,:,:,50\nq,0,0,0,300\nr,0,0,0,50\n"


def test_a_table_with_no_totals_is_completed_from_the_other(tmp_path):
    supply = "product,p,q,r\np,100,0,0\nq,0,:,:\nr,0,:,:\n"
    national = plain(tmp_path, supply, USE + "output,100,300,50,\nvalue_added,90,265,45,\n")
    assert_allclose(national.output, [100, 300, 50], rtol=1e-5)
    assert_allclose(national.domestic[0, :3], [10, 35, 5], rtol=1e-5)


def test_output_that_is_in_no_row_is_refused(tmp_path):
    supply = "product,p,q,r,total\np,100,0,0,100\nq,0,300,0,300\ntotal,100,300,0,450\n"
    use = "product,p,q,households\np,10,40,50\nq,0,0,300\n"
    with pytest.raises(InputError, match="supply.csv: 50 of its total output, 450, is in no"):
        plain(tmp_path, supply, use)
    assert np.sum(plain(tmp_path, supply, use, confirmed=True).output) == 400
