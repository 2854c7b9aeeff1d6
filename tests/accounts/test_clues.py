"""Clues to each place's own industries."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import national_of, places_of, settings, table

from filiera import InputError
from filiera.accounts.clues import Strengths, clues_of, with_clues
from filiera.accounts.employment import fit_employment
from filiera.accounts.readers.clues import read_clues
from filiera.accounts.readers.employment import read_employment
from filiera.core import ledger
from filiera.core.classification import Classification
from filiera_schemas.study.clues import Clues
from filiera_schemas.study.economy import EmploymentSettings, EmploymentSource

CODES = ["C13-15", "C24", "O"]
ZONES = pd.DataFrame(
    [
        ("N", "province", "", None, 10.1, None),
        ("S", "province", "", None, 12.1, None),
        ("N1", "town", "N", 1000, 10.0, 100),
        ("N2", "town", "N", 1000, 10.2, 100),
        ("S1", "town", "S", 1000, 12.0, 100),
        ("S2", "town", "S", 1000, 12.2, 100),
    ],
    columns=["zone", "level", "parent", "population", "lon", "area_km2"],
).assign(lat=44, name=lambda zones: zones["zone"])
PLACES = places_of(ZONES, ["province", "town"])
INDUSTRIES = Classification(
    pd.DataFrame({"code": CODES, "name": CODES, "sector": "", "nace": CODES}), "industry"
)
NATIONAL = replace(national_of(np.eye(3) * 10, np.eye(3, 10, 3) * 10), industries=INDUSTRIES)
EVEN = np.full((4, 3), 100.0)
STRENGTHS = Strengths(
    firms={"C": 1},
    district=1,
    site_size=1,
    factory_town=1,
    plant_share={"24": 0.5},
    plant_size=20,
    jobs_a_firm={"13": 1, "24": 1},
)


def read(folder, outlines=None, **given):
    """A text is a file's content; a dict has it under `text`, beside other keys."""
    count = iter(range(99))

    def written(one):
        if isinstance(one, list):
            return [written(each) for each in one]
        keys = {"text": one} if isinstance(one, str) else dict(one)
        (path := folder / f"clue{next(count)}.csv").write_text(keys.pop("text"))
        if "joined_with" in keys:
            keys["joined_with"] = written(keys["joined_with"])
        return keys | {"file": path}

    chosen = settings(Clues, **{key: written(one) for key, one in given.items()})
    return clues_of(read_clues(chosen, PLACES, INDUSTRIES, outlines), PLACES.zones, INDUSTRIES)


def guessed(clues, counted=EVEN, **strengths):
    return with_clues(EVEN, counted, clues, replace(STRENGTHS, **strengths))


def test_firms_give_a_place_its_mix_and_not_its_size(tmp_path):
    # Each province would have 5 firms of each. With one more: 10/6 against 2/6.
    firms = "zone,industry,value\nN,13.2,4\nN,1411,5\nN,C24,1\nS,15,1\nS,24,9\nS,C,10\n"
    jobs = guessed(read(tmp_path, firms=firms))
    assert_allclose(jobs[:, 0], np.array([5, 5, 1, 1]) * 200 / 6)
    assert_allclose(jobs[:, :2].sum(1), 200)
    assert_allclose(jobs[:, 2], 100)


def test_a_large_firm_counts_as_several(tmp_path):
    firms = "zone,industry,value\nN,24.10,1\nS,24.51,9\nS,24,2\n"
    clues = read(tmp_path, firms=firms, firm_sizes="industry,value\n241,110\n24.5,10\n")
    assert_allclose(clues.firms[:, 1], [5.5, 5.5, 6.5, 6.5])  # the mean firm has 20 jobs


def test_a_district_stands_out_by_the_rarity_of_its_industry(tmp_path):
    jobs = guessed(read(tmp_path, districts="zone,industry\nN1,C13+C14\n"))
    # Textiles are half of manufacturing, so they weigh 2 there: two thirds against a half.
    assert_allclose(jobs[:, 0], 400 * np.array([4, 3, 3, 3]) / 13)


