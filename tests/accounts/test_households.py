"""Commuters, visitors, and residents' spending."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import real_towns
from fits.commuters import refit, scores
from manual import assert_row
from numpy.testing import assert_allclose
from support import DATA, national_of, needs, places_of, random_country, settings, table

from filiera import InputError
from filiera.accounts.allocation import allocate
from filiera.accounts.commuting import Gravity, Trips, commuting, fitted_gravity, gravity_flows
from filiera.accounts.local import finest_accounts
from filiera.accounts.readers.commuters import read_commuters
from filiera.accounts.readers.figures import key_tables, read_by_zone, read_key
from filiera.accounts.visitors import by_zone_and_product, visitors_spending
from filiera.core import ledger
from filiera.core.arrays import shares, to_array
from filiera_schemas.study.economy import AccountSettings
from filiera_schemas.vocabulary import KINDS, USES

ZONES = pd.DataFrame(
    [
        ("N", "region", "", None, None),
        ("S", "region", "", None, None),
        ("a", "town", "N", 100, 9.0),
        ("b", "town", "N", 300, 9.1),
        ("c", "town", "S", 600, 9.3),
    ],
    columns=["zone", "level", "parent", "population", "lon"],
).assign(lat=45)
PLACES = places_of(ZONES, ["region", "town"])
JOBS = np.array([50.0, 100, 200])


def commuters(folder, text, places=PLACES):
    given = read_commuters(table(folder, "origin,destination,workers\n" + text), places)
    flows = commuting(places.zones, JOBS, given, fitted_gravity())
    return to_array(flows, dict.fromkeys(("origin", "destination"), "abc"), "workers")


def test_gravity_by_hand():
    trips = Trips(np.array([0, 1, 1]), np.array([0, 0, 1]), np.array([2.0, 2, 1]))
    gravity = Gravity(decay=2, reach_km=2 / np.log(4), own_zone=np.log(2), crowding=0)
    flows = gravity_flows(trips, np.array([100.0, 200]), np.array([50.0, 30]), gravity)
    # The first town's appeal to its own jobs is 100 * 2 / 2**2 = 50; the other's, 200 / 2**2 / 4.
    assert_allclose(flows.toarray(), [[40, 0], [10, 30]])


def test_towns_on_one_spot_share_their_workers(tmp_path):
    places = places_of(ZONES.assign(lon=12.0, lat=42.0), ["region", "town"])
    flows = commuting(places.zones, JOBS, read_commuters(None, places), fitted_gravity())
    assert len(flows) == 9
    assert_allclose(flows.groupby("destination")["workers"].sum(), JOBS)


def test_a_given_matrix_is_scaled_to_the_jobs_and_gravity_fills_its_gaps(tmp_path):
    with ledger.collecting() as entries:
        flows = commuters(tmp_path, "a,a,3\nb,a,1\nc,a,1\nc,b,7\nb,b,3\n")
    assert_allclose(flows[:, :2], [[30, 0], [10, 30], [10, 70]])
    assert flows[:, 2].sum() == pytest.approx(200) and flows[2, 2] > flows[1, 2] > flows[0, 2] > 0
    assert [e.amount for e in entries if "gravity" in e.adjustment] == [200]


def test_a_merged_towns_commuters_are_split_by_population(tmp_path):
    crosswalk = table(tmp_path, "code,zone\nab,a\nab,b\n", "codes.csv")
    places = places_of(ZONES, ["region", "town"], crosswalk=crosswalk)
    assert_allclose(commuters(tmp_path, "ab,c,4\nc,c,4\n", places)[:, 2], [25, 75, 100])
    with pytest.raises(InputError, match='line 2: "N" is not a town'):
        commuters(tmp_path, "N,c,4\n")


def test_nobody_commutes_over_the_sea_by_gravity(tmp_path):
    places = places_of(ZONES.assign(island=["", "isle", "", "", ""]), ["region", "town"])
    flows = commuting(places.zones, JOBS, read_commuters(None, places), fitted_gravity())
    assert flows.query("origin == 'c' or destination == 'c'").to_numpy().tolist() == [
        ["c", "c", pytest.approx(200)]
    ]


def spending(places, national, jobs, pull=0, **keys):
    chosen, zones = settings(AccountSettings, pull=pull, **keys), places.zones
    lists = national.products, national.industries
    figures = pd.concat(read_key(*pair, places, *lists) for pair in key_tables(chosen).items())
    visitors = visitors_spending(national, zones, jobs, figures, chosen.visitors, {"I": 1})
    spent = by_zone_and_product(visitors, zones, national)
    economy, weights = allocate(
        national, zones, jobs, figures, chosen, dict.fromkeys(KINDS, 0.5), spent
    )
    weights = to_array(weights, {"zone": zones.codes(zones.finest), "user": national.users})
    accounts = finest_accounts(economy, zones, weights, [chosen.method] * len(economy.zones), spent)
    return visitors, (accounts.domestic + accounts.foreign)[:, :, USES.index("households")]


def two_products():
    """Households buy 400 and 600 at basic prices, and pay a quarter more in tax."""
    domestic = np.zeros((2, 9))
    domestic[:, 2] = 400, 600
    national = national_of(np.diag([400, 600]), domestic)
    return replace(national, taxes=250 * np.eye(9)[2]), np.ones((3, 2))


def test_visitors_spend_where_they_sleep_and_residents_by_their_income(tmp_path):
    nights = table(tmp_path, "zone,foreign,home\na,30,0\nc,10,20\n", "nights.csv")
    visitors, bought = spending(
        PLACES,
        *two_products(),
        households="population",
        income=table(tmp_path, "zone,value\na,3\nb,1\nc,9\n"),
        visitors={"nights": nights, "foreign": 100, "basket": {"p0": 1}},
    )
    # 100 is 80 before tax; residents' 20 nights cost as much each as foreigners' 40.
    assert visitors.to_numpy().tolist() == [
        ["a", "p0", "foreign", pytest.approx(60)],
        ["c", "p0", "foreign", pytest.approx(20)],
        ["c", "p0", "home", pytest.approx(40)],
    ]
    residents = np.array([0.4 * 0.75, 0.4 * 0.25, 0.6])
    assert_allclose(bought, np.outer(residents, [280, 600]) + [[60, 0], [0, 0], [60, 0]])


def test_a_withheld_figure_leaves_the_rest_of_its_row(tmp_path):
    nights = table(tmp_path, "zone,foreign,home\na,: c,5\nb,2,: c\n")
    figures = read_by_zone(nights, PLACES, f="foreign", h="home")
    assert figures[["series", "zones", "value"]].to_numpy().tolist() == [
        ["f", "b", 2],
        ["h", "a", 5],
    ]


def test_visitors_cannot_buy_more_than_households_do(tmp_path):
    nights = table(tmp_path, "zone,foreign,home\na,30,0\n")
    with pytest.raises(InputError, match="more p0 than all households"):
        spending(
            PLACES,
            *two_products(),
            visitors={"nights": nights, "foreign": 600, "basket": {"p0": 1}},
        )


def test_the_pull_moves_neither_visitors_nor_residents_official_shares(tmp_path):
    zones, national, jobs = random_country(5)
    places = places_of(zones, ["region", "town"])
    nights = table(tmp_path, "zone,foreign,home\nT000,9,1\nR1,1,1\n", "nights.csv")
    with ledger.collecting() as entries:
        visitors, bought = spending(
            places,
            national,
            jobs,
            pull=1,
            households=table(tmp_path, "zone,value\nR0,1\nR1,1\nR2,2\n"),
            visitors={"nights": nights, "foreign": 100},
        )
    residents = bought - by_zone_and_product(visitors, places.zones, national)
    assert residents.min() >= 0
    assert_allclose(shares(places.zones.add_up(residents.sum(1), "region")), [0.25, 0.25, 0.5])
    assert_allclose(bought.sum(0), (national.domestic + national.imported)[:, 5])
    assert any(e.warning and "basket" in e.adjustment for e in entries)


@needs(DATA)
@pytest.mark.full
def test_the_gravity_is_the_shipped_one_and_beats_staying_at_home():
    countries = real_towns.countries(DATA)
    refitted = refit(list(countries.values()))
    assert vars(refitted) == pytest.approx(vars(fitted_gravity()), abs=0.05)
    errors = scores(countries)
    assert (errors.loc["left out of the fit"] < 0.8 * errors.loc["nobody commutes"]).all()
    for label, name in (
        ("nobody commutes", "nobody commutes"),
        ("gravity fitted on the other two", "left out of the fit"),
        ("gravity fitted on all three, as shipped", "as shipped"),
    ):
        assert_row("reference/accuracy-accounts.md", label, errors.loc[name])
