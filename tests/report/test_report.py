"""The page's figures against the stored tables, in a browser with no network."""

import re

import numpy as np
import pandas as pd
import pytest
from browser import (
    PRECISION,
    as_shown,
    cells,
    choose,
    data_of,
    figure,
    needs_browser,
    number,
    opened,
    settled,
    tiles,
    visit,
)
from numpy.testing import assert_allclose
from support import DATA, needs

pytestmark = needs_browser
REAL = [pytest.mark.full, needs(DATA)]
# For each study: a place of the finest level, and a product that it makes.
SUBJECTS = {
    "demo": ("M411", "FOOD"),
    "italy-2022": ("035033", "C28"),
    "europe-2014": ("DE111", "C29"),
}


@pytest.fixture(params=[pytest.param(n, marks=[] if n == "demo" else REAL) for n in SUBJECTS])
def study(request, results):
    """The results, the place's code at each level, and the product."""
    folder, (code, product) = results(request.param), SUBJECTS[request.param]
    parents, lineage = folder.zones.table.set_index("zone")["parent"], {}
    for level in reversed(folder.zones.levels):
        lineage[level], code = code, parents[code]
    return folder, lineage, product


def stored(folder, name, **keys):
    """Read with no help from Filiera."""
    filters = [(key, "==", value) for key, value in keys.items()] or None
    return pd.read_parquet(folder.path / f"{name}.parquet", filters=filters)


def assert_equal(shown, expected):
    """Of two series by code. A zero may have no row in either."""
    assert len(shown) and shown.index.is_unique
    shown, expected = shown.align(expected, fill_value=0)
    assert_allclose(shown, expected, rtol=PRECISION, atol=1e-12)


def assert_largest_and_rest(rows, expected):
    listed = rows.dropna(subset="code").set_index("code")["value"]
    assert len(listed) >= min(8, (expected > 0).sum())
    assert_equal(listed, expected.nlargest(len(listed)))
    assert rows["value"].sum() == pytest.approx(expected.sum(), rel=PRECISION)


def figures_in(text):
    return [number(found) for found in re.findall(r"\b\d(?:[\d,.]*\d)?\b", text.replace("80%", ""))]


def test_the_overview_and_the_map_of_every_level(study):
    folder, _, product = study
    top = stored(folder, f"industries/{folder.zones.top}")
    with opened(folder.path) as page:
        assert tiles(page)[1:3] == as_shown([top["employment"].sum(), top["value_added"].sum()])
        for level in folder.zones.levels:
            visit(page, f"#/product/{product}?level={level}")
            made = stored(folder, f"accounts/{level}", flow="output", product=product)
            made = made.set_index("zone")["value"]
            assert_equal(data_of(page, "output").set_index("code")["value"], made)
            assert number(cells(page, "output-ranks")[0][-1]) == as_shown(made.max())

        visit(page, f"#/place?level={folder.zones.top}&measure=value-added-a-head")
        shown = data_of(page, "value-added-a-head").set_index("code")
        people = folder.zones.at(folder.zones.top).set_index("zone")["population"]
        assert_equal(shown["value"], 1e6 * top.groupby("zone")["value_added"].sum() / people)
        assert set(shown["unit"]) == {folder.about["unit"].removeprefix("million ") + " a head"}


