"""Input past a limit is refused by a process that may take only 1 GB."""

import gzip
import sys

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import call

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap needs Linux")

READ = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
from filiera import InputError
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table
for name in sys.argv[1:]:
    try:
        read_rows(Table(file=name), ["zone"], ["value"])
    except InputError as error:
        print(str(error).splitlines()[0])
"""


def separators_then_blank_lines(path):
    path.write_text("," * 4000 + "\n" * 100_000)


def stray_cell(path):
    book = openpyxl.Workbook()
    book.active.append(["zone", "value"])
    book.active["Z1048576"] = 1
    book.save(path)


def packed(line, megabytes):
    return lambda path: path.write_bytes(gzip.compress(line * (10**6 // len(line))) * megabytes)


def large_file(path):
    with path.open("wb") as file:
        file.truncate(10**9 + 1)


def long_parquet(path):
    pq.write_table(pa.table({"value": np.zeros(20_000_001, np.int8)}), path)


CASES = {
    "a line of 4,000 separators and 100,000 blank lines": (separators_then_blank_lines, "cells"),
    "a stray cell at Z1048576": (stray_cell, "reaches cell Z1048576"),
    "rows": (packed(b"a,1\n", 1500), "limit is 20,000,000"),
    "cells in all": (packed(b"1," * 499 + b"1\n", 1500), "limit is 100,000,000"),
    "columns": (packed(b"1,", 1), "limit is 5,000"),
    "unpacked size": (packed(b"a", 2100), "limit is 2,000,000,000"),
    "file size": (large_file, "limit is 1,000,000,000"),
    "rows of Parquet": (long_parquet, "limit is 20,000,000"),
}


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (write, _) in CASES.items():
        write(folder / name)
    return call([sys.executable, "-c", READ, *CASES], folder, OPENBLAS_NUM_THREADS="1").splitlines()


@pytest.mark.parametrize("name", CASES)
def test_input_past_a_limit_is_refused_within_1_gb(refusals, name):
    assert any(line.startswith(name) and CASES[name][1] in line for line in refusals), refusals
