"""Inputs that could be misread in silence, or wrongly refused. Most change the tutorial's files."""

import io
import json
import re
import struct
import zipfile

import numpy as np
import openmatrix
import openpyxl
import pandas as pd
import pytest
import shapefile
import xlsxwriter
from every_input import everything_read
from numpy.testing import assert_allclose
from support import DATA, needs, places_of, settings, table

from filiera import InputError
from filiera.accounts.readers.employment import read_employment
from filiera.core import ledger
from filiera.core.classification import divisions
from filiera.core.python_warnings import warning_aloud
from filiera.national.classifications import read_classification
from filiera.national.tables import read_national
from filiera.pipeline.in_memory import build_in_memory
from filiera.pipeline.study_file import load_study
from filiera.places.boundaries import read_boundaries
from filiera.places.given_matrices import read_distances
from filiera.places.zone_list import read_zones
from filiera.ranking.scores import read_scores
from filiera.reading.rows import read_rows
from filiera_schemas.study.economy import EmploymentSettings, EmploymentSource
from filiera_schemas.study.national import NationalSettings
from filiera_schemas.study.rankings import Ranking
from filiera_schemas.study.table import Table
from filiera_schemas.study.zones import ZoneSettings

PLACES = "zone,name,population,lon,lat\nN,North,900000,10.2,46.1\nS,South,500000,11.9,44.3\n"
PRODUCTS = "product,kind\nFarming,primary\nIndustry,manufactured\nServices,market_service\n"
NATIONAL = """product,Farming,Industry,Services,households,investment,exports,imports
Farming,200,900,50,700,0,350,200
Industry,300,3000,1500,4200,2500,4500,4000
Services,200,2100,5000,14000,900,800,1000
"""
JOBS = "zone,Farming,Industry,Services\nN,9000,110000,260000\nS,21000,30000,130000\n"
STUDY = """name: mine
zones: {levels: region, table: places.csv, crosswalk: codes.csv}
national: {year: 2022, unit: million euro, products: products.csv,
           use: {file: national.csv, across: user}}
employment: {sources: {file: jobs.csv, across: industry}}
"""
A64 = read_classification(Table(shipped="a64.csv"), "product")


def tutorial(folder, study=STUDY, **changed):
    files = {"places": PLACES, "products": PRODUCTS, "national": NATIONAL, "jobs": JOBS}
    for name, text in (files | {"codes": "code,zone\nOLD,S\nOLDER,S\n"} | changed).items():
        (folder / f"{name}.csv").write_text(text)
    (folder / "study.yaml").write_text(study)
    return folder / "study.yaml"


def warned(read, *arguments, **options):
    """What a reader gives, and its warnings as one text."""
    with ledger.collecting() as entries:
        found = read(*arguments, **options)
    return found, "\n".join(entry.adjustment for entry in entries if entry.warning)


def jobs_by_zone(folder, **changed):
    tables, warnings = everything_read(tutorial(folder, **changed))
    jobs = tables["work/employment_counts"].groupby("zones")["value"].sum().to_dict()
    return jobs, "\n".join(warning for warning in warnings if "jobs.csv" in warning)


def national(folder, text, use=None, **keys):
    return warned(
        read_national,
        NationalSettings(
            year=2022,
            unit="euro",
            products=table(folder, PRODUCTS, "products.csv"),
            use=table(folder, text, "national.csv", **{"across": "user"} | (use or {})),
            **keys,
        ),
    )


def figures(source, **options):
    def read():
        rows = read_rows(source, ["zone"], ["value"], **options)
        return dict(zip(rows.text("zone"), rows.numbers("value", unknown=True)))

    return warned(read)


def scores(folder, text):
    ranking = Ranking(scores=table(folder, text), weights={"cost": 1})
    found, warnings = warned(read_scores, ranking, ["cost"])
    return found["cost"].to_dict(), warnings


def two_zones(codes=("N", "S"), **keys):
    frame = {"zone": codes, "population": 1e5, "lon": [10.2, 11.9], "lat": [46.1, 44.3]}
    return places_of(pd.DataFrame(frame), ["region"], **keys)


