"""How much traffic each road link takes, and how much of it is not freight.

The margins by which a wrong unit is told are assumptions.
"""

import numpy as np

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.errors import InputError
from filiera.reading.plausibility import CONFIRM
from filiera.reading.rows import Rows
from filiera.routes.readers.directions import BACKWARD, BOTH

CAPACITY_COLUMNS = ["capacity", "capacity_ab", "capacity_ba", "background", "lanes"]
_MOST_A_LANE = 2600  # cars an hour
_TYPICAL_CAPACITY = (20, 12_000)  # of the median link
_TYPICAL_LOAD, _MOST_LOAD = 1.5, 3  # background over capacity: of the median link, and of any


def read_capacities(rows: Rows, ways: Array, per_lane: bool | None) -> dict[str, Array]:
    """An empty capacity is no limit, and an empty background is none. `capacity_back` is that
    against the listing, which AequilibraE gives apart."""
    columns = ("capacity",) * 2 if "capacity" in rows else ("capacity_ab", "capacity_ba")
    there, back, background = (rows.numbers(c, empty=True) for c in (*columns, "background"))
    capacity = np.where(ways == BACKWARD, back, there)
    back = np.where(ways == BOTH, back, capacity)
    if np.isnan(capacity).all():
        raise InputError(
            f"{rows.table.label} gives no link a `capacity`, which congestion needs.\n"
            "Add that column, in cars an hour, or leave out freight.network.congestion."
        )
    rows.refuse(
        (capacity == 0) | (back == 0),
        'the link from "{origin}" to "{destination}" has a capacity of 0.',
        "Leave it empty for no limit, or list the link under `closed`.",
    )
    rows = rows.beside(capacity=np.where(ways == BACKWARD, *map(rows.text, columns[::-1])))
    lanes = _lanes(rows, capacity, per_lane)
    capacity, back = capacity * lanes, back * lanes
    if not rows.table.confirmed:
        _refuse_other_units(rows, capacity, background)
    return {"capacity": capacity, "capacity_back": back, "background": np.nan_to_num(background)}


def _lanes(rows: Rows, capacity: Array, per_lane: bool | None) -> Array | float:
    """What a capacity is multiplied by. GMNS gives it for one lane, and others for the link."""
    lanes, limited = rows.printed("lanes"), ~np.isnan(capacity)
    if per_lane:
        rows.refuse(
            limited & ~(lanes > 0),
            'the link from "{origin}" to "{destination}" has no number of `lanes`.',
            "Give it one, since capacity_per_lane is set.",
        )
        ledger.record(f"{rows.table.label}: capacities multiplied by lanes", limited & (lanes != 1))
        return lanes
    wide = limited & (lanes > 1)
    if per_lane is None and wide.any() and np.median(capacity[wide]) <= _MOST_A_LANE:
        rows.refuse(
            wide,
            "capacity {capacity} may be that of one lane, or of all {lanes}.",
            "Set freight.network.congestion.capacity_per_lane to true or false.",
        )
    return 1


def _refuse_other_units(rows: Rows, capacity: Array, background: Array) -> None:
    cure = f"Give capacity and background in cars an hour, and not a day or a year, {CONFIRM}"
    least, most = _TYPICAL_CAPACITY
    if not least <= np.nanmedian(capacity) <= most:
        rows.refuse(
            (capacity < least) | (capacity > most),
            "capacity {capacity} is not that of a road in an hour: a lane takes about 2,000 cars.",
            cure,
        )
    load = background / capacity
    loaded = load[load > 0]
    limit = _TYPICAL_LOAD if len(loaded) and np.median(loaded) > _TYPICAL_LOAD else _MOST_LOAD
    rows.refuse(load > limit, "background {background} is far beyond capacity {capacity}.", cure)
