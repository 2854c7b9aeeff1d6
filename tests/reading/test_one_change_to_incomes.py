"""One change to a table of commuters or of taxes gives the right result, or a refusal that names
the file, the place and a cure. These are the changes that are particular to such tables."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import places_of, random_country, table

from filiera import InputError
from filiera.accounts.commuting import Trips, commuting, fitted_gravity, gravity_flows
from filiera.accounts.readers.commuters import read_commuters
from filiera.accounts.readers.income_tax import read_income_tax
from filiera.core.arrays import to_array

ENDS = ["origin", "destination"]


@pytest.fixture(scope="module", params=[1, 2])
def country(request):
    """Its places, and synthetic commuters and taxes that are whole and right."""
    places = places_of(random_country(request.param, towns=16)[0], ["region", "town"])
    rng, zones = np.random.default_rng(request.param), places.zones
    codes, size = np.array(zones.codes("town")), len(zones.people)
    jobs = zones.people * rng.uniform(0.25, 0.55, size)
    trips = Trips.within_reach(zones.at("town"), jobs)
    flows = gravity_flows(trips, zones.people, jobs, fitted_gravity())
    workers = np.ceil(flows.data * rng.uniform(0.7, 1.3, flows.nnz))
    flows = pd.DataFrame(
        {"origin": codes[flows.row], "destination": codes[flows.col], "workers": workers}
    )
    income = zones.people * rng.uniform(9000, 16_000, size)
    taxes = {"tax": income * rng.uniform(0.15, 0.22, size), "regional_tax": income * 0.015}
    return places, flows, pd.DataFrame({"zone": codes, "income": income, **taxes})


def outcome(read, folder, changed):
    """The result, or None after a refusal that tells the user enough."""
    frame, keys = changed if isinstance(changed, tuple) else (changed, {})
    try:
        return read(table(folder, frame.to_csv(index=False), **keys))
    except InputError as error:
        problem, cure = str(error).split("\n")
        assert problem.startswith("table.csv") and re.search(r"line \d|T\d{3}", problem) and cure
        return None


def moving(flows):
    return flows.query("origin != destination")


def shares_by(flows, end):
    return flows.assign(workers=flows["workers"] / flows.groupby(end)["workers"].transform("sum"))


def with_sums(flows, label):
    sums = flows.groupby("destination", as_index=False)["workers"].sum()
    return pd.concat([flows, sums.assign(origin=label)])


def by_sex(flows, **parts):
    return pd.concat(flows.assign(sex=s, workers=flows["workers"] * p) for s, p in parts.items())


def as_matrix(flows, rows="origin", across="destination"):
    wide = flows.pivot(index=rows, columns=across, values="workers").reset_index()
    return wide, {"across": across, "missing": "zero"}


COMMUTERS_READ = {
    "no diagonal": moving,
    "a diagonal for some zones": lambda f: f.query("origin != destination or origin < 'T020'"),
    "a diagonal of zeros": lambda f: f.assign(workers=f.eval("workers * (origin != destination)")),
    "thousands": lambda f: f.assign(workers=f["workers"] / 1000),
    "thousands with a scale": lambda f: (
        moving(f).eval("workers = workers / 1000"),
        {"scale": 1000},
    ),
    "shares of each workplace": lambda f: shares_by(f, "destination"),
    "a matrix": as_matrix,
    "a matrix by workplace, with no diagonal": lambda f: as_matrix(moving(f), *ENDS[::-1]),
    "totals, and no diagonal": lambda f: with_sums(moving(f), "Total"),
    "sexes, added": lambda f: (by_sex(moving(f), men=0.75, women=0.25), {"repeats": "add"}),
}
COMMUTERS_REFUSED = {
    "ends swapped": lambda f: f.rename(columns=dict(zip(ENDS, ENDS[::-1]))),
    "ends swapped, and no diagonal": lambda f: moving(f).rename(
        columns=dict(zip(ENDS, ENDS[::-1]))
    ),
    "thousands, and no diagonal": lambda f: moving(f).eval("workers = workers / 1000"),
    "shares of each home": lambda f: shares_by(f, "origin"),
    "per cent, and no diagonal": lambda f: moving(shares_by(f, "origin")).eval(
        "workers = workers * 100"
    ),
    "the largest flows": lambda f: f.sort_values("workers").groupby("destination").tail(4),
    "a region among the towns": lambda f: with_sums(f, "R1"),
    "an unknown home": lambda f: pd.concat([f, f[:1].assign(origin="unknown")]),
    "sexes": lambda f: by_sex(f, men=0.75, women=0.25),
    "sexes and their sum": lambda f: (by_sex(f, men=0.75, women=0.25, both=1), {"repeats": "add"}),
    "one region's residents": lambda f: moving(f).query("origin < 'T016'"),
}


@pytest.mark.parametrize("change", COMMUTERS_READ | COMMUTERS_REFUSED)
def test_one_change_to_the_commuters(tmp_path, country, change):
    places, flows, _ = country
    axes = dict.fromkeys(ENDS, places.zones.codes("town"))
    whole = to_array(flows, axes, "workers")

    def read(source):
        given = read_commuters(source, places)
        return commuting(places.zones, whole.sum(0), given, fitted_gravity(), source)

    found = outcome(read, tmp_path, (COMMUTERS_READ | COMMUTERS_REFUSED)[change](flows))
    assert (found is None) == (change in COMMUTERS_REFUSED)
    if found is not None:
        assert_allclose(to_array(found, axes, "workers"), whole)


def in_millions(taxes, fields=("income", "tax", "regional_tax"), rows=slice(None)):
    taxes = taxes.copy()
    taxes.loc[rows, list(fields)] /= 1e6
    return taxes


TAXES_READ = {
    "millions": in_millions,
    "a total": lambda t: pd.concat([t, t.sum().to_frame().T.assign(zone="Total")]),
    "a region beside its towns": lambda t: pd.concat(
        [t, t[:16].sum().to_frame().T.assign(zone="R0")]
    ),
}
TAXES_REFUSED = {
    "tax in millions": lambda t: in_millions(t, ["tax"]),
    "income in millions": lambda t: in_millions(t, ["income"]),
    "a local tax in millions": lambda t: in_millions(t, ["regional_tax"]),
    "one row in millions": lambda t: in_millions(t, rows=[5]),
    "one tax in millions": lambda t: in_millions(t, ["tax"], [5]),
    "a rate": lambda t: t.eval("tax = tax / income"),
    "per cent": lambda t: t.eval("tax = 100 * tax / income"),
    "per cent beside millions": lambda t: (
        in_millions(t).eval("tax = 100 * tax / income").query("income > 100")
    ),
    "a local rate": lambda t: t.assign(regional_tax=1.5),
    "income after tax": lambda t: t.eval("tax = income - tax"),
    "columns swapped": lambda t: t.rename(columns={"income": "tax", "tax": "income"}),
    "a misspelt heading": lambda t: t.rename(columns={"regional_tax": "regional taxes"}),
}


@pytest.mark.parametrize("change", TAXES_READ | TAXES_REFUSED)
def test_one_change_to_the_taxes(tmp_path, country, change):
    places, _, taxes = country
    changed = (TAXES_READ | TAXES_REFUSED)[change](taxes)
    found = outcome(lambda source: read_income_tax(source, places), tmp_path, changed)
    assert (found is None) == (change in TAXES_REFUSED)
    if found is not None:
        assert_allclose(found.eval("tax / income"), taxes.eval("(tax + regional_tax) / income"))


def test_zones_that_the_taxes_leave_out_get_the_others_rate(tmp_path, country):
    places, _, taxes = country
    found = read_income_tax(table(tmp_path, taxes[:10].to_csv(index=False)), places)
    income, tax, local = taxes[:10].drop(columns="zone").sum()
    assert_allclose(found.eval("tax / income")[10:], (tax + local) / income)