def jobs_by_industry(folder, text, **keys):
    source = table(folder, "zone,industry,value\n" + text, model=EmploymentSource, **keys)
    counts, warnings = warned(read_employment, EmploymentSettings(sources=source), two_zones(), A64)
    return dict(zip(counts["items"], counts["value"])), warnings


def test_a_withheld_cell_in_the_imports_column_is_like_any_other(tmp_path):
    assert national(tmp_path, NATIONAL)[0].output[1] == 12000
    withheld = NATIONAL.replace("4500,4000", "4500,: c")
    with pytest.raises(InputError, match='line 3, column "imports": there is no figure'):
        national(tmp_path, withheld)
    estimated, warnings = national(
        tmp_path, withheld + "output,2000,12000,22000,,,,\n", rebalance=True
    )
    assert estimated.imported.sum(1)[1] == pytest.approx(4000) and "Industry by imports" in warnings


@pytest.mark.parametrize("line", ["pay", "taxes"])
def test_a_withheld_cell_in_any_line_that_counts_is_refused(tmp_path, line):
    with pytest.raises(InputError, match='line 5, column "Industry": there is no figure'):
        national(tmp_path, NATIONAL + f"{line},10,: c,30,,,,\n")


def test_jobs_listed_under_both_north_and_n_are_a_repeat(tmp_path):
    with pytest.raises(InputError, match='line 4.*zone "North" and .* came before, in line 2'):
        jobs_by_zone(tmp_path, jobs=JOBS + "North,1,2,3\n")


@pytest.mark.parametrize("labels", ["C10-12 CPA_C10T12", "Farming A01", "10.1 C101", "L 68"])
def test_two_spellings_of_an_industry_are_a_repeat(tmp_path, labels):
    with pytest.raises(InputError, match="line 3.* came before, in line 2"):
        jobs_by_industry(tmp_path, "".join(f"N,{label},5\n" for label in labels.split()))


def test_a_group_beside_its_division_counts_once(tmp_path):
    text = "N,C10,50\nN,10.1,20\nN,C11,7\n"
    assert jobs_by_industry(tmp_path, text) == ({"C10-12": 57}, "")
    with pytest.raises(InputError, match='line 3: industry "10.1" and the other parts exceed'):
        jobs_by_industry(tmp_path, text.replace("20", "200"))


@needs(DATA)
@pytest.mark.parametrize("with_identities", [False, True])
@pytest.mark.parametrize("level", ["provinces", "island"])
def test_sardinia_under_old_and_new_codes_is_a_recoding(tmp_path, level, with_identities):
    old, new = [f"ITG2{x}" for x in "56789ABC"], [f"ITG2{x}" for x in "DEFGH"]
    successors = [f"ITG2{x}" for x in "DEFGDEHH"]  # the borders moved, so only the sums agree
    links = [*zip(old, successors), *(zip(new, new) if with_identities else ())]
    if level == "island":
        links, new = [(code, "ITG2") for code in (*old, *new)], ["ITG2"]
    population = {
        "preset": "eurostat-regions",
        "public": "eurostat-regional-accounts/demo_r_pjanaggr3.tsv",
        "year": 2019,
        "where": {"sex": "T", "age": "TOTAL"},
        "keep": {"zone": "ITG2."},
    }
    places = places_of(
        pd.DataFrame({"zone": new, "lon": 9, "lat": 40}),
        ["region"],
        crosswalk=table(tmp_path, "code,zone\n" + "".join(f"{a},{b}\n" for a, b in links)),
        details=settings(Table, **population),
    )
    assert places.zones.table["population"].sum() == 1_622_257


def test_a_recoding_counts_once_and_a_merger_adds_up(tmp_path):
    jobs, again = JOBS.replace("21000", "21001"), "OLD,21001,30000,130000\n"
    assert jobs_by_zone(tmp_path, jobs=jobs + again) == ({"N": 379_000, "S": 181_001}, "")
    merged = jobs.replace("S,2", "OLDER,2") + "OLD,1,2,3\n"
    assert jobs_by_zone(tmp_path, jobs=merged) == ({"N": 379_000, "S": 181_007}, "")


