"""Tables as people really save them."""

import csv
import gzip
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
from every_input import assert_same, every_input, everything_read
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, ROOT, needs, settings, table

from filiera import InputError
from filiera.core.classification import divisions
from filiera.pipeline.study_file import load_study
from filiera.pipeline.templates import write_files
from filiera.reading import limits, numbers
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table


def read(source, **options):
    rows = read_rows(source, ["zone"], ["value"])
    return dict(zip(rows.text("zone"), rows.numbers("value", **options)))


def written(rows, separator=",", ending="\n"):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator=ending).writerows(rows)
    return file.getvalue()


def in_locale(rows, thousands, decimal):
    def spelt(cell):
        if not (number := numbers.parse(cell, ".")) or cell[0] == "0" and "." not in cell:
            return cell
        return f"{number:,.6f}".translate(str.maketrans({",": thousands, ".": decimal}))

    return rows[:1] + [row[:1] + [spelt(cell) for cell in row[1:]] for row in rows[1:]]


def typed(rows, write):
    frame, file = (
        pd.read_csv(io.StringIO(written(rows)), keep_default_na=False, na_values=[""]),
        io.BytesIO(),
    )
    write(frame, file, index=False)
    return file.getvalue()


def total_of(rows):
    total = sum(numbers.parse(row[-1], ".") or 0 for row in rows[1:])
    return ["Total", *[""] * (len(rows[0]) - 2), f"{total:.4f}"]


