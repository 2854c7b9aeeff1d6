"""Tables of commuters as offices publish them: the right matrix, or a refusal."""

import numpy as np
import pandas as pd
import pytest
import real_towns
from numpy.testing import assert_allclose
from reading.test_misreads import STUDY, tutorial
from support import DATA, needs, places_of, table

from filiera import InputError
from filiera.accounts.commuting import commuting, fitted_gravity
from filiera.accounts.readers.commuters import read_commuters
from filiera.core import ledger
from filiera.core.arrays import to_array
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study

TOWNS = pd.DataFrame(
    {"zone": list("abc"), "population": [10_000, 30_000, 60_000], "lon": [9, 9.1, 9.3], "lat": 45}
)
JOBS = np.array([5000.0, 10_000, 20_000])
MOVING = "a,b,500\na,c,300\nb,a,1000\nb,c,2700\nc,a,200\nc,b,1500\n"
WHOLE = np.array([[3800, 500, 300], [1000, 8000, 2700], [200, 1500, 17_000]])


def matrix(source, places, jobs):
    given = read_commuters(source, places)
    flows = commuting(places.zones, jobs, given, fitted_gravity(), source)
    axes = dict.fromkeys(("origin", "destination"), places.zones.codes("town"))
    return to_array(flows, axes, "workers")


def towns(folder, text, zones=None, heading="origin,destination,workers\n", **keys):
    places = places_of(TOWNS, ["town"], **zones or {})
    return matrix(table(folder, heading + text, **keys), places, JOBS)


def test_those_who_stay_are_the_jobs_that_are_left_and_are_counted(tmp_path):
    with ledger.collecting() as entries:
        assert_allclose(towns(tmp_path, MOVING), WHOLE)
    assert [(entry.cells, entry.amount) for entry in entries] == [(3, 3800 + 8000 + 17_000)]


@pytest.mark.parametrize(
    "diagonal", ["b,b,8000\n", "a,a,0\nb,b,0\nc,c,0\n", "a,a,: c\nc,c,17000\n"]
)
def test_a_diagonal_that_is_partial_nil_or_withheld(tmp_path, diagonal):
    assert_allclose(towns(tmp_path, MOVING + diagonal), WHOLE)


def test_a_study_whose_table_has_only_those_who_move(tmp_path):
    """The North has 379,000 jobs, and the South 181,000."""
    text = "origin,destination,workers\nS,N,9000\nN,S,1000\n"
    study = tutorial(tmp_path, STUDY + "accounts: {commuting: moving.csv}\n", moving=text)
    flows = build_in_memory(load_study(study)).tables["commuting"]
    assert_allclose(flows["workers"], [370_000, 1000, 9000, 180_000])


def test_a_matrix_with_its_diagonal_crossed_out(tmp_path):
    text = "a,x,500,300\nb,1000,,2700\nc,200,1500,-\n"
    assert_allclose(towns(tmp_path, text, heading="origin,a,b,c\n", across="destination"), WHOLE)


@pytest.mark.parametrize("by", ["crosswalk", "recode"])
def test_commuters_between_towns_that_merged_are_not_all_who_stay(tmp_path, by):
    text, merged = MOVING.replace("c,", "c1,") + "c1,c2,40\nc2,c1,60\n", {"c1": "c", "c2": "c"}
    keys = merged if by == "crosswalk" else dict.fromkeys(("origin", "destination"), merged)
    assert_allclose(towns(tmp_path, text, **{by: keys}), WHOLE)


def test_those_from_abroad_fill_jobs_whether_or_not_the_stayers_are_listed(tmp_path):
    text, zones = MOVING + "abroad,a,1000\n", {"outside": ["abroad"]}
    for diagonal in ("", "a,a,2800\n"):
        found = towns(tmp_path, text + diagonal, zones)
        assert_allclose(found[:, 0], np.array([2800, 1000, 200]) * 5000 / 4000)


def test_a_sum_of_towns_beside_them_is_refused(tmp_path):
    with pytest.raises(InputError, match='line 8: "West" stands for zones .* count twice'):
        towns(tmp_path, MOVING + "West,c,3000\n", {"groups": {"West": ["a", "b"]}})


def test_both_sexes_beside_men_and_women_are_refused_even_if_repeats_are_added(tmp_path):
    rows = [line.rsplit(",", 1) for line in MOVING.split()]
    parts = {"men": 0.6, "women": 0.4, "both": 1}
    text = "".join(
        f"{sex},{ends},{int(n) * part}\n" for ends, n in rows for sex, part in parts.items()
    )
    keys = {"heading": "sex,origin,destination,workers\n", "repeats": "add"}
    with pytest.raises(InputError, match="line 4: this row is the sum .*\n.*`where`"):
        towns(tmp_path, text, **keys)
    assert_allclose(towns(tmp_path, text, where={"sex": ["men", "women"]}, **keys), WHOLE)