def test_a_place_with_nearly_its_successors_figures_is_refused_until_confirmed(tmp_path):
    assert jobs_by_zone(tmp_path, jobs=JOBS + "OLD,1,2,3\n") == ({"N": 379_000, "S": 181_006}, "")
    revised = JOBS + "OLD,21000,30000,135000\n"
    with pytest.raises(InputError, match='zone "OLD" and another code give one zone'):
        jobs_by_zone(tmp_path, jobs=revised)
    jobs = {"N": 379_000, "S": 367_000}
    assert jobs_by_zone(tmp_path, jobs=revised, codes="code,zone\nOLD,S\nS,S\n") == (jobs, "")


def test_alternatives_a_to_d_are_not_footnotes(tmp_path):
    text = "alternative,cost\n(a) Bypass,1\n(b) Tram line,2020\n* Port,3\n(d) Freight terminal,4\n"
    found, warnings = scores(tmp_path, text + "\n(a) Provisional, 2020\nSource: our own\n")
    assert list(found.values()) == [1, 2020, 3, 4] and not warnings


def test_a_figure_in_a_note_is_named_and_a_row_above_the_headings_refused(tmp_path):
    found, warnings = figures(table(tmp_path, "zone,value\nN,1\nNote: abroad,350\n"))
    assert found == {"N": 1} and "figure 350" in warnings
    with pytest.raises(InputError, match=r"line 1: this row \(S, 7\)"):
        figures(table(tmp_path, "S,7\nzone,value\nN,1\n"))
    assert figures(table(tmp_path, "Table,7\nzone,value\nN,1\n", header_row=2)) == ({"N": 1}, "")


def test_a_misspelt_heading_of_an_optional_field_is_refused(tmp_path):
    source = table(tmp_path, "zone,value,wieght\nN,1,5\nS,2,7\n")
    with pytest.raises(InputError, match='line 2: column "wieght" .*\nIf it is "weight"'):
        read_rows(source, ["zone"], ["value", "weight"], optional=["weight"])


def test_a_withheld_cell_is_read_as_zero_only_if_that_is_confirmed(tmp_path):
    def values(**keys):
        source = table(tmp_path, "zone,value\nN,: c\nS,\n", missing="zero", **keys)
        return read_rows(source, ["zone"], ["value"]).numbers("value").tolist()

    with pytest.raises(InputError, match='line 2: value ": c" is withheld'):
        values()
    assert values(confirmed=True) == [0, 0]


def test_a_region_with_far_more_people_than_its_towns_is_refused():
    region = pd.DataFrame({"zone": ["R"], "level": "region", "population": 5})
    zones = pd.concat([region, TOWNS.assign(level="town", parent="R")])
    with pytest.raises(InputError, match="population of R is far from the sum of its parts"):
        places_of(zones, ["region", "town"])


def test_a_zone_coded_sum_is_kept_even_if_it_equals_the_rest(tmp_path):
    places = PLACES.replace("S,South,500000", "SUM,South,900000")
    jobs = "zone,Farming,Industry,Services\nN,9000,1,1\nSUM,9000,1,1\n"
    found = jobs_by_zone(tmp_path, places=places, jobs=jobs, codes="code,zone\nOLD,SUM\n")
    assert found == ({"N": 9002, "SUM": 9002}, "")


def test_an_alternative_named_total_is_kept_unless_it_is_the_sum(tmp_path):
    text = "alternative,cost\nShell,4\nEni,5\nTotal,"
    assert scores(tmp_path, text + "3") == ({"Shell": 4, "Eni": 5, "Total": 3}, "")
    assert scores(tmp_path, text + "9") == ({"Shell": 4, "Eni": 5}, "")
    found, warnings = scores(tmp_path, text + "30")
    assert found["Total"] == 30 and '"Total" is not the sum' in warnings


