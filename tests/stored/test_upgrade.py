"""The studies that earlier releases stored open whole, answer and run again."""

import io
import json
import shutil
from pathlib import Path

import docx
import pandas as pd
import pytest
from serving import ask, served
from support import run

import filiera
from filiera.cli import main
from filiera.core.files import sha256
from filiera.core.folder import MissingTable
from filiera.core.store import FORMAT_VERSION, read_about
from filiera.pipeline.study_file import load_study
from filiera.scenarios.money import money_in
from filiera.upgrade import open_tables, read_manifest, stored_study

HERE = Path(__file__).parent
FIRST, SECOND = "format-1-f163e51", "format-1-581b395"
ARCHIVES = sorted(path.stem for path in HERE.glob("format-*.zip"))
PLANT = {"zone": "M211", "industry": "FOOD", "jobs": 500}
SAVINGS = ["user_time_savings", "user_cost_savings", "user_choice_savings"]
DEARER_ROADS = {"kind": "transport", "modes": "road", "cost_percent": 10}


def unpacked(archive, folder):
    shutil.unpack_archive(HERE / f"{archive}.zip", folder)
    return folder / "results/stored"


def contents(folder):
    return {path: sha256(path) for path in folder.rglob("*") if path.is_file()}


def from_before_prices(folder):
    """Until format 5 all prices were fixed, and the study's CO2 had another name."""
    return read_about(folder / "zones.parquet")["format_version"] < 5


def change_settings(folder, change):
    settings = json.loads((folder / "work/study.json").read_bytes())
    change(settings)
    (folder / "work/study.json").write_text(json.dumps(settings))


def by_measure(impacts):
    return impacts.groupby(["measure", "phase", "effect", "zone"])["change"].sum()


@pytest.fixture(scope="module", params=ARCHIVES)
def folder(request, tmp_path_factory):
    folder = unpacked(request.param, tmp_path_factory.mktemp("stored"))
    before = contents(folder)
    yield folder
    assert contents(folder) == before, "opening a folder must not write to it"


@pytest.fixture(scope="module")
def opened(folder):
    return filiera.open_results(folder)


def test_every_table_reads_as_it_was_stored(folder, opened):
    files = [path for path in folder.rglob("*.parquet") if "exports" not in path.parts]
    assert len(files) > 80
    for path in files:
        stored, read = pd.read_parquet(path), opened.table(path.relative_to(folder).as_posix())
        grown = "work", "industries", "freight_pipelines.parquet", "freight_ports.parquet"
        if path.relative_to(folder).parts[0] in grown or path.stem == "summary":  # gain columns
            read = read[list(stored)]
        if path.stem == "summary":  # the first format's gain the parts of the senders' savings
            read = read[read["measure"].isin(stored["measure"]) | ~read["measure"].isin(SAVINGS)]
        pd.testing.assert_frame_equal(read, stored, obj=str(path))


def test_a_plant_has_the_effects_that_were_stored(folder, opened):
    scenarios = stored_study(folder).scenarios
    name = next(name for name in scenarios if "plant" in name)
    keys = scenarios[name].shocks[0].model_dump(exclude={"kind"}, exclude_none=True)
    stored = by_measure(opened.impacts(name))
    asked = by_measure(opened.impact(prices=scenarios[name].prices or "flexible", **keys))
    assert stored["jobs", "operation", "direct"].sum() == pytest.approx(500)
    co2 = "process_co2" if from_before_prices(folder) else "industry_co2_tonnes"
    for measure in ("output", "value_added", "pay", "jobs", co2):
        pd.testing.assert_series_equal(asked[measure], stored[measure], rtol=1e-6, obj=measure)


def test_it_answers_a_scenario_with_freight_the_long_run_and_an_appraisal(opened):
    answer = opened.scenario(DEARER_ROADS, long_run={}, appraisal={"investment": 10})
    change = answer.table("summary").set_index("measure")["change"]
    assert answer.table("checks")["passed"].all()
    assert (change[["lorries", "value_added", "user_savings", "net_present_value"]] < 0).all()


def test_its_scenarios_keep_their_model_and_the_money_of_its_year(folder, opened):
    study = stored_study(folder)
    models = {scenario.prices or study.model.prices for scenario in study.scenarios.values()}
    assert models == {"fixed" if from_before_prices(folder) else "flexible"}
    for name in study.scenarios:
        assert money_in(opened.table(f"scenarios/{name}/summary"), 2020) == (2020, 2020, 1)