def test_a_profile_at_every_level(study):
    folder, lineage, _ = study
    nation = (
        stored(folder, f"industries/{folder.zones.top}").groupby("industry")["employment"].sum()
    )
    finest = folder.zones.codes(folder.zones.finest)
    with opened(folder.path) as page:
        for level, code in lineage.items():
            visit(page, f"#/place/{level}/{code}")
            own = stored(folder, f"industries/{level}", zone=code).set_index("industry")
            jobs, shown = own["employment"], data_of(page, "jobs").set_index("code")
            assert tiles(page)[1:3] == as_shown([jobs.sum(), own["value_added"].sum()])
            assert_equal(shown["jobs"], jobs)
            assert_equal(shown["quotient"], (jobs / jobs.sum()) / (nation / nation.sum()))
            guessed = own["how"][shown.index].isin(["modelled", "population"])
            assert shown["counted_or_modelled"][guessed].str.startswith("Modelled").all()
            observed = own["how"][shown.index] == "observed"
            assert (shown["counted_or_modelled"] == "Counted").tolist() == observed.tolist()

            accounts = stored(folder, f"accounts/{level}", zone=code)
            used = accounts.query("flow not in ['output', 'exports']")
            shown = data_of(page, "products").set_index("code")
            assert_equal(shown["uses"], used.groupby("product")["value"].sum())
            exports = accounts.query("flow == 'exports' and source == 'domestic'")["value"].sum()
            imports = used.query("source == 'foreign'")["value"].sum()
            assert figures_in(page.inner_text(".abroad"))[-2:] == as_shown([exports, imports])
            if figure(page, "exports").count():
                assert data_of(page, "exports")["value"].sum() == as_shown(exports)

            incomes = stored(folder, f"incomes/{level}", zone=code).set_index("measure")["value"]
            assert_equal(data_of(page, "incomes").set_index("code")["value"], incomes)

            holder = np.array(folder.zones.codes(level))[folder.zones.ancestors(level)]
            journeys = stored(folder, "commuting")
            home, work = (
                journeys[end].map(dict(zip(finest, holder))) for end in ("origin", "destination")
            )
            leaving = journeys["workers"][(home == code) & (work != code)].groupby(work).sum()
            if leaving.sum() > 1:
                assert_largest_and_rest(data_of(page, "commuters-out"), leaving)

        level = folder.listed_levels[-1]
        code = lineage[level]
        visit(page, f"#/place/{level}/{code}")
        choose(page, "products", "Goods only")
        goods = folder["products"].query("kind in ['primary', 'manufactured']")["product"]
        sold = stored(folder, f"trade/{level}", origin=code).query("destination != @code")
        sold = sold[sold["product"].isin(goods)].groupby("destination")["value"].sum()
        assert_largest_and_rest(data_of(page, "sales"), sold)
        totals = stored(folder, f"trade_totals/{level}", zone=code, products="goods")
        totals = totals.set_index("measure").loc[["interregional_exports", "interregional_imports"]]
        said = figures_in(re.sub(r"NUTS \d", "", page.inner_text(".at-home").split(" sells ")[1]))
        assert said[:6] == as_shown(totals[["value", "low", "high"]].to_numpy().ravel().tolist())
        exports = stored(folder, f"accounts/{level}", zone=code, flow="exports", source="domestic")
        exports = exports["value"][exports["product"].isin(goods)].sum()
        if figure(page, "exports").count():
            assert figures_in(page.inner_text(".abroad"))[-2] == as_shown(exports)


def test_a_product_in_a_region(study):
    folder, lineage, product = study
    with opened(folder.path) as page:
        for level in folder.listed_levels:
            code = lineage[level]
            visit(page, f"#/product/{product}/{code}")
            flows = stored(folder, f"trade/{level}", product=product)
            between = flows.query("origin != destination")
            for name, here, there in (
                ("sales", "origin", "destination"),
                ("purchases", "destination", "origin"),
            ):
                ours, shown = between[between[here] == code].set_index(there), data_of(page, name)
                assert_largest_and_rest(shown, ours["value"])
                listed = shown.dropna(subset="code").set_index("code")[["low", "high"]]
                assert_allclose(listed, ours.loc[listed.index, ["low", "high"]], PRECISION, 1e-12)
            for name in ("destinations", "origins"):
                *parts, whole = data_of(page, name)["value"]
                assert sum(parts) == pytest.approx(whole, rel=PRECISION)

            own = stored(folder, f"multipliers/{level}", zone=code, product=product).iloc[0]
            for name, suffix in (("multipliers", ""), ("multipliers-type-2", "_type2")):
                shown = data_of(page, name).set_index("code")
                assert len(shown) == own.index.str.endswith("_national").sum()
                for key, kind in (
                    ("here", "multiplier"),
                    ("elsewhere", "spillover"),
                    ("in_all", "national"),
                ):
                    expected = own[shown.index + f"_{kind}{suffix}"].astype(float)
                    assert_allclose(shown[key], expected, PRECISION, 1e-12)

            visit(page, f"#/product/{product}?level={level}")
            largest = data_of(page, "largest-flows")["value"]
            assert_allclose(largest, between["value"].nlargest(len(largest)), PRECISION)


def test_foreign_partners_are_the_stored_ones(demo):
    """The page leaves re-exports out, so its shares are compared."""
    with opened(demo.path, "#/product/FOOD/R2") as page:
        exports = stored(demo, "foreign_trade", zone="R2", product="FOOD", direction="export")
        shares = exports.set_index("partner")["value"] / exports["value"].sum()
        shown = data_of(page, "exports").set_index("name")["share"]
        assert_equal(shown, shares.rename({"other": "Other countries"}))


