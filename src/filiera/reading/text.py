"""From bytes to text, and from text to cells."""

import io

import chardet
import clevercsv
import pandas as pd

from filiera.reading import limits
from filiera_schemas.study.table import Table

SEPARATORS = ",;\t|"
_USUAL = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]


def encoding_of(data: bytes) -> str:
    found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_USUAL)["encoding"]
    if found is None:
        raise UnicodeError("it is not text in UTF-8, UTF-16 or Windows-1252")
    return found


def decode(data: bytes, encoding: str | None = None) -> str:
    return data.decode(encoding or encoding_of(data)).lstrip("\ufeff")


def separated(text: str, table: Table) -> tuple[pd.DataFrame, str]:
    """The cells, indexed by line, and the separator."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\x00")
    if "\x00" in text:
        raise UnicodeError("it is not text")
    declared = text[4:5].strip("\n") if text[:4].lower() == "sep=" else ""
    separator = table.separator or declared or _separator(text)
    height = text.count("\n") + (not text.endswith("\n"))
    width = max((line.count(separator) for line in text.split("\n")), default=0) + 1
    limits.cells(height, width, table.label, held=height + text.count(separator))
    cells = pd.read_csv(
        io.StringIO(separator * max(width - 1, 1) + "\n" + text),
        sep=separator,
        header=None,
        dtype="str",
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=separator != " ",
        quotechar=table.quote,
        escapechar=table.escape,
        doublequote=not table.escape,
    )
    return cells.iloc[1:].fillna(""), separator


def _separator(text: str) -> str:
    start = text if len(text) < 20_000 else text[:20_000].rsplit("\n", 1)[0]
    dialect = clevercsv.Detector().detect(start, delimiters=list(SEPARATORS))
    return dialect and dialect.delimiter or ","  # a single column has none