def test_it_answers_on_duties_prices_and_years(folder, opened):
    duty = {"kind": "tariff", "percent": 15}
    dearer = {"kind": "price", "products": "POWER", "percent": 50, "from_year": 2027}
    answer = opened.scenario([duty, dearer], years=(2026, 2027), budget="households")
    assert answer.table("checks")["passed"].all()
    jobs = answer.table("yearly").query("measure == 'jobs'").groupby("year")["change"].sum()
    assert jobs[2027] < jobs[2026] < 0
    prices = answer.table("labour_markets").groupby("year")["consumer_prices_percent"].mean()
    assert prices[2026] < 0 < prices[2027]
    assert answer.table("prices").query("product == 'POWER'")["percent"].eq(50).all()
    assert answer.table("foreign_trade").query("direction == 'export'")["change"].sum() < 0
    if from_before_prices(folder):
        with pytest.raises(filiera.InputError, match="needs the industries' emissions"):
            opened.scenario({"kind": "carbon", "euro_per_tonne": 100})


def test_the_first_formats_savings_divide_as_their_present_values_do(tmp_path):
    summary = open_tables(unpacked(SECOND, tmp_path))["scenarios/rail-project/summary"]
    change = summary.set_index("measure")["change"]
    # Its stored appraisal has 1,267 for the senders' time, and nothing for their costs.
    assert change[SAVINGS].tolist() == pytest.approx([change["user_savings"], 0, 0])


def test_a_stored_programme_over_years_is_answered_again(tmp_path):
    folder = unpacked("format-5-0.3.0", tmp_path)
    opened = filiera.open_results(folder)
    asked = opened.answer(stored_study(folder).plan("programme")).table("yearly")
    stored = opened.table("scenarios/programme/yearly")
    pd.testing.assert_frame_equal(asked, stored, rtol=1e-5, atol=1e-5)


def test_it_has_footprints(opened):
    jobs = opened.footprints("province").query("measure == 'jobs'").groupby("basis")["value"].sum()
    exported = opened.table("footprints_by_use/province").query("measure == 'jobs'")
    exported = exported.query("use == 'exports'")["value"].sum()
    assert jobs["production"] == pytest.approx(opened.industries()["employment"].sum())
    assert jobs["production"] == pytest.approx(jobs["consumption"] + exported)


def test_it_answers_on_trade_paths_and_traffic(opened):
    accounts = opened.accounts("municipality").query("zone == 'M211' and source == 'domestic'")
    sold = accounts.groupby("flow")["value"].sum()
    assert opened.partners("M211")["sales"].sum() == pytest.approx(sold["output"] - sold["exports"])
    assert len(opened.paths("R2", "FOOD", 5)) >= 5
    assert opened.traffic(opened.trade())["tonnes"].sum() == pytest.approx(
        opened.traffic_link()["observed_tonnes"].sum()
    )


