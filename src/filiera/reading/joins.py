"""A table whose fields lie in two files."""

import pandas as pd

from filiera.core import ledger
from filiera.core.errors import InputError, listed
from filiera.reading.grids import read_grids
from filiera.reading.labels import cleaner, each
from filiera.reading.layout import fields_of
from filiera_schemas.study.table import Table


def own_fields(table: Table, required: list[str]) -> list[str]:
    """Those that the first file must have."""
    if not (other := table.joined_with):
        return required
    return ["key", *(field for field in required if field not in other.columns)]


def completed(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """The first file's rows, with the fields of the table that it is `joined_with`."""
    if not (other := table.joined_with):
        return frame
    fields = list(dict.fromkeys(["key", *other.columns]))
    grids = read_grids(other, fields)
    more = pd.concat(fields_of(grid, other, fields, (), ())[fields] for grid in grids)
    frame, more = _with_keys(frame, table), _with_keys(more, other).drop_duplicates()
    if len(repeated := more["key"][more["key"].duplicated()]):
        raise InputError(
            f"{other.label} has rows that differ for the key {listed(repeated.unique())}.\n"
            "Leave one row a key, or narrow the table with `where`."
        )
    unmatched = ~frame["key"].isin(more["key"])
    ledger.record(f"{table.label}: rows with no match in {other.label}, left out", unmatched)
    return frame.drop(columns=fields[1:], errors="ignore").merge(more, on="key")


def _with_keys(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    keys = pd.array(each(frame["key"], cleaner(table, "key")), dtype="str")
    return frame.assign(key=keys).query("key.notna() and key != ''")
