"""CO2 that is placed at large plants."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from filiera import InputError
from filiera.accounts.emitters import CO2, at_plants, place_emitters, sized_to_islands
from filiera.core import ledger
from filiera.core.build import Build
from filiera.economy.baseline import load_baseline
from filiera.upgrade import open_build
from filiera_schemas.study.table import Table

METAL, POWER = 9_600_000, 12_100_000  # the demo's totals


@pytest.mark.parametrize(
    ("tonnes", "unsized", "most", "expected"),
    [
        ([30, 10, 0], [0, 0, 0], 99, [30, 10, 0]),
        ([120, 60, 0], [0, 0, 0], 99, [60, 30, 0]),  # together they may have 90 of the 100
        ([30, 0, 0], [0, 1, 2], 99, [30, 20, 40]),
        ([30, 0, 0], [0, 1, 2], 25, [25, 20, 25]),
    ],
)
def test_plants_take_their_tonnes_within_both_limits(tonnes, unsized, most, expected):
    placed = at_plants(np.array([100]), np.c_[tonnes], np.c_[unsized], np.full((3, 1), most))
    assert_allclose(placed[:, 0], expected)


@pytest.mark.parametrize(
    ("stations", "expected"),
    [
        ([18, 1, 1], [18, 1, 1]),
        ([8, 6, 0], [8, 8 / 9, 0]),  # a twentieth of the people may have a tenth of the stations
        ([8, 50, 2], [8, 1, 1]),  # the second island is over its tenth once the first is held
        ([0, 3, 1], [0, 3, 1]),  # no other station could take the rest
    ],
)
def test_an_islands_power_stations_are_sized_to_its_people(stations, expected):
    islands, people = np.array(["", "Rhodes", "Kos"]), np.array([90, 5, 5])
    assert_allclose(sized_to_islands(np.array(stations, float), islands, people), expected)


def with_plants(demo, tmp_path, *texts):
    build, tables = open_build(demo.path), []
    for number, text in enumerate(texts):
        (file := tmp_path / f"plants-{number}.csv").write_text(text)
        tables.append(Table(file=file))
    settings = SimpleNamespace(national=build.study.national, emitters=tables)
    build.tables.add(place_emitters(Build(settings, build.tables)))
    return build


def emitted(build, level, industry):
    production = load_baseline(build, level).production
    column = build.industry_list.codes.index(industry)
    return (production.rates[CO2] * production.output)[:, column], production.output[:, column]


def test_the_rest_follows_output_and_every_level_keeps_the_total(demo, tmp_path):
    sized = "industry;zone;value\nMETAL;M211;300000,5\nMETAL;M211;199999,5\nMETAL;M111;Excluded\n"
    build = with_plants(demo, tmp_path, sized, "industry,zone\nPOWER,R1\nPOWER,R2\nPOWER,R2\n")
    towns, output = emitted(build, "municipality", "METAL")
    at_the_plant = 500_000 * (np.array(demo.zones.codes("municipality")) == "M211")
    assert_allclose(towns, at_the_plant + (METAL - 500_000) * output / output.sum())
    assert_allclose(emitted(build, "region", "METAL")[0], demo.zones.add_up(towns, "region"))
    regions, output = emitted(build, "region", "POWER")
    assert_allclose(regions / POWER, [0.3, 0.6, 0, 0] + 0.1 * output / output.sum())


def test_a_plant_that_its_town_is_too_small_for_is_cut_and_counted(demo, tmp_path):
    made = demo["industries/municipality"].query("industry == 'METAL' and output > 0")
    town, output = made.nsmallest(1, "output")[["zone", "output"]].iloc[0]
    with ledger.collecting() as entries:
        build = with_plants(demo, tmp_path, f"industry,zone,value\nMETAL,{town},8000000\n")
    assert build.tables["work/emitters"]["value"].item() == pytest.approx(10_000 * output)
    assert entries[-1].amount == pytest.approx(8_000_000 - 10_000 * output)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("industry,zone,value\nSTEEL,M211,5\n", "line 2.*STEEL"),
        ("industry,zone,value\nMETAL,Atlantis,5\n", "line 2.*Atlantis"),
        ("industry,zone,value\nMETAL,M211,-5\n", "line 2"),
        ("industry,value\nMETAL,5\n", "does not say where"),
        ("industry,zone,values\nMETAL,M211,5\n", "would not be read"),
    ],
)
def test_a_faulty_list_is_refused(demo, tmp_path, text, said):
    with pytest.raises(InputError, match=f"plants-0.csv.*{said}"):
        with_plants(demo, tmp_path, text)