def test_the_commands_answer(folder, opened, capsys):
    def printed(*words):
        assert main([str(word) for word in words]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out))

    accounts = printed("export", folder, "accounts/region")
    # The supply table adds up to 287,000.
    assert accounts.query("flow == 'output'")["value"].sum() == pytest.approx(287_000)
    sales = printed("trade", folder, "--partners", "M211")["sales"]
    assert sales.tolist() == pytest.approx(opened.partners("M211")["sales"].tolist(), rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("archive", [name for name in ARCHIVES if name != FIRST])
def test_the_app_serves_it_and_gives_its_documents(archive, tmp_path):
    with served(unpacked(archive, tmp_path)) as address:
        assert "filiera/app/what-if.js" in ask(address).text
        duty = {"shocks": {"kind": "tariff", "percent": 15}, "years": [2026, 2027]}
        for asked in ("new-plant", "rail-project", {"shocks": [DEARER_ROADS]}, duty):
            answer = ask(f"{address}/scenario", asked)
            assert answer.ok, answer.text
        for asked in ("rail-project", {"shocks": [DEARER_ROADS]}):
            document = docx.Document(io.BytesIO(ask(f"{address}/scenario.docx", asked).content))
            lines = [paragraph.text.replace("−", "-") for paragraph in document.paragraphs]
            assert ask(f"{address}/scenario", asked).json()["headline"][0] in lines
        book = io.BytesIO(ask(f"{address}/scenario.xlsx", "new-plant").content)
        assert "new-plant by industry" in pd.ExcelFile(book, engine="openpyxl").sheet_names


@pytest.mark.slow
@pytest.mark.parametrize("archive", ARCHIVES)
def test_it_runs_again_and_is_then_of_todays_format(archive, tmp_path):
    folder = unpacked(archive, tmp_path)
    run(tmp_path, "--cores", "2")
    assert read_manifest(folder)["format_version"] == FORMAT_VERSION
    tables = open_tables(folder)
    names = [name for name in tables.names("**/*") if not name.startswith(("exports/", "kept/"))]
    formats = {read_about(folder / f"{name}.parquet")["format_version"] for name in names}
    assert formats == {FORMAT_VERSION}
    assert tables["checks"]["passed"].all()
    if archive != FIRST:  # which did not record what it wrote
        assert not (folder / "kept").exists()


@pytest.mark.parametrize("archive", [FIRST, SECOND])
def test_a_run_that_stopped_short_still_answers(archive, tmp_path):
    folder = unpacked(archive, tmp_path)
    whole = by_measure(filiera.open_results(folder).impact(**PLANT))
    (folder / "manifest.json").unlink()
    with pytest.warns(UserWarning, match="did not build everything"):
        opened = filiera.open_results(folder)
    pd.testing.assert_series_equal(by_measure(opened.impact(**PLANT)), whole)


def test_a_table_that_the_model_needs_is_never_made_up(tmp_path):
    folder = unpacked(SECOND, tmp_path)
    (folder / "work/visitors.parquet").unlink()
    with pytest.raises(MissingTable, match="work/visitors"):
        filiera.open_results(folder).impact(**PLANT)


def test_settings_that_would_now_be_refused_are_kept_and_unknown_keys_are_named(tmp_path):
    def as_if_older(settings):
        settings["scenarios"]["rail-project"]["appraisal"]["discount_percent"] = 0.035
        settings["scenarios"]["new-plant"]["shocks"][0]["retired"] = 1
        settings["freight"]["retired"] = 1

    folder = unpacked(SECOND, tmp_path)
    usual = stored_study(folder)
    assert usual.scenarios.keys() == load_study(tmp_path / "study.yaml").scenarios.keys()
    change_settings(folder, as_if_older)
    with pytest.warns(UserWarning, match="retired is no longer a key") as said:
        study = stored_study(folder)
    assert len(said) == 2
    assert study.scenarios["rail-project"].appraisal.discount_percent == 0.035
    assert study.scenarios["new-plant"] == usual.scenarios["new-plant"]
    assert study.freight == usual.freight and study.model == usual.model


def test_a_later_format_and_a_damaged_manifest_are_refused(tmp_path):
    manifest = unpacked(SECOND, tmp_path) / "manifest.json"
    for text, said in [(f'{{"format_version": {FORMAT_VERSION + 1}}}', "later"), ("{", "damaged")]:
        manifest.write_text(text)
        with pytest.raises(filiera.InputError, match=said):
            filiera.open_results(manifest.parent)


@pytest.fixture
def other_studies(tmp_path):
    """Results of 0.1: one of rankings alone, and one with its own roads and no gateways."""
    shutil.unpack_archive(HERE / "other-studies-f163e51.zip", tmp_path)
    return tmp_path


def test_a_folder_of_rankings_alone_opens(other_studies):
    folder = other_studies / "rankings-only"
    stored = pd.read_parquet(folder / "rankings/cheapest.parquet")
    pd.testing.assert_frame_equal(filiera.open_results(folder).rankings("cheapest"), stored)
    assert stored_study(folder).national is None


def test_the_links_of_0_1_are_roads(other_studies):
    opened = filiera.open_results(other_studies / "own-roads")
    loads = opened.scenario(DEARER_ROADS).table("link_loads")
    assert set(opened.table("work/links")["link"]) <= set(loads["link"])
    assert opened.link_users("l1")["tonnes"].sum() > 0


def test_a_study_with_no_freight_answers_on_the_economy(other_studies):
    folder = other_studies / "own-roads"
    with_freight = by_measure(filiera.open_results(folder).impact(**PLANT))
    for name in ("commodities", "nodes", "links", "counts", "segments", "costs", "transit"):
        (folder / f"work/{name}.parquet").unlink()
    manifest = read_manifest(folder)
    del manifest["settings"]["freight"]
    (folder / "manifest.json").write_text(json.dumps(manifest))
    opened = filiera.open_results(folder)
    pd.testing.assert_series_equal(by_measure(opened.impact(**PLANT)), with_freight)
    with pytest.raises(filiera.InputError, match="needs freight"):
        opened.scenario(DEARER_ROADS)