def test_freight(study):
    folder, lineage, _ = study
    flows = pd.read_parquet(
        folder.path / "freight.parquet", columns=["origin", "destination", "mode", "tonnes"]
    )
    with opened(folder.path, "#/freight") as page:
        shown = data_of(page, "modes").set_index("code")["tonnes"].drop("all")
        assert_equal(shown, flows.groupby("mode")["tonnes"].sum() / 1e6)
        gateways = stored(folder, "freight_gateways").groupby("gateway")["tonnes"].sum() / 1e6
        assert_equal(data_of(page, "gateways").set_index("code")["value"], gateways)

        names, corridors = cells(page, "corridors"), data_of(page, "corridors")
        assert corridors["name"].is_unique and all(" – " in row[1] for row in names)
        links = stored(folder, "link_loads")
        nodes = np.sort(links[["origin", "destination"]].to_numpy(), axis=1)
        daily = links.groupby([*nodes.T, "name"])["lorries"].sum() / 250
        busiest = daily[daily.index.get_level_values("name").str.contains(" - ")].max()
        assert busiest * 0.85 <= corridors["value"][0] <= daily.max() * (1 + PRECISION)
        for value in corridors["value"][:20]:
            assert np.isclose(daily, value, rtol=PRECISION).any()
        figure(page, "corridors").get_by_role("link").first.click()
        assert settled(page).inner_text(".chosen").startswith(f"{names[0][1]}. Up to {names[0][3]}")
        figure(page, "gateways").get_by_role("link").first.click()
        said = settled(page).inner_text(".chosen").split(". ", 1)[1]
        assert figures_in(said)[0] == as_shown(gateways.max())

        finest = folder.listed_levels[-1]
        for level in folder.listed_levels:
            code = lineage[level]
            visit(page, f"#/freight?place={code}")
            totals = stored(folder, f"freight_totals/{level}", zone=code).set_index("movement")
            shown = data_of(page, "movements").set_index("code")
            assert_equal(shown["tonnes"], totals["tonnes"] / 1e6)
            assert_equal(shown["lorries"], totals["lorries_a_day"])
            holder = np.array(folder.zones.codes(level))[folder.zones.ancestors(level, finest)]
            inside = np.array(folder.zones.codes(finest))[holder == code]
            own = flows[flows["origin"].isin(inside) | flows["destination"].isin(inside)]
            by_mode = own.groupby("mode")["tonnes"].sum() / 1e6
            assert_equal(data_of(page, "modes").set_index("code")["value"], by_mode)

        visit(page, "#/freight/statistics")
        if len(skill := stored(folder, "freight_skill")):
            assert_allclose(data_of(page, "errors")["error"], skill["wape"], PRECISION)
        targets = stored(folder, "freight_calibration").dropna(subset="observed")
        for target, rows in targets.groupby("target"):
            name = re.sub(r"\W+", "-", target)
            ratios = (rows["result"] / rows["observed"])[rows["observed"] > 0]
            assert_allclose(
                sorted(data_of(page, name)["ratio"].dropna()), sorted(ratios), PRECISION
            )


def test_the_method_keeps_every_warning_and_check(study):
    folder = study[0]
    with opened(folder.path, "#/method") as page:
        text, checks = page.text_content("main"), stored(folder, "checks")
        assert all(line in text for line in stored(folder, "adjustments")["adjustment"])
        assert f"{len(checks)} of {len(checks)} checks passed" in text
        assert "true margins" not in text
        warnings = stored(folder, "adjustments").query("warning")["adjustment"].nunique()
        assert page.locator("tr.warning").count() == warnings
        if warnings > 1:  # one that many countries have counts once
            assert f" {warnings} warnings" in visit(page, "#/").inner_text("main")


@pytest.mark.full
@needs(DATA)
def test_finding_reggio_emilia_and_castro(results):
    with opened(results("italy-2022").path) as page:
        for asked, meant in {
            "Reggio Emilia": "Reggio nell'Emilia",
            "reggio calabria": "Reggio di Calabria",
            "forli": "Forlì",
            "laquila": "L'Aquila",
            "Bozen": "Bolzano/Bozen",
            "S. Giovanni Rotondo": "San Giovanni Rotondo",
        }.items():
            page.fill("#search input", asked)
            page.wait_for_function(
                "name => document.querySelector('.found b')?.textContent === name", arg=meant
            )
        page.fill("#search input", "Castro")
        page.press("#search input", "Enter")
        page.get_by_text("Which Castro do you mean?").wait_for()
        page.get_by_role("option", name="in Bergamo").first.click()
        assert settled(page).url.endswith("#/place/municipality/016065")