def test_a_total_is_proved_or_named(tmp_path):
    clean = {"N": 379_000, "S": 181_000}
    assert jobs_by_zone(tmp_path, jobs=JOBS + "Total,30001,140000,390000\n") == (clean, "")
    jobs, warnings = jobs_by_zone(tmp_path, jobs=JOBS + "Total,30000,141000,390000\n")
    assert jobs == clean and 'line 4, column "Industry": zone "Total" is not the sum' in warnings
    with pytest.raises(InputError, match='line 4, column "Industry": .* missing or mistyped'):
        jobs_by_zone(tmp_path, jobs=JOBS + "Total,30000,190000,390000\n")


def test_a_national_total_is_proved_or_named(tmp_path):
    totals = "total,700,6000,6550,18900,3400,5650,5200\n"
    assert "total" not in national(tmp_path, NATIONAL + totals)[1]
    with pytest.raises(InputError, match="total by Industry is 6000, which is not the sum"):
        national(tmp_path, NATIONAL.replace("2100", "2900") + totals)


def workbook(rows, merge=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    book.save(file)
    return file.getvalue()


def test_a_heading_merged_over_two_columns_is_refused(tmp_path):
    merged = workbook([["zone", "Industry", None, "Services"], ["N", 1, 2, 3]], "B1:C1")
    with pytest.raises(InputError, match="row 2: the figure 2 in column 3 has no heading"):
        read_rows(table(tmp_path, merged, across="industry"), ["zone", "industry"], ["value"])


def test_an_unread_column_is_named_unless_it_is_an_index_a_year_or_declared(tmp_path):
    assert figures(table(tmp_path, ",zone,year,value\n0,N,2020,1\n4,S,2020,2\n"))[1] == ""
    text = "zone,value,women\nN,1,40\nS,2,17\n"
    assert 'column "women" holds figures' in figures(table(tmp_path, text))[1]
    assert figures(table(tmp_path, text, others="ignore"))[1] == ""
    assert figures(table(tmp_path, text, columns={"value": "women"})) == ({"N": 40, "S": 17}, "")


@pytest.mark.parametrize(
    ("cell", "named"), [("#REF!", "#REF!"), ("=1+2", "a formula with no stored value")]
)
def test_ref_or_a_formula_with_no_stored_value_is_refused_by_its_cell(tmp_path, cell, named):
    book = workbook([["zone", "value"], ["N", 1], ["S", cell]])
    with pytest.raises(InputError, match=f"row 3: .*{named} in cell B3"):
        figures(table(tmp_path, book, missing="zero"))


@pytest.mark.parametrize(
    ("written", "rewritten"),
    [(rb'<(c|row) r="\w+"', rb"<\1"), (rb'r="B3" t="e"', b"t='e' r='B3'")],
    ids=["cells with no reference", "single quotes"],
)
def test_an_error_is_found_however_the_sheets_xml_is_written(tmp_path, written, rewritten):
    usual = zipfile.ZipFile(io.BytesIO(workbook([["zone", "value"], ["N", 1], ["S", "#REF!"]])))
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as book:
        for member in usual.namelist():
            content, changes = re.subn(written, rewritten, usual.read(member))
            assert bool(changes) == member.endswith("sheet1.xml")
            book.writestr(member, content)
    with pytest.raises(InputError, match="row 3: .*#REF! in cell B3"):
        figures(Table(file=tmp_path / "book.xlsx", missing="zero"))


def test_a_formula_is_read_only_if_it_was_computed(tmp_path):
    def saved(*value):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_column(0, 0, ["zone", "N"])
            sheet.write(0, 1, "value")
            sheet.write_formula(1, 1, "=1+2", None, *value)
        return Table(file=tmp_path / "book.xlsx")

    assert figures(saved(3)) == ({"N": 3}, "")
    with pytest.raises(InputError, match="no stored value in cell B2"):
        figures(saved())


def test_ref_in_an_opendocument_sheet_is_refused(tmp_path):
    def row(*texts, kind='office:value-type="string"'):
        cells = (f"<table:table-cell {kind}><text:p>{t}</text:p></table:table-cell>" for t in texts)
        return "".join(cells)

    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    lines = (row("zone", "value"), row("N") + row("#REF!", kind=error))
    sheet = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f'<a><table:table table:name="S">{sheet}</table:table></a>')
    with pytest.raises(InputError, match='row 2: value "#REF!" is not a number'):
        figures(Table(file=tmp_path / "book.ods", missing="zero"))