def test_large_sites_or_else_a_factory_town_draw_the_industries_of_large_firms(tmp_path):
    sizes = {"jobs_a_firm": {"13": 1, "24": np.e}}
    sites = "zone,jobs,sites\nN1,390,9\nN2,70,30\nS1,70,30\nS2,70,21\n"
    jobs = guessed(read(tmp_path, site_sizes=sites), **sizes)
    odds = jobs[:, 1] / jobs[:, 0]
    assert odds[0] / odds[1] == pytest.approx((390 + 600 / 90) / 10 / ((70 + 600 / 90) / 31))
    counted = EVEN * [[4.9], [0.9], [0.9], [0.9]]
    jobs = guessed(read(tmp_path), counted, **sizes)
    odds = jobs[:, 1] / jobs[:, 0]
    assert odds[0] / odds[1] == pytest.approx((980 + 20) / (180 + 20))


def of_industries(folder, codes, **given):
    """The guess of `EVEN` jobs in three other industries."""
    names = {"code": codes, "name": codes, "sector": "", "nace": codes}
    industries = Classification(pd.DataFrame(names), "industry")
    for key, text in given.items():
        (folder / f"{key}.csv").write_text(text)
    chosen = settings(Clues, **{key: {"file": folder / f"{key}.csv"} for key in given})
    figures = read_clues(chosen, PLACES, industries, None)
    return guessed(clues_of(figures, PLACES.zones, industries))


def test_the_coast_draws_fishing_and_ships_but_no_wider_industry(tmp_path):
    at_sea = 400 * np.array([20, 1, 1, 1]) / 23
    jobs = of_industries(tmp_path, ["A03", "C301", "C302+C303"], coast="zone\nN1\n")
    assert_allclose(jobs.T, [at_sea, at_sea, EVEN[:, 0]])
    jobs = of_industries(tmp_path, ["A", "C30", "H50"], coast="zone\nN1\n")
    assert_allclose(jobs.T, [EVEN[:, 0], EVEN[:, 0], at_sea])


def test_an_inland_province_keeps_the_fishers_that_its_firms_show(tmp_path):
    firms = "zone,industry,value\nN,03,5\nS,03,5\n"
    jobs = of_industries(tmp_path, ["A03", "F", "O"], coast="zone\nN1\n", firms=firms)
    assert_allclose(jobs[:, 0], [200 * 20 / 21, 200 / 21, 100, 100])


def test_a_long_list_of_wells_has_most_of_the_oil_and_gas(tmp_path):
    plants = "zone,industry\n" + "N1,06.1\n" * 8 + "N2,06.2\n" * 12
    jobs = of_industries(tmp_path, ["B06", "F", "O"], plants=plants)
    assert_allclose(jobs[:, 0], [20 + 128, 20 + 192, 20, 20])  # 20 sites have 20/25 of 400


def test_plants_take_their_share_by_the_root_of_their_size(tmp_path):
    plants = "industry,lon,lat,size\n24.1,10.01,44,900\nC24,12.19,44,100\nC24,30,44,5\n13,10,44,7\n"
    with ledger.collecting() as entries:
        jobs = guessed(read(tmp_path, plants=plants))
    assert_allclose(jobs[:, 1], [50 + 150, 50, 50, 50 + 50])
    assert_allclose(jobs[:, 0], np.array([95, 95, 95, 95]) + [20, 0, 0, 0])
    assert any("outside every zone" in str(entry) for entry in entries)


def test_lists_are_averaged_and_one_without_sizes_only_fills_gaps(tmp_path):
    lists = ["industry,zone,size\nC24,N1,5\n", "industry,zone,size\nC24,N2,70\n"]
    clues = read(tmp_path, plants=[*lists, "industry,zone\nC24,S1\nC13,S2\n"])
    assert_allclose(clues.plants[:, :2].T, [[0, 0, 0, 1], [0.5, 0.5, 0, 0]])


def test_an_outline_counts_before_the_nearest_centre(tmp_path):
    def box(west, east):
        return json.dumps([[[[west, 43], [east, 43], [east, 45], [west, 45], [west, 43]]]])

    outlines = pd.DataFrame({"zone": ["N1", "N2"], "polygons": [box(9.9, 10.18), box(10.18, 10.3)]})
    plant = "industry,geometry\nC24,POINT (10.17 44)\n"
    assert read(tmp_path, plants=plant).plants[:, 1].argmax() == 1
    assert read(tmp_path, outlines, plants=plant).plants[:, 1].argmax() == 0


