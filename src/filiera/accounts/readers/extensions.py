"""A user's own national totals by industry, which get multipliers like the built-in measures."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.classification import Classification
from filiera.reading.absence import unless_absent
from filiera.reading.rows import read_rows
from filiera.reading.totals import is_total
from filiera_schemas.measures import MEASURES
from filiera_schemas.study.table import Table

# Studies may already have measures of their own under these names.
_LENT = {"household_income", "income_tax", "social_contributions", "lorry_km", "transport_cost"}
_TAKEN = set(MEASURES) - _LENT


def read_extensions(
    table: Table | None, industries: Classification, output: Callable[[], Array]
) -> pd.DataFrame:
    """`output` is by industry. It is asked for last, so a faulty national table hides no fault."""
    if not table:
        return pd.DataFrame()
    found = unless_absent(
        table, partial(_totals, table, industries, output), "it gives no multipliers"
    )
    return pd.DataFrame() if found is None else found


def _totals(table: Table, industries: Classification, output: Callable[[], Array]) -> pd.DataFrame:
    keys = ["industry", "measure"]
    figures, loose = ["value", "per_output"], ["per_output"]
    rows = read_rows(table, keys, figures, optional=loose, totals=["measure"], known=[industries])
    rows.unique(*keys)
    measure = rows.text("measure").str.lower().str.replace(r"\W+", "_", regex=True)
    rows.warn(
        measure.map(is_total),
        'the measure "{measure}" is read as a measure of its own.',
        "If it is the sum of the others, leave it out with `keep`.",
    )
    rows.resolved("measure", measure)
    rows.refuse(measure.isin(_TAKEN), 'the measure "{measure}" is built in.', "Rename it.")
    at, values = rows.item_positions("industry", industries), rows.numbers("value", signed=True)
    per_output = rows.numbers("per_output", empty=True)
    rows.refuse(
        per_output == 0, "per_output is zero.", "Give an amount of output, or leave it empty."
    )
    made = output()[at]
    values = np.where(np.isnan(per_output), values, values * made / per_output)
    ledger.record(
        f"{rows.table.label}: figures of industries with no output, which no multiplier carries",
        values[made <= 0],
    )
    industry = np.array(industries.codes)[at]
    frame = pd.DataFrame({"industry": industry, "measure": measure, "value": values})
    return frame.groupby(keys, as_index=False).sum()
