"""NUTS versions, tables that lack a country, and the sea; on cases worked by hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.sparse.csgraph import connected_components
from support import DATA, needs, places_of, products_of, settings, table

from filiera import InputError
from filiera.accounts.readers.extensions import read_extensions
from filiera.accounts.readers.figures import read_key
from filiera.core import ledger
from filiera.core.files import resource
from filiera.national.tables import read_national
from filiera.places.sea_links import read_islands, read_sea_links
from filiera.reading.locations import locate, nuts_matrices
from filiera.reading.rows import read_rows
from filiera_schemas.countries import COUNTRIES
from filiera_schemas.study.national import NationalSettings
from filiera_schemas.study.table import Table

# Synthetic. In 2021, XX111 was split 3 to 1, and its smaller part merged with XX121.
# In 2024, XX11A was renamed.
BEFORE = [("XX111", "XX11A", 30), ("XX111", "XX12B", 10), ("XX121", "XX12B", 60)]
AFTER = [("XX11A", "XX11Z", 30), ("XX12B", "XX12B", 70)]


@pytest.fixture
def converted(tmp_path, monkeypatch):
    monkeypatch.setenv("FILIERA_DATA", str(tmp_path))
    (tmp_path / "nuts-correspondence").mkdir()
    for version, matrix in nuts_matrices(2021).items():
        columns = [*(f"code_v{v}" for v in sorted((version, 2021))), "pop11"]
        cells = pd.DataFrame(AFTER if version == 2024 else BEFORE, columns=columns)
        cells.assign(areaKm=0).to_csv(tmp_path / matrix.public, index=False)

    def read(text, **keys):
        source = table(tmp_path, f"zone;value\n{text}\n", nuts=2021, missing="unknown", **keys)
        rows = read_rows(source, ["zone"], ["value"])
        return dict(zip(rows.text("zone"), rows.numbers("value", unknown=True)))

    return read


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("XX111;80\nXX121;5,5", {"XX11A": 60, "XX12B": 25.5}),
        ("XX11Z;7\nXX12B;9", {"XX11A": 7, "XX12B": 9}),
        ("XX11A;1\nXX11Z;1\nXX12B;2", {"XX11A": 1, "XX12B": 2}),  # versions side by side
        ("XX11A;:\nXX11Z;1\nXX12B;2", {"XX11A": 1, "XX12B": 2}),
        ("XX111;80\nXX121;:", {"XX11A": 60, "XX12B": np.nan}),  # a part is not the whole
        ("XX111;8\nXX121;0\nXXZZZ;3", {"XX11A": 6, "XX12B": 2, "XXZZZ": 3}),
    ],
)
def test_a_tables_version_is_recognised_and_converted(converted, text, expected):
    assert converted(text) == pytest.approx(expected, nan_ok=True)


def test_what_is_split_is_scaled_once_and_counted(converted):
    with ledger.collecting() as entries:
        assert converted("XX111;80\nXX121;5", scale=10) == {"XX11A": 600, "XX12B": 250}
    assert {entry.adjustment: entry.amount for entry in entries} == {
        "table.csv: NUTS 2016 converted to 2021, recoded or merged": 50,
        "table.csv: NUTS 2016 converted to 2021, split by population": 800,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("XX111;8\nXX121;5\nXX111;8", 'line 4: zone "XX111" came before'),
        ("XX111;8\nXX121;five", 'line 3: value "five" is not a number'),
        ("XX111;-8\nXX121;50", "line 2: value -8 is negative"),
    ],
)
def test_conversion_hides_no_fault(converted, text, message):
    with pytest.raises(InputError, match=message):
        converted(text)


@needs(DATA)
@pytest.mark.parametrize("country", ["BE", "IT", "NO"])
def test_real_jobs_keep_their_total_in_nuts_2021(country):
    keep = {"zone": f"{country}(?!ZZ)...", "industry": "total"}
    totals = []
    for version in (None, 2021):
        keys = {"preset": "nuts3-jobs", "country": country, "year": 2014, "nuts": version}
        rows = read_rows(
            settings(Table, **keys, keep=keep), ["zone", "industry"], ["value"], totals=["industry"]
        )
        totals.append(rows.numbers("value").sum())
    assert totals[1] == pytest.approx(totals[0], rel=1e-12)
    assert set(rows.text("zone")) <= nuts3_codes()


def nuts3_codes():
    return set(pd.read_csv(locate(nuts_matrices(2021)[2016]))["code_v2021"])


def three_zones(people=(90, 7, 3), lon=(0, 0.3, 0.6), **keys):
    frame = {"zone": ["a", "b", "c"], "population": people, "lon": lon, "lat": 0, "area_km2": 900}
    return places_of(pd.DataFrame(frame), ["zone"], **keys)


def key_from(source):
    with ledger.collecting() as entries:
        rows = read_key("households", source, three_zones(), *[products_of(["p"])] * 2)
    warnings = " ".join(entry.adjustment for entry in entries if entry.warning)
    return dict(zip(rows["zones"], rows["value"])), warnings


def test_an_optional_key_is_completed_if_it_lacks_little_and_else_left_out(tmp_path):
    found, warnings = key_from(table(tmp_path, "zone,value\na,180\nb,14\n", optional=True))
    assert found == pytest.approx({"a": 180, "b": 14, "c": 6}) and "lacks c" in warnings
    found, warnings = key_from(table(tmp_path, "zone,value\na,180\nc,6\n", optional=True))
    assert not found and "lacks figures for b, so households' spending follows" in warnings


def test_a_table_with_no_figures_gives_way_aloud_or_is_refused(tmp_path):
    text, where = "zone,year,value\na,1,:\na,2,5\nb,2,6\nc,2,7\n", {"year": "{year}"}
    other = table(tmp_path, text, where=where, year=2)
    for year in (1, 3):
        found, warnings = key_from(table(tmp_path, text, where=where, year=year, otherwise=other))
        assert found == {"a": 5, "b": 6, "c": 7} and "so table.csv (2) is read" in warnings
    with pytest.raises(InputError, match='no row has 3 under "year", only 1, 2'):
        key_from(table(tmp_path, text, where=where, year=3))
    with pytest.raises(InputError, match="not a number"):  # a fault is no absence
        key_from(table(tmp_path, "zone,value\na,x\n", otherwise=other, optional=True))


def test_a_measure_may_be_given_for_an_amount_of_output(tmp_path):
    text = "industry,measure,value,per_output\np,co2,3,100\nq,co2,7,\n"
    found = read_extensions(table(tmp_path, text), products_of(["p", "q"]), lambda: np.full(2, 500))
    assert found["value"].tolist() == [15, 7]


def test_absent_cells_come_from_the_totals_and_dollars_become_euro(tmp_path):
    """Both tables leave out the industry q, which makes 40 of q and buys 10 of p."""
    supply = "product,user,value\np,p,100\np,total,100\nq,total,40\ntotal,p,100\ntotal,q,40\n"
    use = "product,user,value\np,p,20\np,households,70\np,total,30\nq,households,40\n"
    use += "total,p,20\ntotal,q,10\nnon_residents,households,-8\n"
    keys = {
        "products": table(tmp_path, "product,kind\np,primary\nq,primary\n", "products.csv"),
        "supply": table(tmp_path, supply, "supply.csv", others="ignore"),
        "use": table(tmp_path, use, "use.csv", others="ignore"),
        "exchange_rate": table(tmp_path, "currency,value\nUSD,2\n", "rate.csv"),
    }
    national = read_national(
        settings(NationalSettings, year=1, unit="euro", rebalance=True, **keys)
    )
    assert_allclose(national.make, [[50, 0], [0, 20]])
    assert_allclose(national.domestic[:, :3], [[10, 5, 35], [0, 0, 20]])
    assert national.non_residents == 4


def test_sea_links_need_both_ends_and_an_undeclared_island_is_a_warning(tmp_path):
    links = table(tmp_path, "origin,destination,kind\na,c,ship\na,z,ship\nb,c,fixed\n")
    islands = table(tmp_path, "zone,island\nc,Far\nz,Other\n", "islands.csv")
    for keys, warned in (({}, True), ({"islands": islands}, False)):
        with ledger.collecting() as entries:
            found = read_sea_links(links, three_zones(lon=(0, 0.3, 2), **keys))
        assert [(c.between, c.shuttle) for c in found] == [(("a", "c"), False), (("b", "c"), True)]
        assert any(e.adjustment.startswith("c may be cut off by sea") for e in entries) == warned


@needs(DATA)
def test_the_shipped_links_join_every_island_to_its_country_and_all_to_europe():
    links = pd.read_csv(resource("europe/sea_links.csv"))
    codes = sorted(code for code in nuts3_codes() if code[:2] in COUNTRIES and code[:4] != "NO0B")
    island = read_islands(Table(shipped="europe/islands.csv"), pd.Index(codes)).fillna("")
    assert set(island) - {""} == set(pd.read_csv(resource("europe/islands.csv"))["island"])
    assert (island[links["origin"]].to_numpy() != island[links["destination"]].to_numpy()).all()
    for country in ["", *COUNTRIES]:
        own = island[island.index.str.startswith(country)]
        number = pd.Series(pd.factorize(own)[0], own.index)
        inside = links[links["origin"].isin(own.index) & links["destination"].isin(own.index)]
        joined = np.eye(own.nunique())
        joined[number[inside["origin"]], number[inside["destination"]]] = 1
        assert connected_components(joined)[0] == 1, country
