"""Zones, crosswalks, and the fit of employment."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import DATA, ROOT, national_of, needs, places_of, settings, table

from filiera import InputError
from filiera.accounts.employment import fit_employment
from filiera.accounts.readers.employment import read_employment
from filiera.core import ledger
from filiera.core.arrays import wape
from filiera.national.tables import read_national
from filiera.pipeline.study_file import load_study
from filiera.places.zone_list import read_zones
from filiera_schemas.study.economy import EmploymentSettings, EmploymentSource

ZONES = pd.DataFrame(
    [
        ("12", "region", "", "Lazio", None),
        ("15", "region", "", "Campania", None),
        ("012", "town", "12", "None", 100),
        ("058091", "town", "12", "Roma", 300),
        ("063049", "town", "15", "NA", 600),
    ],
    columns=["zone", "level", "parent", "name", "population"],
).assign(lon=[12, 14, 12, 12.5, 14], lat=42)
LEVELS = ["region", "town"]
ONE = national_of([[10]], [[0, 10, 0, 0, 0, 0, 0, 0]])
TWO = national_of(np.eye(2) * 10, np.eye(2, 9, 2) * 10)


def fitted(folder, *texts, national=ONE, places=None, by_population=None, **keys):
    places = places or places_of(ZONES, LEVELS)
    sources = [
        table(folder, "zone,industry,value\n" + text, f"jobs{i}.csv", EmploymentSource, **keys)
        for i, text in enumerate(texts)
    ]
    counts = read_employment(EmploymentSettings(sources=sources), places, national.industries)
    return fit_employment(counts, places.zones, national, by_population or {}).table.set_index(
        "zone"
    )


def test_a_code_that_lost_its_zeros_and_a_name_like_na(tmp_path):
    jobs = fitted(tmp_path, "63049,p0,7\n58091,p0,2\nNone,p0,1\n")["employment"]
    assert jobs.to_dict() == pytest.approx({"12": 3, "15": 7, "012": 1, "058091": 2, "063049": 7})


def test_a_code_that_could_be_two_zones_needs_a_level(tmp_path):
    with pytest.raises(InputError, match='line 3: zone "12" could be any of: town 012, region 12'):
        fitted(tmp_path, "63049,p0,7\n12,p0,1\n")
    assert fitted(tmp_path, "63049,p0,7\n12,p0,1\n", level="town").loc[
        "012", "employment"
    ] == pytest.approx(1)


def test_a_merged_town_is_refused_or_added_to_its_successor(tmp_path):
    text = "041033,p0,5\n058091,p0,2\n012,p0,1\n063049,p0,1\nITZZ,p0,9\n"
    with pytest.raises(
        InputError, match='jobs0.csv, line 2: zone "041033" is not in the zone list'
    ):
        fitted(tmp_path, text)
    crosswalk = table(tmp_path, "code,zone\n041033,058091\nITE4,12\nITI4,12\n", "codes.csv")
    places = places_of(ZONES, LEVELS, crosswalk=crosswalk, outside="ITZZ")
    assert fitted(tmp_path, text, places=places).loc["058091", "employment"] == pytest.approx(7)
    with pytest.raises(InputError, match="outside every zone"):
        places.cover(["ITZZ"], "region")
    assert set(places.resolve(["ITE4", "ITI4"]).values()) == {("12",)}


def test_a_column_that_mixes_levels_counts_once(tmp_path):
    jobs = fitted(tmp_path, "12,p0,30\n012,p0,20\n058091,p0,10\n15,p0,1\n")
    assert jobs.loc["12", "employment"] == pytest.approx(30)
    withheld = fitted(tmp_path, "12,p0,30\n012,p0,20\n058091,p0,: c\n15,p0,1\n")
    assert_allclose(withheld.loc[["012", "058091"], "employment"], [20, 10])


def test_sources_of_differing_detail_and_how_each_cell_was_got(tmp_path):
    by_town, by_region = "012,total,30\n058091,total,10\n", "12,p0,8\n12,p1,32\n15,p0,5\n15,p1,5\n"
    jobs = fitted(tmp_path, by_town, by_region, national=TWO)
    assert_allclose(jobs.loc["012", "employment"], [6, 24])
    assert [jobs.loc[zone, "how"].iloc[0] for zone in ("12", "012")] == ["observed", "fitted"]
    spread = fitted(tmp_path, by_region, national=TWO).loc["012"]
    assert spread["employment"].tolist() == pytest.approx([2, 8]) and set(spread["how"]) == {
        "population"
    }


def test_a_mix_taken_from_the_parent_is_a_warning_where_it_is_so(tmp_path):
    regions = "Lazio,p0,30\nLazio,p1,10\nCampania,p0,5\nCampania,p1,15\n"
    with ledger.collecting() as entries:
        fitted(tmp_path, regions, "None,total,8\nRoma,total,32\nNA,total,20\n", national=TWO)
    # Campania has one town, so only the 40 jobs of Lazio are in doubt.
    assert [(e.amount, "mix of its region" in e.adjustment) for e in entries if e.warning] == [
        (pytest.approx(40), True)
    ]


def test_a_withheld_figure_is_not_read_as_zero_beside_empty_cells(tmp_path):
    text = "None,p0,\nRoma,p0,: c\nLazio,p0,90\nNA,p0,100\n"
    jobs = fitted(tmp_path, text, missing="zero")["employment"]
    assert jobs[["012", "058091"]].tolist() == pytest.approx([0, 90])


def test_too_few_jobs_for_the_people_are_refused(tmp_path):
    with pytest.raises(InputError, match="1 jobs among 1,000 residents"):
        fitted(tmp_path, "Lazio,p0,0.4\nCampania,p0,0.6\n")


def test_an_industry_with_output_needs_workers_and_a_known_code(tmp_path):
    with pytest.raises(InputError, match="jobs0.csv: p1 has output but no workers"):
        fitted(tmp_path, "12,p0,8\n15,p0,5\n", national=TWO)
    assert (
        len(fitted(tmp_path, "12,p0,8\n15,p0,5\n", national=TWO, by_population={"p1": "nation"}))
        == 10
    )
    with pytest.raises(InputError, match='line 2: industry "p9"'):
        fitted(tmp_path, "12,p9,8\n")


def test_centres_are_of_population_and_parents_must_exist():
    assert places_of(ZONES, LEVELS).zones.at("region")["lon"][0] == pytest.approx(12.375)
    with pytest.raises(InputError, match='row 5: town "063049" has no region'):
        places_of(ZONES.assign(parent=["", "", "12", "12", "99"]), LEVELS)


@pytest.fixture(scope="module")
def italy():
    study = load_study(ROOT / "config/lazio-thesis.yaml")
    return study, read_zones(study.zones), read_national(study.national)


@needs(DATA)
def test_spreading_by_population_misses_brescia_by_half(italy):
    study, places, national = italy
    brescia, others = study.employment.sources[1], study.employment.sources[2:3]
    counts, truth = (
        read_employment(EmploymentSettings(sources=s), places, national.industries)
        for s in (others, [brescia])
    )
    everywhere = dict.fromkeys(["A", "O", "P", "Q", "S94", "T"], "nation")
    jobs = fit_employment(counts, places.zones, national, everywhere).table
    jobs = (
        jobs[jobs["zone"].str.startswith("017")]
        .set_index(["zone", "industry"])["employment"]
        .to_dict()
    )
    spread = [
        sum(jobs[z, i] for z in row.zones.split("|") for i in row.items.split("|"))
        for row in truth.itertuples()
    ]
    assert wape(spread, truth["value"]) == pytest.approx(0.52, abs=0.01)


def synthetic_census(path, zones, rows, total=20e6):
    """A file in the layout of ISTAT's census by section, with invented figures."""
    rng, towns = np.random.default_rng(0), zones.at("municipality")
    known = pd.read_csv(ROOT / "resources/a64.csv")["product"]
    from filiera.core.classification import divisions

    groups = [f"{division:02}1" for code in known[:-1] for division in divisions(code)[0]]
    town = np.sort(
        np.concatenate([np.arange(len(towns)), rng.integers(0, len(towns), rows - len(towns))])
    )
    frame = pd.DataFrame(
        {
            "TIPO_SOGGETTO": rng.choice(["IM", "IP", "NP"], rows),
            "CODREG": zones.ancestors("region")[town] + 1,
            "PROCOM": towns["zone"].astype(int).to_numpy()[town],
            "NSEZ": rng.integers(1, 900, rows),
            "ATECO3": rng.choice(groups, rows),
            "NUM_UNITA": 1,
            "ADDETTI": rng.poisson(total / rows, rows),
            "ALTRI_RETRIB": 0,
            "VOLONTARI": 0,
        }
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for region, part in frame.groupby("CODREG"):
            name = f"Dati_SCE_2011\\Sez_AttivitaEconomica\\{region:02}_AttEcon_SCE_2011.txt"
            archive.writestr(name, part.to_csv(sep=";", index=False))
        archive.writestr("Dati_SCE_2011\\readme.txt", "Synthetic")
    return frame


@needs(DATA)
@pytest.mark.parametrize("rows", [40_000, pytest.param(3_000_000, marks=pytest.mark.full)])
def test_the_census_is_a_one_line_switch(italy, tmp_path, monkeypatch, rows):
    _, places, national = italy
    text = (ROOT / "config/lazio-thesis.yaml").read_text()
    (tmp_path / "study.yaml").write_text(text.replace("# census:", "census:"))
    employment = load_study(tmp_path / "study.yaml").employment
    monkeypatch.setenv("FILIERA_CACHE", str(tmp_path))
    path = tmp_path / employment.census.public
    path.parent.mkdir()
    census = synthetic_census(path, places.zones, rows)
    counts = read_employment(employment, places, national.industries)
    jobs = fit_employment(counts, places.zones, national, employment.by_population).table
    shops = jobs.query("level == 'municipality' and industry == 'G47'")
    expected = census[census["ATECO3"] == "471"].groupby("PROCOM")["ADDETTI"].sum()
    assert_allclose(shops["employment"], expected.reindex(shops["zone"].astype(int), fill_value=0))
    assert set(shops["how"]) == {"observed"}


@needs(DATA)
def test_a_census_with_the_wrong_total_is_refused(italy, tmp_path):
    _, places, national = italy
    synthetic_census(tmp_path / "census.zip", places.zones, 9000, total=5e6)
    source = settings(
        EmploymentSource, preset="istat-census-2011", public=None, file=tmp_path / "census.zip"
    )
    with pytest.raises(InputError, match="census.zip counts .* were expected"):
        read_employment(EmploymentSettings(sources=source), places, national.industries)
