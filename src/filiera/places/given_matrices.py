"""The user's own matrices between zones."""

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.classification import Classification
from filiera.core.names import Gazetteer
from filiera.reading.plausibility import check_distances
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.table import Table

ENDS = ("origin", "destination")


def read_distances(table: Table | None, places: Gazetteer) -> pd.DataFrame:
    if not table:
        return pd.DataFrame(columns=[*ENDS, "km"])
    rows = (
        read_rows(table, ENDS, ["km"], known=[places]).unique(*ENDS).in_known_zones(places, *ENDS)
    )
    ends = {end: rows.zones(end, places) for end in ENDS}
    for end, meanings in ends.items():
        rows.refuse([len(m) != 1 for m in meanings], f'"{{{end}}}" is not one zone.', "Name one.")
    frame = pd.DataFrame({end: [m[0] for m in meanings] for end, meanings in ends.items()})
    level = places.zones.table.set_index("zone")["level"]
    rows.refuse(
        frame["origin"].map(level) != frame["destination"].map(level),
        '"{origin}" and "{destination}" are of different levels.',
        "Give distances between the zones of one level.",
    )
    frame["km"] = rows.numbers("km", unknown=True)
    check_distances(rows, frame, places.zones)
    pairs = frame.dropna().groupby(list(ENDS), as_index=False, sort=False)
    ledger.record(f"{table.label}: distances of merged zones averaged", pairs.size()["size"] > 1)
    return pairs.mean()


def flow_matrix(
    rows: Rows, figure: str, places: Gazetteer, level: str, products: Classification
) -> Array:
    """By product, origin and destination. Withheld cells and absent products are NaN, and absent
    cells too if the table says `missing: unknown`."""
    rows = rows.in_known_zones(places, *ENDS)
    at = (
        rows.item_positions("product", products),
        *(rows.zone_positions(end, places, level) for end in ENDS),
    )
    size = len(places.zones.at(level))
    flows = np.full((len(products.codes), size, size), np.nan)
    flows[at if rows.table.missing == "unknown" else at[0]] = 0
    np.add.at(flows, at, rows.numbers(figure, unknown=True, empty=figure == "tonnes"))
    return flows


def read_flows(table: Table, places: Gazetteer, products: Classification) -> Array:
    rows = read_rows(table, ["product", *ENDS], ["value"], known=[places, products])
    rows.unique("product", *ENDS)
    return flow_matrix(rows, "value", places, places.zones.top, products)
