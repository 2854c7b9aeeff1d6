"""`filiera init --country`: from pinned files, and from a stand-in for Eurostat."""

import json
import shutil

import eurostat_mock
import pandas as pd
import pytest
from national.test_oecd import published
from support import DATA, FILIERA, call, needs, run, would_run

import filiera
from filiera.cli import main
from filiera.core.folder import Folder
from filiera.pipeline.study_file import load_study
from filiera.reading.locations import files_of, tables_in
from filiera_schemas.countries import COUNTRIES, EU, OECD_COUNTRIES

DOLLARS_A_EURO = 1.3285  # in 2014
# No lorry or train reaches these from the rest of their country, except aboard a ship.
BEYOND_OPEN_SEA = "ES53|ES64|ES70|PT2|PT3|FRM|FRY.|ITG2|EL41|EL42|EL43|FI2|SE214|DK014"
THROUGH_RUN = ("ES", "AT", "DE", "IT", "BE", "FI", "PT", "NL")


def assert_only_ships_cross_the_sea(freight):
    ends = [
        freight[end].astype(str).str.extract(f"^({BEYOND_OPEN_SEA})")[0].fillna("")
        for end in ("origin", "destination")
    ]
    over = freight[(ends[0] != ends[1]) & (freight["tonnes"] > 0)]
    assert set(over["mode"]) == ({"sea"} if (ends[0] != "").any() else set())


def warnings_of(folder):
    return "\n".join(folder["adjustments"].query("warning")["adjustment"])


def built_from_wiod(country, tmp_path):
    """It must pass every check, and give back the national figures of the publishers' files."""
    assert not main(
        ["init", str(tmp_path), *f"--country {country} --year 2014 --source wiod".split()]
    )
    assert "All checks passed" in run(tmp_path, "--cores", "1")
    folder = Folder(tmp_path / f"results/{country.lower()}-2014")
    file = DATA / f"wiod-niot-europe/{COUNTRIES[country].iso3}_NIOT_nov16.csv"
    table = pd.read_csv(file, sep=";", thousands=" ", skiprows=[1]).query("Year == 2014")
    output = table.query("Code == 'GO'").loc[:, "A01":"U"].to_numpy().sum() / DOLLARS_A_EURO
    for level in ("nuts2", "nuts3"):
        assert folder[f"industries/{level}"]["output"].sum() == pytest.approx(output, rel=1e-9)
    assert folder["checks"]["passed"].all()
    power = folder["multipliers/nuts2"].query("product == 'D'")
    assert (power["industry_co2_tonnes_national"] > 0).all()
    assert_only_ships_cross_the_sea(folder["freight"])
    assert "cut off by sea" not in warnings_of(folder)
    return folder


@needs(DATA)
@pytest.mark.slow
def test_portugal_from_pinned_files(tmp_path):
    folder = built_from_wiod("PT", tmp_path)
    jobs = pd.read_csv(DATA / "eurostat-nuts3-employment/Eurostats_NUTS3_Empers.csv")
    algarve = jobs.query("Date == 2014 and GeoId == 'dcid:nuts/PT150'")["Count_Person_Employed"]
    ours = folder["industries/nuts3"].query("zone == 'PT150'")["employment"].sum()
    assert ours == pytest.approx(algarve.item(), rel=1e-3)
    # The use table's purchases by non-residents, less their taxes; the Algarve has the most.
    spent = folder["work/visitors"].query("origin == 'foreign'").groupby("zone")["value"].sum()
    assert 0.8 < spent.sum() / (10109 / DOLLARS_A_EURO) < 1 and spent.idxmax() == "PT150"
    assert "so value added by branch is not fitted" in warnings_of(folder)
    credits = json.loads((folder.path / "manifest.json").read_text())["inputs"]
    assert any("EuroGeographics" in row["credit"] for row in credits)


@needs(DATA)
@pytest.mark.full
@pytest.mark.parametrize("country", ["FR", "MT"])  # with old jobs, and with the fewest figures
def test_other_countries_from_wiod(country, tmp_path):
    folder = built_from_wiod(country, tmp_path)
    assert ("(2017) is read" in warnings_of(folder)) == (country == "FR")
    shutil.rmtree(tmp_path / "results")


