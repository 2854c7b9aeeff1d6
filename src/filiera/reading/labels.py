"""Labels as people and spreadsheets write them."""

import re
from collections.abc import Callable
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.core.names import fold
from filiera.reading.numbers import STORED
from filiera_schemas.study.table import Table


def each(column: pd.Series, change: Callable[[Any], Any]) -> Array:
    """Apply a function to a column, once for each distinct text."""
    codes, distinct = pd.factorize(column)
    changed = np.empty(len(distinct), dtype=object)
    for position, text in enumerate(distinct):
        changed[position] = change(text)
    return changed[codes]


def cleaner(table: Table, field: str) -> Callable[[str], str | None]:
    """Strips, recodes, pads and filters one label; None means that its row is not wanted."""
    recode = {fold(old): new for old, new in table.recode.get(field, {}).items()}
    stems = sorted((old[:-1] for old in recode if old.endswith("*")), key=len, reverse=True)

    def clean(text: str) -> str | None:
        text = " ".join(normalize("NFC", text.lstrip(STORED)).split())
        if guarded := re.fullmatch(r"=\"(.*)\"|'(\d+)|(\d+)\.0", text):  # spreadsheets' habits
            text = "".join(filter(None, guarded.groups()))
        text = re.sub(table.strip[field], "", text).strip() if field in table.strip else text
        key = fold(text)
        key = key if key in recode else next((f"{s}*" for s in stems if key.startswith(s)), key)
        if key in recode:
            if not (new := recode[key]):
                return None
            both_end_openly = key.endswith("*") and new.endswith("*")
            text = new[:-1] + text[len(key) - 1 :] if both_end_openly else new
        text = text.zfill(table.pad.get(field, 0)) if text.isdigit() else text
        return text if field not in table.keep or re.fullmatch(table.keep[field], text) else None

    return clean
