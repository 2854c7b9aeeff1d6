"""Business accounts by zone and sector: jobs, and what those jobs produce and cost."""

from functools import partial

import pandas as pd

from filiera.core import ledger
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer
from filiera.places.observed_zones import zone_sets
from filiera.reading.absence import unless_absent
from filiera.reading.every_fault import attempt
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table

_MONEY = ("value_added", "turnover", "pay")


def read_business(
    tables: list[Table], places: Gazetteer, industries: Classification
) -> pd.DataFrame:
    """`source` numbers the tables. Money that a table does not give is NaN."""
    consequence = "it does not shape output and pay per job"
    found = attempt(
        partial(unless_absent, table, partial(_read, table, places, industries), consequence)
        for table in tables
    )
    parts = [rows.assign(source=n) for n, rows in enumerate(found) if rows is not None]
    return pd.concat(parts) if parts else pd.DataFrame()


def _read(table: Table, places: Gazetteer, industries: Classification) -> pd.DataFrame:
    rows = read_rows(
        table, ["zone", "industry"], ["jobs", *_MONEY], optional=_MONEY, known=[places, industries]
    )
    if not any(field in rows for field in _MONEY):
        raise InputError(
            f"{table.label} has none of the columns {listed(_MONEY)}.\n"
            "Add one, or say which column it is with the table's `columns`."
        )
    rows = rows.unique("zone", "industry").with_figures("jobs").in_known_zones(places, "zone")
    items = rows.item_sets("industry", industries)
    money = {f: rows.numbers(f, signed=f == "value_added", unknown=True) for f in _MONEY}
    zones, jobs = zone_sets(rows, "zone", places), rows.numbers("jobs")
    ledger.record(f"{table.label}: outside every zone, set aside", jobs[zones == ""])
    frame = pd.DataFrame({"zones": zones, "items": items, "jobs": jobs, **money})
    frame = frame[(zones != "") & (jobs > 0)]
    return frame.groupby(["zones", "items"], as_index=False).sum(skipna=False)
