"""The inputs of the freight model."""

import re

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.core.classification import Classification
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer, fold
from filiera.places.given_matrices import ENDS
from filiera.reading.rows import Rows, also_headed, each, read_rows
from filiera.reading.shapes import to_degrees
from filiera_schemas.study.freight import FreightSettings
from filiera_schemas.study.table import Table
from filiera_schemas.vocabulary import MODES

POSITION_HEADINGS = {
    "lon": ["longitude", "x_coord", "xcoord", "x"],
    "lat": ["latitude", "y_coord", "ycoord", "y"],
}
_NODE_HEADINGS = {"node": ["node_id", "osmid", "no", "id"]} | POSITION_HEADINGS


def read_segments(table: Table) -> pd.DataFrame:
    flags = ["perishable", "container", "rare", "valuable"]
    rows = read_rows(table, flags, ["share", "tonnes"])
    rows.refuse(rows.numbers("tonnes") == 0, "a consignment weighs nothing.", "Correct it.")
    frame = pd.DataFrame({flag: rows.flags(flag) for flag in flags})
    frame = frame.assign(share=rows.numbers("share"), tonnes=rows.numbers("tonnes"))
    if (frame.groupby("perishable")["share"].sum() > 0).sum() < 2:
        raise InputError(f"{table.label} lacks perishable or other segments.\nGive shares to both.")
    return frame


def read_costs(table: Table | None, places: Gazetteer, level: str) -> pd.DataFrame:
    if not table:
        return pd.DataFrame()
    rows = read_rows(table, [*ENDS, "mode"], ["euro", "hours"], known=[places]).unique(
        *ENDS, "mode"
    )
    codes = np.array(places.zones.codes(level))
    ends = {end: codes[rows.zone_positions(end, places, level)] for end in ENDS}
    figures = {figure: rows.numbers(figure) for figure in ("hours", "euro")}
    return pd.DataFrame(ends | figures | {"mode": rows.choice("mode", MODES)})


def read_transit(settings: FreightSettings, products: Classification) -> pd.DataFrame:
    if not settings.transit:
        return pd.DataFrame()
    rows = read_rows(settings.transit, ["product", *ENDS], ["tonnes"], known=[products]).unique(
        "product", *ENDS
    )
    at = rows.item_positions("product", products)
    rows.refuse(
        ~products.table["physical"].to_numpy()[at], '"{product}" is not physical.', "Correct it."
    )
    ends = {end: rows.choice(end, list(settings.gateways)) for end in ENDS}
    frame = pd.DataFrame(
        ends | {"product": np.array(products.codes)[at], "tonnes": rows.numbers("tonnes")}
    )
    return frame.groupby(["product", *ENDS], as_index=False).sum()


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
