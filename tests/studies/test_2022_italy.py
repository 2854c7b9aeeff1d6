"""Italy in 2022: its zones, its totals, its jobs and its tonnes."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import DATA, needs

pytestmark = [needs(DATA), pytest.mark.slow]

ROME, LAZIO = "058091", "12"
FACTORY_TOWNS = {"Melfi": "076048", "Atessa": "069005", "Agordo": "025001"}
CAPITALS = {"Potenza": "076063", "Campobasso": "070006", "Catanzaro": "079023", "Roma": ROME}


@pytest.fixture(scope="module")
def italy(results):
    return results("italy-2022")


def jobs(italy, level):
    return italy[f"industries/{level}"].pivot(index="zone", columns="industry")["employment"]


def per_thousand_residents(italy, level):
    return 1000 * jobs(italy, level).div(
        italy.zones.at(level).set_index("zone")["population"], axis=0
    )


def test_the_zones_are_todays(italy):
    assert italy.zones.sizes == {"region": 20, "province": 107, "municipality": 7896}
    zones = italy.zones.table.set_index("zone")
    assert italy.zones.people.sum().round() == 58_850_717  # ISTAT's own total
    assert zones.loc["111009", ["name", "parent", "island"]].tolist() == [
        "Carbonia",
        "111",
        "Sardinia",
    ]
    assert zones.loc["024128", "population"] == 7440 + 847  # Sovizzo, with Gambugliano
    assert zones.loc["030189", "parent"] == "030"  # Sappada, which left Veneto
    assert zones["area_km2"].notna().all()
    undrawn = set(zones.index) - set(italy["work/boundaries"]["zone"])
    assert undrawn == {"001316", "081025"}  # both were made after 2011


def test_regions_add_up_to_the_oecds_totals(italy):
    totals = italy["industries/region"][["output", "value_added"]].sum()
    assert_allclose(totals * 1.053, [4_190_346, 1_841_859], rtol=1e-5)


def test_jobs_are_those_of_the_national_accounts(italy):
    by_industry = jobs(italy, "region").sum()
    assert by_industry.sum() == pytest.approx(25_550_400, rel=1e-4)
    published = {"C13-15": 464_600, "C24": 120_800, "F": 1_732_400, "O": 1_193_000, "T": 1_280_300}
    assert_allclose(by_industry[list(published)], list(published.values()))


def test_regions_keep_near_their_official_jobs(italy):
    book = DATA / "ardeco-employment/SNETD_Employment.xlsx"
    official = pd.read_excel(book, "Data", index_col="NUTS", engine="calamine").rename(columns=str)
    ours = jobs(italy, "region").sum(axis=1)[["03", LAZIO, "15", "18", "20"]]
    assert_allclose(
        ours, 1000 * official.loc[["ITC4", "ITI4", "ITF3", "ITF6", "ITG2"], "2022"], rtol=0.02
    )


def test_lazio_has_the_most_public_administration_and_rome_lives_on_it(italy):
    assert jobs(italy, "region")["O"].idxmax() == LAZIO
    assert jobs(italy, "municipality").loc[ROME].idxmax() == "O"


def test_public_administration_sits_in_capitals_and_not_in_factory_towns(italy):
    density = per_thousand_residents(italy, "municipality")["O"]
    usual = 1_193_000 / 58_851
    assert density[list(FACTORY_TOWNS.values())].max() < 1.5 * usual
    assert density[list(CAPITALS.values())].min() > 2 * usual


@pytest.mark.parametrize("industry", ["P", "Q86"])
def test_every_province_has_schools_and_health_for_its_people(italy, industry):
    """The State's payroll lacks the schools of Aosta, Bolzano and Trento."""
    density = per_thousand_residents(italy, "province")[industry]
    assert (density / density.median()).between(0.5, 2).all()


def test_dearer_energy_does_not_weigh_more(italy):
    """Before calibration. The surveys of 2012 and 2015 found 1,099 and 935 million tonnes."""
    calibration = italy["freight_calibration"].set_index(["target", "item"])
    assert 900e6 < calibration.loc[("road tonnes loaded", "all"), "before"] < 1200e6


def test_the_checks_pass(italy):
    assert italy["checks"]["passed"].all()
