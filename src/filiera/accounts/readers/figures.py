"""Figures by zone, as rows of `series`, `file`, `zones`, `items` and `value`.

A figure may cover several zones or industries. Such sets are stored as one `joined` text.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.classification import Classification
from filiera.core.errors import listed
from filiera.core.names import Gazetteer, joined, parted
from filiera.places.observed_zones import zone_sets
from filiera.reading.absence import unless_absent
from filiera.reading.plausibility import check_amounts, check_per_head
from filiera.reading.rows import Rows, each, read_rows
from filiera_schemas.study.economy import AccountSettings
from filiera_schemas.study.table import Table

COLUMNS = ["series", "file", "zones", "items", "value"]
_SMALL_GAP = 0.05  # of the people: an optional key that lacks more is left out; an assumption
_FOLLOW_PEOPLE = ("value_added", "households", "government", "investment", "income", "pay")
# The keys that must cover the country, and what happens without each.
_WHOLE_COUNTRY = {
    "households": "households' spending follows population and output",
    "government": "government's spending follows public jobs",
    "investment": "investment follows the industries that invest",
    "value_added": "value added is not fitted to it",
    "pay": "pay is not fitted to it",
    "value_added_by_industry": "value added by branch is not fitted to it",
}


def inside(frame: pd.DataFrame, label: str) -> pd.DataFrame:
    outside = frame["zones"] == ""
    ledger.record(f"{label}: outside every zone, set aside", frame["value"][outside].fillna(0))
    return frame[~outside]


def no_figures() -> pd.DataFrame:
    return pd.DataFrame(columns=COLUMNS)


def read_by_zone(table: Table, places: Gazetteer, **series: str) -> pd.DataFrame:
    """Each series from the field that is named for it. A `name` serves only to `keep` rows by."""
    keys = ["zone", "name"] if "name" in table.keep else ["zone"]
    read = read_rows(table, keys, list(series.values()), optional=["name"], known=[places])
    read.unique("zone")
    parts = []
    for name, field in series.items():
        rows = read.with_figures(field).in_known_zones(places, "zone")
        cells = pd.DataFrame({"zones": zone_sets(rows, "zone", places), "items": "all"})
        if name in _FOLLOW_PEOPLE and not table.confirmed:
            check_per_head(rows, field, places)
            check_amounts(rows, field, places)
        parts.append(_summed(cells, rows, field, name))
    return pd.concat(parts)


def _summed(keys: pd.DataFrame, rows: Rows, field: str, series: str) -> pd.DataFrame:
    frame = inside(keys.assign(value=rows.numbers(field)), rows.table.label)
    summed = frame.groupby(["zones", "items"], as_index=False)[["value"]].sum()
    return summed.assign(series=series, file=rows.table.label)[COLUMNS]


def read_by_item(
    table: Table, places: Gazetteer, known: Classification, series: str
) -> pd.DataFrame:
    field = known.what
    rows = read_rows(table, ["zone", field], ["value"], known=[places, known]).unique("zone", field)
    rows = rows.with_figures("value").in_known_zones(places, "zone")
    zones, codes = zone_sets(rows, "zone", places), np.array(known.codes)
    if field == "product":
        rows.only(zones != "").zone_positions("zone", places, places.zones.top)
    if series == "output":
        items = each(pd.Series(rows.item_positions(field, known)), lambda at: joined([codes[at]]))
    else:
        items = rows.item_sets(field, known)
    return _summed(pd.DataFrame({"zones": zones, "items": items}), rows, "value", series)


def key_tables(settings: AccountSettings) -> dict[str, Table]:
    """The accounts' tables of figures by zone, under the names of their keys."""
    tables = {k: table for k, table in settings if isinstance(table, Table) and k != "commuting"}
    return tables | ({"nights": settings.visitors.nights} if settings.visitors else {})


def read_key(
    key: str, table: Table, places: Gazetteer, products: Classification, industries: Classification
) -> pd.DataFrame:
    if key == "nights":
        read = partial(_read_nights, table, places)
    elif key == "output":
        read = partial(read_by_item, table, places, products, key)
    elif key == "value_added_by_industry":
        read = partial(read_by_item, table, places, industries, key)
    else:
        read = partial(read_by_zone, table, places, **{key: "value"})
    if key in _WHOLE_COUNTRY:
        return whole_country(table, read, places, _WHOLE_COUNTRY[key])
    found = unless_absent(table, read, f"the accounts go without {key}")
    return no_figures() if found is None else found


def _read_nights(table: Table, places: Gazetteer) -> pd.DataFrame:
    if "guests" not in table.columns:
        return read_by_zone(table, places, foreign_nights="foreign", home_nights="home")
    rows = read_rows(table, ["zone", "guests"], ["value"], known=[places]).unique("zone", "guests")
    rows = rows.with_figures("value").in_known_zones(places, "zone")
    cells = pd.DataFrame({"zones": zone_sets(rows, "zone", places), "items": "all"})
    guests = rows.choice("guests", ("foreign", "home"))
    return pd.concat(
        _summed(cells[guests == kind], rows.only(guests == kind), "value", f"{kind}_nights")
        for kind in guests.unique()
    )


def whole_country(
    table: Table, read: Callable[[], pd.DataFrame], places: Gazetteer, consequence: str
) -> pd.DataFrame:
    """A key that must cover every zone. An optional one is completed, or left out."""
    figures = unless_absent(table, read, consequence)
    if figures is None or not table.optional:
        return no_figures() if figures is None else figures
    series = [(rows, _lacking(rows, places)) for _, rows in figures.groupby("items")]
    people, codes = places.zones.people, np.array(places.zones.codes(places.zones.finest))
    wide = [lacks for _, lacks in series if people[lacks].sum() > _SMALL_GAP * people.sum()]
    if wide or not series:
        lacking = listed(codes[np.any(wide, axis=0)]) if wide else "every zone"
        ledger.state(f"{table.label} lacks figures for {lacking}, so {consequence}", warning=True)
        return no_figures()
    return pd.concat(_completed(rows, lacks, places) for rows, lacks in series)


def _lacking(rows: pd.DataFrame, places: Gazetteer) -> Array:
    """The finest zones that no row covers."""
    covered = places.leaves(zone for names in rows["zones"] for zone in parted(names))
    return ~np.isin(np.arange(len(places.zones.people)), covered)


def _completed(rows: pd.DataFrame, lacking: Array, places: Gazetteer) -> pd.DataFrame:
    if not lacking.any():
        return rows
    people, codes = places.zones.people, np.array(places.zones.codes(places.zones.finest))[lacking]
    counted = sum(people[places.leaves(parted(names))].sum() for names in rows["zones"])
    value = rows["value"].sum() * people[lacking].sum() / counted
    ledger.record(
        f"{rows['file'].iloc[0]} lacks {listed(codes)}, which gets the others' figure per head",
        value,
        warning=True,
    )
    return pd.concat([rows, rows.iloc[:1].assign(zones=joined(codes), value=value)])
