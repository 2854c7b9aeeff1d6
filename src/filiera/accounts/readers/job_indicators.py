"""What jobs follow where they are not counted."""

from functools import partial

import numpy as np
import pandas as pd

from filiera.accounts.readers.figures import (
    no_figures,
    read_by_item,
    read_by_zone,
    whole_country,
)
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer
from filiera.reading.rows import read_rows
from filiera_schemas.study.economy import EmploymentSettings, SmallArea
from filiera_schemas.study.table import Table


def read_indicators(
    employment: EmploymentSettings, places: Gazetteer, industries: Classification
) -> pd.DataFrame:
    settings = employment.small_area or SmallArea()
    tables = [
        (settings.commuters, {"local": "local", "inbound": "inbound"}),
        (settings.jobs, {"jobs": "value"}),
        (settings.beds, {"beds": "value"}),
    ]
    given = [read_by_zone(table, places, **series) for table, series in tables if table]
    if key := employment.spread_by:
        read = partial(read_by_zone, key, places, spread_by="value")
        given.append(
            whole_country(key, read, places, "jobs that are not counted follow population")
        )
    if key := employment.spread_by_industry:
        read = partial(read_by_item, key, places, industries, "spread_by_industry")
        given.append(whole_country(key, read, places, "jobs that are not counted do not follow it"))
    return pd.concat(given) if given else no_figures()


def read_industry_sizes(table: Table | None, industries: Classification) -> pd.DataFrame:
    if table is None:
        return pd.DataFrame(columns=["industry", "value"])
    rows = read_rows(table, ["industry"], ["value"], known=[industries]).unique("industry")
    positions = rows.item_positions("industry", industries)
    if lacking := [code for at, code in enumerate(industries.codes) if at not in positions]:
        raise InputError(
            f"{table.label} has no figure for {listed(lacking)}.\nGive every industry a row."
        )
    sizes = np.bincount(positions, rows.numbers("value"))
    return pd.DataFrame({"industry": industries.codes, "value": sizes})