FORMS = {
    "semicolons": lambda rows: written(rows, ";").encode(),
    "tabs in UTF-16": lambda rows: written(rows, "\t", "\r\n").encode("utf-16"),
    "byte-order mark": lambda rows: written(rows).encode("utf-8-sig"),
    "Latin-1 with old line ends": lambda rows: written(rows, ending="\r").encode("latin-1"),
    "decimal commas": lambda rows: written(in_locale(rows, ".", ","), ";").encode(),
    "thousands commas": lambda rows: written(in_locale(rows, ",", ".")).encode(),
    "thousands spaces": lambda rows: written(in_locale(rows, "\u202f", ","), ";").encode(),
    "capitals": lambda rows: written([[cell.upper() for cell in rows[0]], *rows[1:]]).encode(),
    "spaces": lambda rows: written([[f" {cell} " for cell in row] for row in rows]).encode(),
    "empty rows": lambda rows: written([r for row in rows for r in (row, [], [""] * 3)]).encode(),
    "title": lambda rows: written([["Table 1: figures, by place"], [], *rows]).encode(),
    "notes": lambda rows: written(
        [*rows, [], ["Source: office", " 2020"], ["Figures are rounded to units"]]
    ).encode(),
    "total": lambda rows: written([*rows, total_of(rows)]).encode(),
    "gzip": lambda rows: gzip.compress(written(rows).encode()),
    "Excel": lambda rows: typed(rows, pd.DataFrame.to_excel),
    "Parquet": lambda rows: typed(rows, pd.DataFrame.to_parquet),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_figures(tmp_path, form):
    rows = [["zone", "value"], ["Forlì", "1234.567"], ["NA", "1.234"], ["None", "20000"]]
    assert read(table(tmp_path, FORMS[form](rows))) == {
        "Forlì": 1234.567,
        "NA": 1.234,
        "None": 20000,
    }


@pytest.fixture(scope="module")
def every_kind(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("kinds"), every_input()
    write_files(folder, files)
    return files, everything_read(folder / "study.yaml")


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_input_in_every_form(tmp_path, every_kind, form):
    files, (clean, usual_warnings) = every_kind
    (tmp_path / "inputs").mkdir()
    for name, content in files.items():
        rows = list(csv.reader(content.decode().splitlines())) if name.endswith(".csv") else []
        if rows and (form != "total" or rows[0][-1] in ("value", "tonnes", "km")):
            content = FORMS[form](rows)
        (tmp_path / name).write_bytes(content)
    found, warnings = everything_read(tmp_path / "study.yaml")
    assert_same(found, clean)
    assert len(found) > 15 and len(warnings) == len(usual_warnings)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_lone_accent_far_down_a_file_is_read(tmp_path, encoding):
    text = "zone,value\n" + "a,1\n" * 60_000 + "Forlì,2\n\x1a"
    assert read(table(tmp_path, text.encode(encoding))) == {"a": 1, "Forlì": 2}


def test_another_encoding_is_refused_until_it_is_named(tmp_path):
    content = "zone,value\nMünchen,1\n".encode("cp850")
    with pytest.raises(InputError, match=r"table.csv .*line 2 has the byte 0x81.*\n.*`encoding"):
        read(table(tmp_path, content))
    assert read(table(tmp_path, content, encoding="cp850")) == {"München": 1}


@pytest.mark.parametrize("flag", ["i", "ip", "bdep", "|N", "p|N", "@C"])
def test_eurostats_flags_are_passed_over(tmp_path, flag):
    found = read(table(tmp_path, f"zone,value\na,12.5 {flag}\nb,: {flag}\nc,3\n"), unknown=True)
    np.testing.assert_equal(list(found.values()), [12.5, np.nan, 3])


def test_a_json_stat_cell_that_is_not_for_publication_is_withheld(tmp_path):
    reply = """{"id": ["zone"], "size": [2], "value": {"0": 4}, "status": {"0": "ip", "1": "|N"},
                "dimension": {"zone": {"category": {"index": ["a", "b"]}}}}"""
    found = read(table(tmp_path, reply, columns={"value": "OBS_VALUE"}), unknown=True)
    np.testing.assert_equal(found, {"a": 4, "b": np.nan})


def test_flags_and_withheld_cells(tmp_path):
    found = read(table(tmp_path, "zone,value\na,12.5 bu\nb,:\nc,: c\nd,0\n"), unknown=True)
    np.testing.assert_equal(list(found.values()), [12.5, np.nan, np.nan, 0])


def test_a_doubtful_number_names_the_setting_that_decides(tmp_path):
    text = "zone;value\na;7\nb;1.234\n"
    with pytest.raises(InputError, match=r'(?s)table.csv, line 3: "1.234".*decimal: ","'):
        read(table(tmp_path, text))
    assert [read(table(tmp_path, text, decimal=mark))["b"] for mark in ".,"] == [1.234, 1234]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("zone,value\na,1\nb,many\n", 'line 3: value "many" is not a number'),
        ("zone,value\na,5 bn\n", "is not a number"),
        ("zone,value\na,inf\n", "is not a number"),
        ("zone,value\na,1\nb,\n", "line 3: there is no figure"),
        ("zone,value\na,-1\n", "line 2: value -1 is negative"),
        ("zone,value\na,1,5\n", "line 2: this row has more cells"),
        ("zone,value\n,1\n", "line 2: the zone is empty"),
        ("zone,jobs\na,1\n", 'no column "value" among zone, jobs'),
        ("zone,value,Value\na,1,2\n", "two columns"),
        ("zone,value\n", "no rows"),
        ("", "is empty"),
        (b"PK\x03\x04 cut short", "cannot be read"),
        (b"PAR1 cut short", "cannot be read"),
        (b"\x1f\x8b cut short", "cannot be read"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be read"),
        ("a,zone\\TIME_PERIOD\t2019\nA,N\t1\n\t", 'no column "value"'),
        ("a,zone\\TIME_PERIOD\t2019\t2020\nA,N\t1\n", "line 2: its cells do not match"),
        ('{"a": 1}', "neither JSON-stat"),
    ],
)
def test_faults_name_the_file_and_the_place(tmp_path, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read(table(tmp_path, text))


def test_a_missing_sheet_or_file_is_named(tmp_path):
    with pytest.raises(InputError, match='no sheet "Jobs".\n.*Sheet1'):
        read(table(tmp_path, FORMS["Excel"]([["zone", "value"], ["a", "1"]]), sheets="Jobs"))
    with pytest.raises(InputError, match="absent.csv: there is no such file"):
        read(Table(file=tmp_path / "absent.csv"))


@pytest.mark.parametrize(
    ("limit", "packed"), [("FILE_BYTES", False), ("ROWS", False), ("UNPACKED_BYTES", True)]
)
def test_limits(tmp_path, monkeypatch, limit, packed):
    text, file = "zone,value\n" + "a,1\n" * 200, io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inner.csv", text)
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match="the limit is 100"):
        read(table(tmp_path, file.getvalue() if packed else text))


@given(st.decimals(-(10**9), 10**9, places=2), st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"]))
def test_numbers_survive_any_locale(number, marks):
    text = f"{number:,}".translate(str.maketrans(",.", marks))
    assert numbers.decimal_mark([text], ";") == (marks[1], None)
    assert numbers.parse(text, marks[1]) == float(number)


@given(st.binary(max_size=60) | st.text('zonevalu,;"\n\r\t .1-{<', max_size=60).map(str.encode))
def test_any_bytes_are_read_or_refused_plainly(tmp_path, junk):
    for content in (junk, b"zone,value\n" + junk):
        try:
            assert all(np.isfinite(value) for value in read(table(tmp_path, content)).values())
        except InputError as error:
            assert "table.csv" in str(error)


@pytest.mark.parametrize(
    ("labels", "meant"),
    [
        ("C10-12 C10-C12 CPA_C10T12 10_12", {10, 11, 12}),
        ("M_N M-N M+N", {*range(69, 76), *range(77, 83)}),
        ("L68A 68_ L", {68}),
        ("C99 total X", set()),
    ],
)
def test_spellings_of_nace(labels, meant):
    assert [divisions(label)[0] for label in labels.split()] == [meant] * len(labels.split())


@needs(DATA)
@pytest.mark.parametrize(
    ("keys", "zone", "value"),
    [
        (
            {
                "public": "istat-export-layout/DCCN_PILT_1.csv",
                "preset": "istat-browser",
                "year": 2019,
            },
            "ITE43",
            172094.9,
        ),
        (
            {
                "public": "eurostat-api-samples/nama_10r_3empers_ES51_2018.json",
                "year": 2018,
                "where": {"nace_r2": "TOTAL"},
            },
            "ES51",
            3562.6,
        ),
        (
            {
                "public": "eurostat-regional-accounts/nama_10r_2gfcf_tabular.tsv",
                "year": 2011,
                "where": {"nace_r2": "TOTAL", "currency": "MIO_EUR"},
            },
            "IT",
            325033.6,
        ),
        (
            {"file": DATA / "eurostat-api-netherlands/demo_r_pjanaggr3_NL.csv", "year": 2019},
            "NL",
            17282163,
        ),
    ],
)
def test_publishers_formats(keys, zone, value):
    assert (
        read(settings(Table, **{"preset": "eurostat-regions"} | keys), unknown=True)[zone] == value
    )


def test_shipped_studies_read_only_pinned_files():
    from filiera.reading.locations import download_of, tables_in

    studies = [load_study(path) for path in (ROOT / "config").glob("*.yaml")]
    downloads = [
        download for study in studies for t in tables_in(study) if (download := download_of(t))
    ]
    assert len(studies) >= 8 and downloads
    # ASIA's full files could not be fetched to be summed, so only their commit is pinned.
    for download in (download for download in downloads if len(download.sha256) != 64):
        assert download.key.startswith("asia-municipalities-2023/")
        assert re.search("/[0-9a-f]{40}/", download.url)
