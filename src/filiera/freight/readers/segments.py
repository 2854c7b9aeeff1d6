"""The kinds of consignment in Marzano and Papola's model of mode choice."""

import pandas as pd

from filiera.core.errors import InputError
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table


def read_segments(table: Table) -> pd.DataFrame:
    flags = ["perishable", "container", "rare", "valuable"]
    rows = read_rows(table, flags, ["share", "tonnes"])
    rows.refuse(rows.numbers("tonnes") == 0, "a consignment weighs nothing.", "Correct it.")
    frame = pd.DataFrame({flag: rows.flags(flag) for flag in flags})
    frame = frame.assign(share=rows.numbers("share"), tonnes=rows.numbers("tonnes"))
    if (frame.groupby("perishable")["share"].sum() > 0).sum() < 2:
        raise InputError(f"{table.label} lacks perishable or other segments.\nGive shares to both.")
    return frame