def test_a_list_in_two_files(tmp_path):
    places = {
        "text": "id,x,y\nb,12.2,44\na,10,44\n",
        "columns": {"key": "id", "lon": "x", "lat": "y"},
    }
    first = {"text": "key,industry\na,C24\nb,C13\nc,C24\n", "joined_with": places}
    with ledger.collecting() as entries:
        assert_allclose(read(tmp_path, plants=first).plants[:, :2].T, [[0, 0, 0, 1], [1, 0, 0, 0]])
    assert any("no match" in str(entry) for entry in entries)
    places["text"] += "a,12,44\n"
    with pytest.raises(InputError, match="rows that differ for the key a"):
        read(tmp_path, plants=first)


def test_a_payroll_places_its_part_and_residents_the_rest(tmp_path):
    payroll = {"text": "zone,industry,value\nN1,O,30\nS,O,10\n", "covers": 0.4}
    assert_allclose(guessed(read(tmp_path, workplaces=payroll))[:, 2], [180, 60, 80, 80])


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"plants": "industry,lon,lat\nC24,44,10\n"}, "line 2: .* outside every zone.*\n.*swapped"),
        ({"plants": "industry,lon,lat\nC24,510000,4800000\n"}, "line 2: this is no point in deg"),
        ({"plants": "industry,size\nC24,3\n"}, "does not say where its rows are"),
        ({"plants": "industry,zone\nsteel,N1\n"}, 'line 2: industry "steel" is not in'),
        ({"districts": "zone,industry\nN3,C24\n"}, 'line 2: zone "N3" is not in'),
        ({"firms": "zone,industry,value\nN,24,-3\n"}, "line 2: value -3 is negative"),
        (
            {"workplaces": [{"text": "zone,industry,value\nN,O,1\n", "covers": 0.6}] * 2},
            "more than all of O",
        ),
    ],
)
def test_a_faulty_clue_is_refused(tmp_path, given, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, **given)


def test_counts_win_and_how_says_which_figures_are_counts(tmp_path):
    towns = "N1,C,500\nN2,C,100\nS1,C,200\nS2,C,200\nN1,O,5\nN2,O,5\nS1,O,5\nS2,O,5\n"
    sources = [
        table(tmp_path, "zone,industry,value\n" + text, f"jobs{i}.csv", EmploymentSource)
        for i, text in enumerate([towns, "N,C13-15,350\nN,C24,250\nS,C13-15,390\nS,C24,10\n"])
    ]
    counts = read_employment(EmploymentSettings(sources=sources), PLACES, INDUSTRIES)
    clues = read(
        tmp_path,
        plants="industry,zone,size\nC24,S1,1000\nC24,N1,1000\n",
        districts="zone,industry\nN2,C13\n",
    )
    fitted = fit_employment(counts, PLACES.zones, NATIONAL, {}, clues=clues).table
    jobs, how = (fitted.set_index(["zone", "industry"])[key] for key in ("employment", "how"))
    assert_allclose(jobs[["N", "S"]], [350, 250, 10, 390, 10, 10])
    assert_allclose(jobs.drop("O", level=1).groupby("zone").sum()[["N1", "N2"]], [500, 100], 0.01)
    assert jobs["N2", "C13-15"] > 80 > 100 * 350 / 600
    assert jobs["S1", "C24"] > 7
    assert [how["N", "C24"], how["N1", "C24"], how["N1", "O"]] == [
        "observed",
        "modelled",
        "observed",
    ]


def test_counts_are_met_where_workplaces_that_cover_all_have_nobody(tmp_path):
    clues = read(tmp_path, workplaces={"text": "zone,industry,value\nN1,O,5\n", "covers": 1})
    text = "zone,industry,value\n" + "".join(f"{z},{code},100\n" for z in "NS" for code in CODES)
    sources = EmploymentSettings(sources=[table(tmp_path, text, model=EmploymentSource)])
    counts = read_employment(sources, PLACES, INDUSTRIES)
    jobs = fit_employment(counts, PLACES.zones, NATIONAL, {}, clues=clues).table
    in_towns = jobs.query("level == 'town' and industry == 'O'")["employment"]
    assert_allclose(in_towns, [100, 0, 50, 50], atol=1e-6)