@pytest.mark.parametrize("kind", [3, 11], ids=["a value", "a formula"])
def test_ref_in_a_binary_workbook_is_refused(tmp_path, kind):
    def record(kind, content=b""):
        return (
            bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128])
            + bytes([len(content)])
            + content
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def cell(kind, column, content):
        return record(kind, struct.pack("<II", column, 0) + content)

    rows = [
        cell(6, 0, text("zone")) + cell(6, 1, text("value")),
        cell(6, 0, text("N")) + cell(5, 1, struct.pack("<d", 1)),
        cell(6, 0, text("S")) + cell(kind, 1, b"\x17" + bytes(10 * (kind == 11))),
    ]
    sheet = record(148, struct.pack("<4I", 0, 2, 0, 1)) + record(145)
    sheet += b"".join(record(0, struct.pack("<I21x", n)) + row for n, row in enumerate(rows))
    link = '<Relationships><Relationship Id="a" Target="worksheets/s.bin"/></Relationships>'
    with zipfile.ZipFile(tmp_path / "book.xlsb", "w") as book:
        book.writestr("[Content_Types].xml", "<Types/>")
        book.writestr("xl/_rels/workbook.bin.rels", link)
        book.writestr(
            "xl/workbook.bin",
            record(156, bytes(8) + text("a") + text("S")) + record(144) + record(132),
        )
        book.writestr("xl/worksheets/s.bin", sheet + record(146))
    with pytest.raises(InputError, match='row 3: value "#REF! in cell B3" is not a number'):
        figures(Table(file=tmp_path / "book.xlsb", missing="zero"))


def test_nace_groups_that_lost_their_zeros_are_read_by_the_common_width(tmp_path):
    found, warnings = jobs_by_industry(tmp_path, "N,11,1\nN,81,2\nN,101,4\nN,256,8\n")
    assert found == {"A01": 1, "B": 2, "C10-12": 4, "C25": 8} and 'industry "11"' in warnings
    # 47 can only be a division, so the column mixes divisions and groups.
    assert jobs_by_industry(tmp_path, "N,11,1\nN,47,2\nN,101,4\n") == ({"C10-12": 5, "G47": 2}, "")
    with pytest.raises(InputError, match='"11" may be 011'):
        jobs_by_industry(tmp_path, "N,2,1\nN,11,1\nN,101,4\n")


def distances(folder, km, **keys):
    source = table(folder, f"origin,destination,km\nN,S,{km}\n", **keys)
    return warned(read_distances, source, two_zones())


def test_a_distance_of_2147483647_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 2: 2147483647 km .* straight line, 240"):
        distances(tmp_path, 2147483647)


def test_a_doubtful_distance_is_refused_until_confirmed(tmp_path):
    assert distances(tmp_path, 310)[1] == distances(tmp_path, 3100, confirmed=True)[1] == ""
    for km in (31, 3100):
        with pytest.raises(InputError, match="line 2: .* straight line"):
            distances(tmp_path, km)


TOWNS = pd.DataFrame(
    {
        "zone": list("abcd"),
        "population": 1,
        "lon": [9, 9.3, 9.8, 9.1],
        "lat": [45, 45.4, 45.1, 44.6],
    }
)


@pytest.mark.parametrize("position", [(-9.3, 45.4), (45.4, 9.3), (9.3, -45.4), (93, 45.4)])
def test_a_longitude_that_lost_its_sign_or_was_swapped_is_refused(tmp_path, position):
    assert warned(places_of, TOWNS, ["town"])[1] == ""
    moved = TOWNS.copy()
    moved.loc[1, ["lon", "lat"]] = position
    source = table(tmp_path, moved.to_csv(index=False))
    with pytest.raises(InputError, match=r"table.csv: b \("):
        read_zones(ZoneSettings(levels=["town"], table=source))
    read_zones(ZoneSettings(levels=["town"], table=source.model_copy(update={"confirmed": True})))


