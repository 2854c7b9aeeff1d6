"""What the user knows of trade: flows, totals, bounds, surveys, partners and wholesale."""

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import to_frame
from filiera.core.classification import Classification
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer, fold, joined, parted
from filiera.places.given_matrices import ENDS, flow_matrix
from filiera.places.observed_zones import zone_sets
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.table import Table
from filiera_schemas.study.trade import EvidenceSettings, FlowEvidence, Survey

_FIGURES = ("value", "tonnes", "low", "high")


def read_partners(table: Table | None, places: Gazetteer, products: Classification) -> pd.DataFrame:
    if not table:
        return pd.DataFrame()
    keys = ["product", "partner", "direction"]
    rows = read_rows(table, keys, ["value", "lon", "lat"], optional=["lon", "lat"]).unique(*keys)
    rows.refuse(
        rows.text("partner").isin(places.zones.table["zone"]),
        'partner "{partner}" has the code of a zone.',
        "Rename it.",
    )
    spellings = rows.text("partner").groupby(rows.text("partner").map(fold)).transform("first")
    rows.warn(
        rows.text("partner") != spellings,
        'partner "{partner}" was written in another way before, and counts as another partner.',
        "Write it in one way.",
    )
    frame = pd.DataFrame(
        {
            "product": np.array(products.codes)[rows.item_positions("product", products)],
            "partner": rows.text("partner"),
            "direction": rows.choice("direction", ("export", "import")),
            "value": rows.numbers("value"),
            **{axis: rows.numbers(axis, signed=True, empty=True) for axis in ("lon", "lat")},
        }
    )
    return frame.groupby(keys, as_index=False).agg({"value": "sum", "lon": "first", "lat": "first"})


def read_zone_figures(
    settings: EvidenceSettings, places: Gazetteer, products: Classification
) -> pd.DataFrame:
    """Consumption and wholesale, by product and top zone."""
    parts, top = [pd.DataFrame()], places.zones.top
    for series in ("consumption", "wholesale"):
        if table := getattr(settings, series):
            rows = read_rows(table, ["product", "zone"], ["value"], known=[places, products])
            rows = rows.unique("product", "zone").in_known_zones(places, "zone")
            cells = {
                "zones": np.array(places.zones.codes(top))[
                    rows.zone_positions("zone", places, top)
                ],
                "items": np.array(products.codes)[rows.item_positions("product", products)],
                "value": rows.numbers("value"),
            }
            summed = pd.DataFrame(cells).groupby(["zones", "items"], as_index=False).sum()
            parts.append(summed.assign(series=series, file=table.label))
    return pd.concat(parts)


def read_known_flows(
    table: FlowEvidence,
    places: Gazetteer,
    levels: list[str],
    products: Classification,
    partners: list[str],
) -> pd.DataFrame:
    """One row a figure, with the topmost level whose zones make up both of its ends."""
    optional = ["product", *_FIGURES]
    rows = read_rows(
        table, ["product", *ENDS], _FIGURES, optional=optional, known=[places, products]
    )
    rows.unique("product", *ENDS)
    if not any(figure in rows for figure in _FIGURES):
        raise InputError(f"{table.label} has no column value, tonnes, low or high.\nAdd one.")
    zones, codes = places.zones, np.array(products.codes)
    special = {fold(p): p for p in partners} | {"all": joined(zones.codes(zones.top))}
    frame = pd.DataFrame({"products": joined(codes)}, index=rows.frame.index)
    named = (rows.text("product", "all").map(fold) != "all").to_numpy()
    if named.any():
        found = rows.only(named).items("product", products, in_parts=False)
        frame.loc[named, "products"] = [joined(codes[list(at)]) for at in found]
    depth = np.zeros(len(rows), int)
    for end in ENDS:
        sets = rows.text(end).map(fold).map(special).astype("str")
        at_home = sets.isna().to_numpy()
        if at_home.any():
            sets[at_home] = zone_sets(rows.only(at_home), end, places).to_numpy()
        rows.refuse(sets == "", f'"{{{end}}}" lies outside every zone.', "Remove the row.")
        depths = {names: _depth(names, places) for names in sets[at_home].unique()}
        depth, frame[f"{end}s"] = np.maximum(depth, sets.map(depths).fillna(0).astype(int)), sets
    abroad = frame[["origins", "destinations"]].isin(partners).sum(axis=1)
    rows.refuse(
        (depth >= len(levels)) | (abroad == 2) | (abroad == 1) & (depth > 0),
        "this flow is finer than the trade that is listed, or lies wholly abroad.",
        "Set trade.down_to to its level. A partner's flows go by top zone; transit is freight's.",
    )
    place = f"{table.label}, {rows.unit} " + rows.frame["_row"].astype("str")
    label = place + ": " + rows.text("product", "all") + " from " + rows.text("origin")
    frame = frame.assign(
        label=label + " to " + rows.text("destination"),
        level=np.array(levels)[depth],
        weight=table.weight or np.nan,
        both_ways=table.both_ways,
    )
    parts = [frame.assign(measure=f, target=rows.numbers(f, empty=True)) for f in _FIGURES]
    withheld = np.all([part["target"].isna() for part in parts], axis=0)
    ledger.record(f"{table.label}: withheld flows left unknown", withheld)
    return pd.concat(parts).dropna(subset="target")


def _depth(names: str, places: Gazetteer) -> int:
    leaves, zones = places.leaves(parted(names)), places.zones
    inside = np.bincount(leaves, minlength=len(zones.at(zones.finest)))
    sizes = ((zones.add_up(inside, at), zones.add_up(0 * inside + 1, at)) for at in zones.levels)
    return next(i for i, (part, whole) in enumerate(sizes) if ((part == 0) | (part == whole)).all())


def read_surveys(
    surveys: list[Survey], places: Gazetteer, levels: list[str], products: Classification
) -> pd.DataFrame:
    """Every cell that is not known to be zero; a withheld one has no value."""
    parts, level = [pd.DataFrame()], None
    for number, survey in enumerate(surveys):
        keys = ["product", *ENDS, "leg"]
        optional, known = ["leg", "tonnes"], (places, products)
        rows = read_rows(survey, keys, ["value", "tonnes"], optional=optional, known=known)
        rows = rows.unique(*keys).in_known_zones(places, *ENDS)
        level = level or _level_of(rows, places, levels)
        axes = {"product": products.codes} | dict.fromkeys(ENDS, places.zones.codes(level))
        legs = rows.choice("leg", ("PC", "PW", "WC"), "PC")
        for leg in legs.unique():
            value, tonnes = (
                flow_matrix(rows.only(legs == leg), figure, places, level, products)
                for figure in ("value", "tonnes")
            )
            cells = to_frame(axes, zeros=False, value=value, tonnes=tonnes)
            cells = cells[cells.groupby("product")["value"].transform("count") > 0]
            about = {"year": survey.year or 0, "sample_size": survey.sample_size, "level": level}
            parts.append(cells.assign(survey=number, leg=leg, **about))
    return pd.concat(parts)


def _level_of(rows: Rows, places: Gazetteer, levels: list[str]) -> str:
    first = rows.zones("origin", places)[0]
    fitting = [level for level in levels if set(first) <= set(places.zones.codes(level))]
    return (fitting or levels[-1:])[0]