@needs(DATA)
@pytest.mark.full
@pytest.mark.parametrize("country", [*EU, "IS", "TR"])  # europe-2022 builds the other three
def test_every_country_from_the_oecd(country, tmp_path):
    assert not main(
        ["init", str(tmp_path), *f"--country {country} --year 2022 --source oecd".split()]
    )
    assert "All checks passed" in run(tmp_path, "--cores", "1")
    folder, file = Folder(tmp_path / f"results/{country.lower()}-2022"), published(country)
    for level in ("nuts2", "nuts3"):
        ours = folder[f"industries/{level}"].groupby("industry")["output"].sum()
        output = file.loc["OUTPUT", "A01":"T"]
        ours = ours.reindex(output.index, fill_value=0)
        assert ours.to_dict() == pytest.approx(output.to_dict(), rel=1e-8, abs=1e-6)
    building = folder["multipliers/nuts2"].query("product == 'F'")
    assert (building["output_national_type2"] > building["output_national"]).all()
    assert_only_ships_cross_the_sea(folder["freight"])
    assert "cut off by sea" not in warnings_of(folder)
    shutil.rmtree(tmp_path / "results")


@pytest.mark.parametrize(
    ("country", "year", "source"),
    [
        *((country, "2008", "wiod") for country in COUNTRIES),
        *((country, "2022", "oecd") for country in OECD_COUNTRIES),
    ],
)
def test_a_study_from_pinned_files_reads_no_others(country, year, source, tmp_path):
    main(["init", str(tmp_path), "--country", country, "--year", year, "--source", source])
    tables = [
        table for table in tables_in(load_study(tmp_path / "study.yaml")) if not table.shipped
    ]
    public = [download for table in tables for _, download in files_of(table) if download]
    assert len(public) > len(tables) and all(download.sha256 for download in public)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--country US --year 2014 --source wiod", 'no country "US" with both'),
        ("--country IS --year 2014 --source wiod", "Choose from AT, BE"),
        ("--country UA --year 2022 --source oecd", "NUTS zones.\nChoose from AT, BE"),
        ("--country ES --year 2019 --source oecd", "are of 2022, and not 2019"),
        ("--country ES --year 2019 --source wiod", "2008 to 2014"),
        ("--country Spain --year 2019", "two-letter code"),
        ("--source wiod", "with --country"),
    ],
)
def test_init_says_what_there_is(options, message, tmp_path, capsys):
    assert main(["init", str(tmp_path), *options.split()]) == 1
    assert message in capsys.readouterr().err and not list(tmp_path.iterdir())


@needs(DATA)
@pytest.mark.parametrize(
    "country",
    [pytest.param(c, marks=pytest.mark.slow if c == "LV" else pytest.mark.full) for c in EU],
)
def test_eurostats_replies_pass_check(country, eurostat, tmp_path, monkeypatch, capsys):
    for name, value in eurostat.environment.items():
        monkeypatch.setenv(name, value)
    main(["init", str(tmp_path), "--country", country, "--year", eurostat_mock.YEAR])
    status = main(["check", str(tmp_path / "study.yaml")])
    said, errors = capsys.readouterr()
    assert not status, errors
    for countries, fallback in (
        (eurostat_mock.NO_BASIC_PRICES, "use at purchasers' prices is revalued"),
        (eurostat_mock.NO_IMPORT_TABLE, "imports by user are estimated"),
        (eurostat_mock.SUPPRESSING, "naio_10_cp15?geo={}&time=2019&unit=MIO_EUR: absent cells"),
        (eurostat_mock.NO_BUSINESS_STATISTICS, "geoLevel=nuts2&time=2019 has no figures"),
    ):
        assert (fallback.format(country) in said) == (country in countries), fallback
    assert "cut off by sea" not in said and "not in the zone list" not in said


@needs(DATA)
@pytest.mark.full
@pytest.mark.parametrize("country", THROUGH_RUN)
def test_eurostats_replies_are_built(country, eurostat, tmp_path):
    call([*FILIERA, "init", ".", "--country", country, "--year", eurostat_mock.YEAR], tmp_path)
    assert "All checks passed" in run(tmp_path, "--cores", "1", **eurostat.environment)
    path = tmp_path / f"results/{country.lower()}-2019"
    results = filiera.open_results(path)
    output = 1569815 if country == "NL" else eurostat_mock.economy(country)[0].sum().sum()
    ours = results.table("industries/nuts3")
    assert ours["output"].sum() == pytest.approx(output, rel=1e-5)
    # They came in NUTS 2024, and those outside every region are left out.
    jobs = eurostat_mock.jobs().query("nace_r2 == 'TOTAL'").set_index("geo")["value"] * 1000
    assert ours["employment"].sum() == pytest.approx(jobs[country], rel=3e-3)
    assert_only_ships_cross_the_sea(results.freight())
    broad = results.products().set_index("product")["broad_sector"]
    assert broad["G46"] and broad["C29"] == (country in eurostat_mock.NO_BUSINESS_STATISTICS)
    if country == "NL":
        assert "EuroGeographics" in (path / "report.html").read_text()
        asked = len(eurostat.asked)
        assert would_run(tmp_path, **eurostat.environment) == set() and len(eurostat.asked) == asked
    shutil.rmtree(path)