def test_longitude_and_latitude_swapped_throughout_show_against_the_boundaries(tmp_path):
    def square(x, y):
        return [[[x - 0.2, y - 0.2], [x + 0.2, y - 0.2], [x, y + 0.2], [x - 0.2, y - 0.2]]]

    features = [
        {"properties": {"zone": zone}, "geometry": {"type": "Polygon", "coordinates": square(x, y)}}
        for zone, _, x, y in TOWNS.to_numpy()
    ]
    shapes = {"town": [table(tmp_path, json.dumps({"features": features}))]}
    swapped = TOWNS.rename(columns={"lon": "lat", "lat": "lon"})
    assert warned(read_boundaries, shapes, places_of(TOWNS, ["town"]))[1] == ""
    with pytest.raises(InputError, match="a, b, c, d lie outside"):
        read_boundaries(shapes, places_of(swapped, ["town"]))


def test_an_omx_file_with_two_lookups_needs_a_choice_and_honours_na(tmp_path):
    with openmatrix.open_file(str(tmp_path / "km.omx"), "w") as file:
        file["km"] = np.array([[1.0, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12], [13, 14, -1, 16]])
        file["km"].attrs["NA"] = -1
        file.create_mapping("index", [1, 2, 3, 4])
        file.create_mapping("zone", [3, 1, 4, 2])

    def km(**keys):
        rows = read_rows(Table(file=tmp_path / "km.omx", **keys), ["origin", "destination"], ["km"])
        return dict(
            zip(rows.text("origin") + rows.text("destination"), rows.numbers("km", unknown=True))
        )

    with pytest.raises(InputError, match="lookups index, zone.\n.*`lookup`"):
        km()
    assert km(lookup="zone")["31"] == 2 and np.isnan(km(lookup="zone")["24"])


def test_a_mistyped_cell_that_makes_value_added_negative_is_refused(tmp_path):
    mistyped = NATIONAL.replace("Services,200,", "Services,2000,")
    with pytest.raises(InputError, match=r"value added is negative in Farming \(-500\)"):
        national(tmp_path, mistyped)
    small_loss = NATIONAL.replace("Services,200,", "Services,1600,")
    assert "value added is negative in Farming (-100)" in national(tmp_path, small_loss)[1]
    assert "negative" not in national(tmp_path, mistyped, {"confirmed": True})[1]


def test_a_transposed_national_table_is_told_so(tmp_path):
    frame = pd.read_csv(io.StringIO(NATIONAL), index_col=0)
    with pytest.raises(InputError, match='"households" stands among the products.*transposed'):
        national(tmp_path, frame.T.rename_axis("product").to_csv())
    frame.iloc[:, :3] = frame.iloc[:, :3].to_numpy().T.copy()
    with pytest.raises(InputError, match="would if use were transposed"):
        national(tmp_path, frame.to_csv() + "output,2000,12000,22000,,,,\n")


def test_eurostats_at_c_and_at_n_are_withheld(tmp_path):
    found, _ = figures(table(tmp_path, "zone,value\na,: @C\nb,: @N\nc,1\n"))
    np.testing.assert_equal(list(found.values()), [np.nan, np.nan, 1])


@pytest.mark.parametrize(
    ("stocks", "inventories", "valuables"),
    [
        ({"P5M": 30}, 30, 0),
        ({"P5M": 30, "P52": ":", "P53": ":"}, 30, 0),
        ({"P5M": 30, "P53": 4}, 26, 4),
        ({"P5M": 30, "P52": 26, "P53": 4}, 26, 4),
    ],
)
def test_stocks_given_only_as_p5m_are_read(tmp_path, stocks, inventories, valuables):
    cells = [("Farming", user, value) for user, value in ({"P6": 70} | stocks).items()]
    cells += [("P1", "Farming", 100)]
    text = "prd_ava,ind_use,OBS_VALUE,TIME_PERIOD,stk_flow\n"
    text += "".join(f"{row},{column},{value},2022,TOTAL\n" for row, column, value in cells)
    found, _ = national(tmp_path, text, {"preset": "eurostat-tables", "year": 2022, "across": None})
    assert_allclose(found.domestic[0, -3:], [valuables, inventories, 70])


