"""How one source's figures are met: withheld cells, withheld parts, and shares."""

import numpy as np
import pandas as pd
import pytest
import rdata
from numpy.testing import assert_allclose
from support import places_of, table

from filiera import InputError
from filiera.accounts.counts import NOWHERE, Source
from filiera.accounts.readers.employment import read_employment
from filiera.core.classification import Classification
from filiera.reading.rows import read_rows
from filiera_schemas.study.economy import EmploymentSettings, EmploymentSource
from filiera_schemas.study.table import Table

ZONES = pd.DataFrame(
    [
        ("IT", "country", "", "Italia", None),
        ("N", "region", "IT", "North", None),
        ("S", "region", "IT", "South", None),
        ("N1", "town", "N", "Alba", 100),
        ("N2", "town", "N", "Bra", 100),
        ("S1", "town", "S", "Cava", 200),
    ],
    columns=["zone", "level", "parent", "name", "population"],
).assign(lon=12.0, lat=42.0)
CODES = ["C10-12", "C19", "C29"]
INDUSTRIES = Classification(
    pd.DataFrame({"code": CODES, "name": CODES, "sector": "", "nace": CODES}), "industry"
)


def jobs_by_town(folder, *sources, passes=1):
    """Each source is its rows, parted by spaces, and its keys."""
    places = places_of(ZONES, ["country", "region", "town"])
    tables = [
        table(
            folder,
            "zone,industry,value\n" + rows.replace(" ", "\n"),
            f"jobs{number}.csv",
            EmploymentSource,
            missing="unknown",
            **keys,
        )
        for number, (rows, keys) in enumerate(sources)
    ]
    counts = read_employment(EmploymentSettings(sources=tables), places, INDUSTRIES)
    prior = np.outer(places.zones.people, np.ones(3))
    jobs, depth = prior.copy(), np.full(prior.shape, NOWHERE)
    for source in [
        Source(rows, places.zones, CODES) for _, rows in counts.groupby("series")
    ] * passes:
        source.impose(jobs, depth, prior)
    return jobs


def test_withheld_cells_get_what_both_their_totals_leave(tmp_path):
    rows = "N,C10-12,10 N,C,90 S,C10-12,10 S,C,30 IT,C10-12,20 IT,C19,10 IT,C29,90"
    jobs = jobs_by_town(tmp_path, (rows, {}))
    # From an even start, RAS gives the product of the remainders: 80 and 20, by 10 and 90.
    assert_allclose([jobs[:2].sum(0), jobs[2]], [[10, 8, 72], [10, 2, 18]])


def test_a_withheld_part_does_not_lose_the_published_ones(tmp_path):
    rows = "N,C10,70 N,C12, N,C29,5 N,C,80 S,C10,10 S,C12,0 S,C19,0 S,C29,5 S,C,15 IT,C19,3"
    assert_allclose(jobs_by_town(tmp_path, (rows, {}))[:2].sum(0), [72, 3, 5], rtol=1e-6)


def test_a_source_that_is_met_again_changes_nothing(tmp_path):
    source = "S,C10,70 S,C12, S,C29,5 S,C,90", {}
    once, often = (jobs_by_town(tmp_path, source, passes=n)[2] for n in (1, 5))
    assert_allclose(often, once)


def test_a_total_of_the_same_source_leaves_its_finer_counts_alone(tmp_path):
    one = {"part_of": "jobs", "optional": True}
    jobs = jobs_by_town(tmp_path, ("IT,C19,", one), ("S,C29,50", one), ("S,total,70", one))
    assert_allclose(jobs[2], [10, 10, 50])


def test_shares_move_jobs_inside_each_region_and_add_none(tmp_path):
    counts = "N,C10-12,40 N,C19,0 N,C29,60 S,C10-12,7 S,C19,1 S,C29,2"
    shares = "N1,C,3000 N2,C,1000 S1,C,9000", {"shares_within": "region"}
    jobs = jobs_by_town(tmp_path, (counts, {}), shares)
    assert_allclose(jobs, [[30, 0, 45], [10, 0, 15], [7, 1, 2]])
    with pytest.raises(InputError, match='`shares_within` is "county"'):
        jobs_by_town(tmp_path, (counts, {}), (shares[0], {"shares_within": "county"}))


@pytest.mark.parametrize("name", ["jobs.rds", "jobs.RData"])
def test_a_data_frame_from_r_with_another_prefix_to_its_codes(tmp_path, name):
    frame = pd.DataFrame({"zone": ["TLC1", "TLN0A"], "value": [1.5, 2.0]}).astype({"zone": object})
    if name.endswith("rds"):
        rdata.write_rds(tmp_path / name, frame)
    else:
        rdata.write_rda(tmp_path / name, {"jobs": frame})
    saved = Table(file=tmp_path / name, recode={"zone": {"TL*": "UK*"}})
    rows = read_rows(saved, ["zone"], ["value"])
    assert dict(zip(rows.text("zone"), rows.numbers("value"))) == {"UKC1": 1.5, "UKN0A": 2}
