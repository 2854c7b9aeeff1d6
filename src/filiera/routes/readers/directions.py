"""Which way each link of a network runs."""

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.places.given_matrices import ENDS
from filiera.reading.rows import Rows

DIRECTION_COLUMNS = [
    "oneway",
    "one_way",
    "two_way",
    "bidirectional",
    "direction",
    "dir",
    "directed",
]
FORWARD, BOTH, BACKWARD = 1, 0, -1

_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")
_WORDS = {"forward": FORWARD, "ft": FORWARD, "ab": FORWARD, "1": FORWARD}
_WORDS |= {
    "backward": BACKWARD,
    "reverse": BACKWARD,
    "tf": BACKWARD,
    "ba": BACKWARD,
    "-1": BACKWARD,
}
_WORDS |= {"both": BOTH, "b": BOTH, "0": BOTH}
_ONE_WAY = _WORDS | dict.fromkeys(_YES, FORWARD) | dict.fromkeys(_NO, BOTH)
_ONE_WAY |= {"reversible": BOTH, "alternating": BOTH}  # OpenStreetMap's: each way in turn
_ONE_WAY |= {"[false, true]": FORWARD, "[true, false]": FORWARD}  # streets that OSMnx joined
_TWO_WAY = dict.fromkeys(_YES, BOTH) | dict.fromkeys(_NO, FORWARD)


def read_directions(rows: Rows, two_way: bool) -> Array:
    """By row. What a row says counts before the study's `two_way`."""
    ways = pd.Series(np.nan, rows.frame.index)
    for column in (column for column in DIRECTION_COLUMNS if column in rows):
        texts = rows.text(column).str.lower().str.removesuffix(".0")
        spellings = _spellings(column, set(texts))
        said = texts.map(spellings).astype(float)
        unknown = said.isna() & (texts != "")
        if (
            column in ("direction", "dir")
            and unknown.any()
            and not texts.isin(["-1", "2", "both"]).any()
        ):
            continue  # such as a point of the compass
        rows.refuse(
            unknown,
            f'{column} "{{{column}}}" does not say which way the link runs.',
            "Write yes or no, or translate it with the table's `recode`.",
        )
        if column in ("oneway", "one_way") and (said.abs() == 1).any():
            said = said.fillna(BOTH)  # OpenStreetMap marks only the one-way streets
        ways = ways.fillna(said)
    return ways.fillna(BOTH if two_way else FORWARD).to_numpy(int)


def _spellings(column: str, present: set[str]) -> dict[str, int]:
    if column in ("direction", "dir"):
        return _WORDS
    if column in ("two_way", "bidirectional"):
        return _TWO_WAY
    if present & {"ft", "tf"}:  # ArcGIS's, in which N is a closed road and not a no
        return _WORDS
    # In Geofabrik's B, F and T, F is forward. Without a B it may as well be false.
    return _ONE_WAY | ({"f": FORWARD, "t": BACKWARD} if "b" in present else {})


def with_each_direction(
    links: pd.DataFrame, ways: Array, measured: Array, share_names: Array, label: str
) -> pd.DataFrame:
    """A row for each direction. A two-way link whose way back has a row of its own gets no other.

    `measured` marks the lengths that the file gives. Where `share_names`, such a pair of rows is
    known by the name of the first.
    """
    turned = links.rename(columns=dict(zip(ENDS, ENDS[::-1])))
    if "capacity" in links:
        turned = turned.assign(capacity=links["capacity_back"])
    both = links[ways == BOTH]
    back = _way_back(both, measured[ways == BOTH])
    ledger.record(f"{label}: two-way links listed in each direction, and not doubled", back >= 0)
    renamed = (back >= 0) & (back < np.arange(len(both))) & share_names[ways == BOTH]
    both = both.assign(link=both["link"].mask(renamed, both["link"].to_numpy(object)[back]))
    parts = links[ways == FORWARD], turned[ways == BACKWARD], both, turned[ways == BOTH][back < 0]
    return pd.concat(parts, ignore_index=True).drop(columns="capacity_back", errors="ignore")


def _way_back(links: pd.DataFrame, measured: Array) -> Array:
    """For each row, the position of the row that is its other direction, or -1.

    A row that runs the opposite way may be a parallel road. It is the same road if it has the same
    id or the same given length, or if the file lists every link in both directions.
    """
    rows = links.reset_index(drop=True).assign(
        metres=np.where(measured, (1000 * links["km"]).round(), np.nan)
    )
    rows = rows[rows["origin"] != rows["destination"]].sort_values(["km", "link"])
    back = pd.Series(-1, range(len(links)))
    any_opposite = _opposites(rows, [])
    if len(any_opposite) == len(rows) and (len(rows) > 2 or not measured.any()):
        back[any_opposite.index] = any_opposite
        return back.to_numpy()
    for alike in ("link", "metres"):
        found = _opposites(rows[(back[rows.index] < 0) & rows[alike].notna()], [alike])
        back[found.index] = found
    return back.to_numpy()


def _opposites(rows: pd.DataFrame, alike: list[str]) -> pd.Series:
    """Pairs off the rows that run opposite ways and are alike in some columns."""
    keys = [*ENDS, *alike]
    there = rows[keys].assign(rank=rows.groupby(keys).cumcount()).reset_index(names="row")
    back = there.rename(columns=dict(zip(ENDS, ENDS[::-1])) | {"row": "back"})
    return there.merge(back).set_index("row")["back"]