@pytest.mark.parametrize(
    ("label", "meant", "part"),
    [
        ("01 : Crop and animal production, hunting", {1}, False),
        ("C102_3", {10}, True),
        ("B06 & B07", {6, 7}, False),
        ("F41, F42  & F43", {41, 42, 43}, False),
        ("C1101T1106 & C12", {11, 12}, True),
        ("K65.1-2 & K65.3", {65}, True),
        ("C23OTHER", {23}, True),
        ("L68BXL683", {68}, True),
    ],
)
def test_the_labels_of_uk_ons_need_no_recode(label, meant, part):
    assert divisions(label) == (meant, part)


def test_domestic_use_with_imports_as_one_row_by_user(tmp_path):
    text = "product,Farming,Industry,Services,households\nFarming,10,30,0,60\n"
    text += "Industry,30,10,20,140\nServices,0,0,0,50\nimports,8,20,0,25\n"
    found, warnings = national(tmp_path, text, use_is="domestic")
    assert_allclose(found.output, [100, 200, 50])
    assert_allclose(found.value_added, [52, 140, 30])
    assert_allclose(found.imported[:, 0], [2, 6, 0])
    assert "their products are an assumption" in warnings
    with pytest.raises(InputError, match="needs the imports too"):
        national(tmp_path, text.partition("imports")[0], use_is="domestic")


def test_a_bar_in_a_zones_or_products_code_is_text(tmp_path):
    def barred(text):
        return text.replace("N,", "N|1,").replace("Industry", "Industry|2")

    study = STUDY + "accounts: {value_added: gdp.csv}\nevidence: {flows: flows.csv}\n"
    files = {"places": PLACES, "products": PRODUCTS, "national": NATIONAL, "jobs": JOBS}
    files |= {"gdp": "zone,value\nN,70\nS,30\n"}
    files |= {"flows": "product,origin,destination,value\nIndustry,N,S,1500\n"}
    plain, found = (
        build_in_memory(load_study(tutorial(tmp_path, study, **some))).tables["trade/region"]
        for some in (files, {name: barred(text) for name, text in files.items()})
    )
    assert_allclose(found["value"], plain["value"])
    assert {"N|1", "Industry|2"} <= {*found["origin"], *found["product"]}


def test_a_caller_in_python_hears_the_warnings():
    moved = TOWNS.assign(lon=[9, 93, 9.8, 9.1])
    with pytest.warns(UserWarning, match="b .* lies far from"):
        warning_aloud()(places_of)(moved, ["town"])


def test_unknown_zones_may_be_set_aside_with_a_warning_that_counts_them(tmp_path):
    source = table(tmp_path, "zone,value\nN,1\nX,20\nY,300\n", unknown_zones="set_aside")
    with ledger.collecting() as entries:
        rows = read_rows(source, ["zone"], ["value"]).in_known_zones(two_zones(), "zone")
    assert rows.text("zone").tolist() == ["N"]
    assert [(*entry[1:], "(X, Y)" in entry[0]) for entry in entries] == [(2, 320, True, True)]


def test_shapefiles_offer_a_points_position_and_a_lines_ends(tmp_path):
    with shapefile.Writer(tmp_path / "towns") as file:
        file.field("ZONE", "C")
        file.field("VALUE", "N", decimal=3)
        file.point(12.04, 44.22)
        file.record("Forlì", 1.234)
    with shapefile.Writer(tmp_path / "roads") as file:
        file.field("link", "N")
        file.line([[[1, 2], [3, 4], [5, 6]]])
        file.record(7)
    assert figures(Table(file=tmp_path / "towns.dbf")) == ({"Forlì": 1.234}, "")
    for name, fields, expected in (
        ("towns", ["lon", "lat"], [12.04, 44.22]),
        ("roads", ["origin_lon", "destination_lat"], [1, 6]),
    ):
        rows = read_rows(Table(file=tmp_path / f"{name}.shp"), [], fields)
        assert [rows.numbers(field)[0] for field in fields] == expected
    (tmp_path / "roads.dbf").unlink()
    with pytest.raises(InputError, match="no .dbf file beside it"):
        read_rows(Table(file=tmp_path / "roads.shp"), ["link"])
