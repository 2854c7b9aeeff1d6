"""Places' own exports, imports and partners, on a country small enough to work by hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import national_of, table

from filiera import InputError
from filiera.accounts.allocation import allocate
from filiera.accounts.foreign_figures import IMPORT_ODDS
from filiera.accounts.pull import PULL
from filiera.accounts.readers.figures import no_figures
from filiera.accounts.readers.foreign import read_foreign
from filiera.core import ledger
from filiera.places.zone_list import read_zones
from filiera.trade.partner_fit import figures_by_partner, fit_partners
from filiera_schemas.study.economy import AccountSettings, ForeignTable
from filiera_schemas.study.table import Table
from filiera_schemas.study.zones import ZoneSettings

HEAD, WITH_PARTNER = "zone,product,value\n", "zone,product,partner,value\n"
PARTNERS = {"DEU": "Germany", "ROW": "Rest of the world", "USA": "United States"}


@pytest.fixture(scope="module")
def places():
    towns = {"zone": ["N1", "N2", "S1", "S2"], "region": [*"NNSS"], "lon": [9, 10, 11, 12]}
    frame = pd.DataFrame(towns | {"lat": 45, "population": 200_000})
    layout = Table(file="zones", columns={"region": "region", "town": "zone"})
    return read_zones(ZoneSettings(levels=["region", "town"], table=layout), frame)


def country(reexports=0):
    """It makes 400, uses 100 of them and 100 of imports as inputs, and exports 160."""
    return national_of([[400]], [[100, 140, 0, 0, 0, 0, 0, 160]], [[100, *[0] * 6, reexports]])


def rows_of(places, folder, *texts, key="exports", **keys):
    tables = [table(folder, t, f"{n}.csv", ForeignTable, **keys) for n, t in enumerate(texts)]
    return read_foreign(AccountSettings(**{key: tables}), places, country().products)


def economy_of(places, rows, reexports=0):
    jobs, settings = np.ones((4, 1)), AccountSettings(pull=0)
    national = country(reexports)
    return allocate(national, places.zones, jobs, no_figures(), settings, PULL, None, rows)[0]


def test_a_region_counts_for_what_its_towns_leave_across_tables(places, tmp_path):
    rows = rows_of(places, tmp_path, HEAD + "N,p0,100\n", HEAD + "N1,p0,70\n")
    economy = economy_of(places, rows)
    assert_allclose(economy.finest_exports[:, 0, 0], [70, 30, 30, 30])
    assert_allclose(economy.domestic[:, 0, -1], [100, 60])


def test_customs_give_shares_and_a_hub_cannot_export_what_it_does_not_make(places, tmp_path):
    text = HEAD + "N1,p0,1500\nN2,p0,250\nS1,p0,150\nS2,p0,100\nXX,p0,77\n"
    rows = rows_of(places, tmp_path, text, customs=True, crosswalk={"XX": []})
    with ledger.collecting() as entries:
        exports = economy_of(places, rows).finest_exports[:, 0, 0]
    # N1's share is 120, of which it can make 100 x 0.9 x 0.97. The others share the rest.
    assert_allclose(exports, [87.3, *(72.7 * np.array([0.5, 0.3, 0.2]))])
    (entry,) = (entry for entry in entries if "made elsewhere (N1)" in entry.adjustment)
    assert entry.amount == pytest.approx(120 - 87.3)
    with pytest.raises(InputError, match="(?s)N1 would export 120 .* makes 100.*customs: true"):
        economy_of(places, rows.assign(customs=False))


def test_a_hub_takes_the_reexports_and_so_every_share_is_met(places, tmp_path):
    text = HEAD + "N1,p0,50\nN2,p0,25\nS1,p0,15\nS2,p0,10\n"
    rows = rows_of(places, tmp_path, text, customs=True)
    exports = economy_of(places, rows, reexports=60).finest_exports[:, 0]
    assert_allclose(exports.sum(1), [110, 55, 33, 22])
    assert_allclose(exports.sum(0), [160, 60])
    assert exports[0, 0] < 90


def with_a_refinery(places, folder, declared, keys, town="N1"):
    """Of two products N1 makes 100 of 400 and 60 of 3,600. The country exports 300 of p0."""
    national = national_of(
        np.diag([400, 3600]), [[0, 0, 100, *[0] * 5, 300], [0, 0, 3600, *[0] * 6]]
    )
    jobs = np.array([[1, 1], [1, 29], [1, 15], [1, 15]], float)
    text = HEAD + f"{town},p0,{declared}\n"
    rows = rows_of(places, folder, text, customs=True)
    with ledger.collecting() as entries:
        economy, _ = allocate(
            national, places.zones, jobs, keys, AccountSettings(pull=0), PULL, None, rows
        )
    return economy, {entry.adjustment: entry.amount for entry in entries}


@pytest.mark.parametrize(("declared", "made", "met"), [(80, 100, 80), (270, 200, 174.6)])
def test_declared_exports_raise_output_within_a_limit(places, tmp_path, declared, made, met):
    economy, counted = with_a_refinery(places, tmp_path, declared, no_figures())
    # For 270, N1 counts three times beside three other towns, and exports 200 x 0.9 x 0.97.
    other = (400 - made) / 3
    assert_allclose(economy.make.sum(1), [[made + other, 1800], [2 * other, 1800]])
    assert economy.finest_exports[0, 0, 0] == pytest.approx(met)
    for words, amount in ("Output moved to places", made - 100), ("elsewhere", declared - met):
        assert sum(v for k, v in counted.items() if words in k) == pytest.approx(amount)


def test_only_an_industry_in_which_a_place_is_specialised_is_raised(places, tmp_path):
    economy, _ = with_a_refinery(places, tmp_path, 270, no_figures(), town="S1")
    assert_allclose(economy.make.sum(1), [[200, 1800], [200, 1800]])


def test_official_value_added_holds_where_exports_raise_output(places, tmp_path):
    official = {"series": "value_added", "zones": ["N", "S"], "items": "all", "value": [1.0, 1.0]}
    keys = pd.DataFrame(official | {"file": "added.csv"})
    economy, _ = with_a_refinery(places, tmp_path, 270, keys)
    output = economy.make.sum(1)
    assert_allclose(output.sum(1), [2000, 2000])
    assert_allclose(output.sum(0), [400, 3600])
    # Scaling keeps the odds of the seed, which is 4 : 2 in p0 and even in p1.
    assert output[0, 0] / output[1, 0] == pytest.approx(2 * output[0, 1] / output[1, 1])


def test_declared_imports_do_not_become_inputs(places, tmp_path):
    rows = rows_of(places, tmp_path, HEAD + "N,p0,90\n", key="imports", customs=True)
    with ledger.collecting() as entries:
        economy = economy_of(places, rows)
    used = 100 * IMPORT_ODDS / (1 + IMPORT_ODDS)  # the North uses 100, at even odds
    assert_allclose(economy.imported[:, 0, 0], [used, 100 - used])
    assert_allclose((economy.imported + economy.domestic)[:, 0, 0], 100)
    (entry,) = (entry for entry in entries if "used in another" in entry.adjustment)
    assert entry.amount == pytest.approx(90 - used)
    with ledger.collecting() as entries:
        assert_allclose(economy_of(places, rows.assign(customs=False)).imported[:, 0, 0], [90, 10])
    assert any(entry.warning and "customs: true" in entry.adjustment for entry in entries)


def test_a_towns_imports_count_for_its_region(places, tmp_path):
    rows = rows_of(places, tmp_path, HEAD + "N1,p0,31\n", key="imports")
    assert_allclose(economy_of(places, rows).imported[:, 0, 0], [31 + 23, 46])


def by_partner(places, rows):
    """Every town exports 40: half of all to Germany, and a quarter to the United States."""
    figures = figures_by_partner(rows, places.zones, ["p0"], PARTNERS)
    usual, totals = np.array([[[0.5, 0.25, 0.25]]]), np.full((4, 1), 40.0)
    return 40 * fit_partners(totals, usual, np.ones((4, 3)), figures, list(PARTNERS))[:, 0]


def test_a_partners_shares_are_met_and_all_totals_hold(places, tmp_path):
    text = WITH_PARTNER + "N1,p0,united states,500\nS,p0,USA,300\n"
    found = by_partner(places, rows_of(places, tmp_path, text, customs=True, complete=True))
    usa = np.array([25, 0, 7.5, 7.5])
    assert_allclose(found, np.c_[(40 - usa) * 2 / 3, (40 - usa) / 3, usa], atol=1e-5)


def test_an_unknown_partner_is_refused_unless_the_table_has_a_rest(places, tmp_path):
    text = WITH_PARTNER + "N1,p0,Japan,5\nN1,p0,USA,15\n"
    with pytest.raises(InputError, match="0.csv: the study has no partner Japan"):
        by_partner(places, rows_of(places, tmp_path, text))
    rows = rows_of(places, tmp_path, text + "N1,p0,other,20\n")
    assert rows.query("partner == 'all'")["value"].tolist() == [40]
    assert_allclose(by_partner(places, rows)[0], [50 / 3, 25 / 3, 15], atol=1e-5)


def test_figures_that_overlap_in_part_are_refused(places, tmp_path):
    rows = rows_of(places, tmp_path, HEAD + "N,p0,80\nX,p0,70\n", crosswalk={"X": ["N2", "S1"]})
    with pytest.raises(InputError, match="overlaps another in part"):
        economy_of(places, rows)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_lines_that_head_blocks_become_columns(places, tmp_path, ending):
    lines = ["Exports", "to;euro", "2021;", "N;", "USA;1", "2022;", "N;", "USA;2,5", "DEU;-"]
    lines += ["S", "USA;4", "____", "© The office, 2026"]
    layout = {
        "blocks": {"year": r"\d{4}", "zone": ".+"},
        "columns": {"partner": "to", "value": "euro"},
        "where": {"year": "2022"},
        "constants": {"product": "p0"},
        "missing": "zero",
        "separator": ";",
    }
    rows = rows_of(places, tmp_path, ending.join(lines), **layout)
    found = rows[["zones", "partner", "value"]].to_numpy().tolist()
    assert found == [["N", "DEU", 0], ["N", "USA", 2.5], ["S", "USA", 4]]
