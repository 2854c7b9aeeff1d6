"""europe-2022: the regions' own industries, beside the publishers' files and what is well known."""

import pandas as pd
import pytest
from support import DATA, needs

pytestmark = [pytest.mark.full, needs(DATA)]


@pytest.fixture(scope="module")
def regions(results):
    return results("europe-2022")["industries/nuts2"].astype({"zone": str, "industry": str})


def ranked(regions, country, industry, measure="employment"):
    own = regions[regions["zone"].str.startswith(country) & (regions["industry"] == industry)]
    return own.set_index("zone")[measure].sort_values(ascending=False)


def test_germanys_cars_are_made_in_stuttgart_and_braunschweig(regions):
    assert 750_000 < ranked(regions, "DE", "C29").sum() < 1_000_000
    for measure in ("employment", "output"):
        assert {"DE11", "DE91"} <= set(ranked(regions, "DE", "C29", measure).index[:4])


@pytest.mark.parametrize(
    ("industry", "region"),
    [
        ("C13T15", "PT11"),  # Norte
        ("C29", "PL22"),  # Silesia
        ("B05", "PL22"),
        ("C20", "BE21"),  # Antwerp
        ("C20", "DEB3"),  # Ludwigshafen
        ("C23", "ES52"),  # Castellón
        ("C24A", "ES21"),  # the Basque Country
        ("C29", "UKG3"),  # the West Midlands
        ("B06", "UKM5"),  # Aberdeen
        ("K", "UKI3"),  # the City
    ],
)
def test_a_famous_region_leads_its_country(regions, industry, region):
    assert ranked(regions, region[:2], industry).index[0] == region


def test_every_region_has_its_jobs_of_2022(regions):
    file = DATA / "ardeco-employment/SNETD_Employment.xlsx"
    official = pd.read_excel(file, "Data", index_col="NUTS", engine="calamine").rename(columns=str)
    ours = regions.groupby("zone")["employment"].sum()
    assert ours.to_dict() == pytest.approx(
        (1000 * official["2022"][ours.index]).to_dict(), rel=1e-6
    )


def test_published_divisions_are_met_and_withheld_ones_complete_the_nation(regions):
    file = DATA / "eurostat-manufacturing-nuts2/EMPL_persons_raw_data.xlsx"
    counted = pd.read_excel(file, engine="calamine").dropna(subset="Empl_pers")
    counted = counted.set_index(["NUTS_ID", "Sector"])["Empl_pers"]
    ours = regions.set_index(["zone", "industry"])["employment"]
    both = pd.concat({"ours": ours, "counted": counted}, axis=1).dropna()
    assert len(both) > 2000
    # Eurostat counts nobody in Malta's refining, to which the OECD gives some output.
    assert both.loc[("MT00", "C19"), "counted"] == 0 < both.loc[("MT00", "C19"), "ours"] < 10
    both = both.drop(("MT00", "C19"))
    assert both["ours"].to_numpy() == pytest.approx(both["counted"].to_numpy(), abs=0.01)
    for country, industry in (("BE", "C29"), ("FR", "C21"), ("NL", "C20"), ("ES", "C19")):
        total = ranked(regions, country, industry).sum()
        assert total == pytest.approx(counted[country, industry], rel=0.01)