def test_more_commuters_than_jobs_are_refused(tmp_path):
    with pytest.raises(InputError, match="table.csv: more people commute into a than"):
        towns(tmp_path, MOVING.replace("b,a,1000", "b,a,6000"))


def test_a_workplace_where_nobody_lives_needs_no_stayers(tmp_path):
    places = places_of(TOWNS.assign(population=[0, 30_000, 60_000]), ["town"])
    source = table(tmp_path, "origin,destination,workers\nb,a,3\nc,a,1\nb,b,5\nc,c,9\n")
    assert_allclose(matrix(source, places, JOBS)[:, 0], [0, 3750, 1250])


def test_a_village_sends_no_more_workers_than_it_has(tmp_path):
    """The table would give it 2,500 of its own 5,000 jobs, and it has 1,000 people."""
    places = places_of(TOWNS.assign(population=[1000, 30_000, 60_000]), ["town"])
    source = table(tmp_path, "origin,destination,workers\na,a,4\nb,a,3\nc,a,1\nb,b,5\nc,c,9\n")
    with ledger.collecting() as entries:
        found = matrix(source, places, JOBS)
    assert_allclose(found[0], [800, 0, 0])
    assert_allclose(found.sum(0), JOBS)
    assert entries[-1].amount == pytest.approx(1700)


@pytest.fixture(scope="module")
def germany():
    """Its places, its flows, and the jobs that the publisher counts apart from them."""
    districts, wide = real_towns.german_districts(DATA)
    flows = wide.set_axis(wide.columns).stack().rename_axis(["destination", "origin"])
    places = places_of(districts.rename_axis("zone").reset_index(), ["town"])
    jobs = pd.read_csv(DATA / "germany-commuting/labor_tidy.csv").sort_values("region_id")
    return (
        places,
        flows[flows > 0].reset_index(name="workers"),
        jobs["employment_workplace"].to_numpy(float),
    )


def moving(flows):
    return flows.query("origin != destination")


def swapped(flows):
    return flows.rename(columns={"origin": "destination", "destination": "origin"})


def per_cent(flows, end):
    return flows.assign(
        workers=100 * flows["workers"] / flows.groupby(end)["workers"].transform("sum")
    )


def bavarian(flows, *ends):
    return flows[np.any([flows[end].str.startswith("09") for end in ends], axis=0)]


def german(folder, germany, change):
    places, flows, jobs = germany
    return matrix(table(folder, change(flows).to_csv(index=False)), places, jobs)


@needs(DATA)
@pytest.mark.parametrize(
    ("change", "error"),
    [
        (moving, 0.05),  # the publisher's jobs and flows differ a little
        (lambda flows: flows.assign(workers=flows["workers"] / 1000), 1e-9),
        (lambda flows: per_cent(flows, "destination"), 1e-9),
        (lambda flows: flows.query("workers >= 100"), 0.05),
    ],
)
def test_germanys_table_gives_the_same_matrix_in_other_forms(tmp_path, germany, change, error):
    whole = german(tmp_path, germany, lambda flows: flows)
    assert np.abs(german(tmp_path, germany, change) - whole).sum() < error * whole.sum()


@needs(DATA)
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (swapped, "swapped"),
        (lambda flows: swapped(moving(flows)), "swapped"),
        (lambda flows: per_cent(flows, "origin"), "shares of its residents"),
        (lambda flows: moving(per_cent(flows, "origin")), "hardly be persons"),
        (lambda flows: moving(flows).eval("workers = workers / 1000"), "hardly be persons"),
        (lambda flows: flows.query("workers >= 2000"), "only the largest"),
        (lambda flows: moving(flows).query("workers >= 2000"), "only the largest"),
        (
            lambda flows: moving(flows).sort_values("workers").groupby("destination").tail(3),
            "only the largest",
        ),
        (lambda flows: bavarian(moving(flows), "origin", "destination"), "part of the country"),
        (lambda flows: bavarian(flows, "origin"), "part of the country"),
    ],
)
def test_germanys_table_is_refused_where_it_would_mislead(tmp_path, germany, change, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        german(tmp_path, germany, change)


@needs(DATA)
def test_one_states_workplaces_are_read_and_the_others_estimated(tmp_path, germany):
    places, _, jobs = germany
    own = np.char.startswith(places.zones.codes("town"), "09")
    found = german(tmp_path, germany, lambda flows: bavarian(moving(flows), "destination"))
    assert_allclose(found[:, own], german(tmp_path, germany, moving)[:, own])
    assert_allclose(found[:, ~own], matrix(None, places, jobs)[:, ~own])
