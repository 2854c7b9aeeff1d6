"""Money and jobs that are off by a factor of a thousand, in the tutorial's study."""

import io

import pandas as pd
import pytest
from every_input import readers_of
from reading.test_misreads import JOBS, NATIONAL, STUDY, tutorial
from support import places_of, table

from filiera import InputError
from filiera.accounts.build import build_accounts, fit_employment
from filiera.accounts.readers.figures import read_by_zone
from filiera.core.build import Build
from filiera.core.folder import Folder
from filiera.core.running import run_steps
from filiera.pipeline.study_file import load_study

ADDED = 22_750  # million euro, for 560,000 jobs: 40,625 euro each


def times(text, factor, rows=slice(None), columns=slice(None)):
    frame = pd.read_csv(io.StringIO(text), index_col=0).astype(float)
    frame.loc[rows, columns] *= factor
    return frame.to_csv()


def value_added(folder, study=STUDY, **files):
    study = load_study(tutorial(folder, study, **files))
    build = Build(study, tables := Folder(about=study.about))
    run_steps(readers_of(study), build)
    for step in (fit_employment, build_accounts):
        tables.add(step(build))
    return build.national.value_added.sum()


def in_unit(unit):
    return STUDY.replace("unit: million euro", f"unit: {unit}")


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        ("million euro", 1000),
        ("million euro", 0.001),
        ("Millions of EUR", 1000),
        ("million pounds", 1000),
        ("MEUR", 1000),
        ("million euro at 2020 prices", 1000),
        ("million krona, euro_per_unit: 100000", 10_000),
        ("million yen", 0.001),
    ],
)
def test_national_tables_in_another_unit_are_refused(tmp_path, unit, factor):
    with pytest.raises(
        InputError, match="national.csv: value added is .* 560,000 jobs.*\n.*`scale`"
    ):
        value_added(tmp_path, in_unit(unit), national=times(NATIONAL, factor))


@pytest.mark.parametrize(
    ("unit", "factor"),
    [
        ("million euro", 0.0125),  # 500 euro a job
        ("million euro", 6),  # 244,000
        ("thousand euro", 1000),
        ("million yen", 160),
        ("billion rupiah", 3),
        ("crore rupees", 2),
        ("million Lebanese pounds", 20_000),
    ],
)
def test_poor_and_rich_countries_and_other_currencies_pass(tmp_path, unit, factor):
    found = value_added(tmp_path, in_unit(unit), national=times(NATIONAL, factor))
    assert found == pytest.approx(ADDED * factor)


def test_the_cures_that_the_refusal_names_work(tmp_path):
    for key, added in (("scale: 0.001", ADDED), ("confirmed: true", ADDED * 1000)):
        study = STUDY.replace("across: user", f"across: user, {key}")
        assert value_added(tmp_path, study, national=times(NATIONAL, 1000)) == pytest.approx(added)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({}, "counts 560 jobs among 1,400,000"),
        ({"rows": "S"}, r"the jobs of S \(181\) are far too few"),
        ({"columns": "Industry"}, r"the jobs of Industry \(140\) are far too few"),
    ],
)
def test_jobs_in_thousands_are_refused(tmp_path, part, message):
    with pytest.raises(InputError, match=f"jobs.csv.* {message}.*\n.*`scale: 1000`"):
        value_added(tmp_path, jobs=times(JOBS, 0.001, **part))


def test_a_regions_value_added_in_another_unit_than_the_rest_is_refused(tmp_path):
    study = STUDY + "accounts: {value_added: gdp.csv}\n"
    with pytest.raises(InputError, match="gdp.csv, line 3: .* 200-fold"):
        value_added(tmp_path, study, gdp="zone,value\nN,15000\nS,7.75\n")
    # Only the shares count, so one unit is as good as another.
    assert value_added(tmp_path, study, gdp="zone,value\nN,15\nS,7.75\n") == pytest.approx(ADDED)


def test_value_added_per_head_is_refused(tmp_path):
    people = [10_000 * 1.5**n for n in range(10)]
    zones = pd.DataFrame({"zone": list("abcdefghij"), "population": people, "lon": 9, "lat": 45})
    per_head = zones[["zone"]].assign(value=range(30_000, 40_000, 1000)).to_csv(index=False)
    with pytest.raises(InputError, match="line 2: .* looks like a figure per head"):
        read_by_zone(table(tmp_path, per_head), places_of(zones, ["town"]), value_added="value")


@pytest.mark.parametrize("key", ["exports", "imports", "output"])
def test_one_regions_trade_or_output_in_another_unit_is_refused(tmp_path, key):
    study, value = STUDY + f"accounts: {{{key}: own.csv}}\n", 9500 if key == "output" else 3000
    value_added(tmp_path, study, own=f"zone,product,value\nN,Industry,{value}\n")
    for factor in (1000, 0.001):
        with pytest.raises(InputError, match="(?s)own.csv: .*unit.*`scale`"):
            value_added(tmp_path, study, own=f"zone,product,value\nN,Industry,{value * factor}\n")


def test_imports_in_another_unit_than_use_are_refused(tmp_path):
    with pytest.raises(InputError, match="national.csv: imports are only 5.2 beside"):
        value_added(tmp_path, national=times(NATIONAL, 0.001, columns="imports"))


def test_rebalancing_does_not_hide_a_supply_table_in_another_unit(tmp_path):
    supply = "product,Farming,Industry,Services,imports\n"
    supply += "Farming,2,0,0,0.2\nIndustry,0,12,0,4\nServices,0,0,22,1\n"
    keys = "year: 2022, rebalance: true, supply: {file: supply.csv, across: user}"
    with pytest.raises(InputError, match="too much to rebalance"):
        value_added(tmp_path, STUDY.replace("year: 2022", keys), supply=supply)


def test_a_later_years_totals_in_another_unit_are_refused(tmp_path):
    study = STUDY.replace("year: 2022", "year: 2022, update: {year: 2024, totals: later.csv}")
    with pytest.raises(InputError, match='later.csv, line 3: the output of "Industry"'):
        value_added(tmp_path, study, later="user,value\nFarming,2100\nIndustry,12.5\n")
