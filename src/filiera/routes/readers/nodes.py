"""A network's nodes, and the positions and countries of any located rows."""

import re

import pandas as pd

from filiera.core.arrays import Array
from filiera.core.names import fold
from filiera.reading.rows import Rows, also_headed, each, read_rows
from filiera.reading.shapes import to_degrees
from filiera_schemas.study.table import Table

POSITION_HEADINGS = {
    "lon": ["longitude", "x_coord", "xcoord", "x"],
    "lat": ["latitude", "y_coord", "ycoord", "y"],
}
_NODE_HEADINGS = {"node": ["node_id", "osmid", "no", "id"]} | POSITION_HEADINGS


def degrees(
    rows: Rows, lon: str = "lon", lat: str = "lat", crs: str | None = None
) -> dict[str, Array]:
    """`crs` is the system of positions that are not in degrees."""
    x, y = rows.numbers(lon, signed=True), rows.numbers(lat, signed=True)
    if crs and ((abs(x) > 180) | (abs(y) > 90)).any():
        x, y = to_degrees(crs, rows.table.label)(x, y)
    rows.refuse(
        (abs(x) > 180) | (abs(y) > 90),
        f"{lon} and {lat} are not degrees.",
        "Convert them or, for a network, name their system with its `crs`, such as EPSG:32632.",
    )
    return {lon: x, lat: y}


def countries(rows: Rows, field: str, own: str | None) -> pd.Series:
    """Any other code is foreign, so a slip in the study's own must not pass for one."""
    texts = rows.text(field)
    if not own:
        return texts
    folded = pd.Series(each(texts, fold), dtype="str")
    rows.refuse(
        (folded != fold(own))
        & folded.str.contains(rf"(?:^|[^a-z]){re.escape(fold(own))}(?:$|[^a-z])"),
        f'{field} "{{{field}}}" is nearly "{own}".',
        "Correct it, or translate it with the table's `recode`.",
    )
    return texts.where(folded != fold(own), own)


def read_nodes(table: Table, country: str | None = None, crs: str | None = None) -> pd.DataFrame:
    table = also_headed(table, _NODE_HEADINGS)
    rows = read_rows(table, ["node", "country"], ["lon", "lat"], optional=["country"])
    rows.refuse(rows.text("node").duplicated(), 'node "{node}" came before.', "Remove the repeat.")
    named = {
        "node": rows.text("node"),
        **degrees(rows, crs=crs),
        "country": countries(rows, "country", country),
    }
    return pd.DataFrame(named).sort_values("node")
