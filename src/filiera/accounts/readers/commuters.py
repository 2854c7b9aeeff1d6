"""A matrix of commuters."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.core.names import Gazetteer, fold, unpadded
from filiera.reading.numbers import not_given
from filiera.reading.plausibility import CONFIRM
from filiera.reading.rows import Rows, each, read_rows
from filiera_schemas.study.table import Table

_ENDS = ["origin", "destination"]


def read_commuters(table: Table | None, places: Gazetteer) -> pd.DataFrame:
    """Between the finest zones. A code that stands for several is split by population.

    A zone has a flow to itself only if the table counts those who stay. Where it does not, the
    workers from outside every zone are kept with an empty `origin`, as they too fill jobs.
    """
    if table is None:
        return pd.DataFrame(columns=[*_ENDS, "workers"])
    rows = read_rows(table, _ENDS, ["workers"], known=[places]).unique(*_ENDS)
    rows = rows.in_known_zones(places, *_ENDS)
    staying = _to_itself(rows)
    # A matrix that leaves out those who stay has an empty or crossed-out diagonal.
    counted = ~staying | ~each(rows.text("workers"), _is_crossed_out).astype(bool)
    rows, staying = rows.only(counted), staying[counted]
    (home, homes), (work, workplaces) = (_labels(rows, end, places) for end in _ENDS)
    workers = rows.numbers("workers")
    given = coo_array((workers, (home, work)), shape=(homes.shape[0], workplaces.shape[0]))
    trips = (homes.T @ given @ workplaces).tocoo()
    trips.sum_duplicates()
    if not trips.data.any():
        raise InputError(f"{table.label} has no workers between the zones.\nCheck its codes.")
    outside = np.round(given.sum() - trips.sum(), 3)
    ledger.record(f"{table.label}: outside every zone, set aside", outside)

    def by_workplace(chosen: Array) -> Array:
        return np.bincount(work, workers * chosen, given.shape[1]) @ workplaces

    has_stayers = by_workplace(staying) > 0
    # Commuters between two towns that have merged are only a few of those who stay.
    kept = (trips.row != trips.col) | has_stayers[trips.col]
    ledger.record(
        f"{table.label}: commuters within a merged zone, left among its stayers", trips.data[~kept]
    )
    from_outside = by_workplace(homes.sum(1)[home] == 0) * ~has_stayers
    codes = pd.array(places.zones.codes(places.zones.finest), dtype="str")
    inside = {"origin": codes.take(trips.row), "destination": codes.take(trips.col)}
    arriving = pd.DataFrame({"origin": "", "destination": codes, "workers": from_outside})
    flows = pd.DataFrame(inside | {"workers": trips.data})[kept]
    return pd.concat([flows, arriving[from_outside > 0]], ignore_index=True)


def _to_itself(rows: Rows) -> Array:
    """The rows with one place at both ends. Two towns that `recode` joins are still two."""
    ends = []
    for end in _ENDS:
        labels, original = rows.text(end), rows.text(f"_{end}")
        meant = rows.identities.meanings.get(end, {})
        plain = each(original.where(original != "", labels), lambda label: unpadded(fold(label)))
        recoded = plain != each(labels, lambda label: unpadded(fold(label)))
        ends.append((plain, recoded, labels.map(meant).to_numpy()))
    written, recoded, meanings = zip(*ends)
    return np.equal(*written) | np.equal(*meanings) & ~np.logical_and(*recoded)


def _is_crossed_out(text: str) -> bool:
    return text.lower() in ("", "x", "*") or not_given(text)


def _labels(rows: Rows, end: str, places: Gazetteer) -> tuple[Array, coo_array]:
    """Each row's label as a number, and each label's shares by finest zone."""
    zones, numbers = places.zones, pd.factorize(rows.frame[end])[0]
    meanings = rows.zones(end, places)[np.unique(numbers, return_index=True)[1]]
    label = np.repeat(np.arange(len(meanings)), [len(meant) for meant in meanings])
    finest = pd.Index(zones.codes(zones.finest))
    zone = finest.get_indexer(pd.Index([code for meant in meanings for code in meant], dtype="str"))
    rows.refuse(
        np.isin(numbers, label[zone < 0]),
        f'"{{{end}}}" is not a {zones.finest}.',
        f"Give commuters by {zones.finest}, and leave any sub-totals out with the table's `keep`. "
        "Without a table, they are estimated.",
    )
    alone = {meant[0] for meant in meanings if len(meant) == 1}
    sums = np.array([len(meant) > 1 and alone.issuperset(meant) for meant in meanings], bool)
    rows.refuse(
        sums[numbers] & (not rows.table.confirmed),
        f'"{{{end}}}" stands for zones that are also listed one by one, so it would count twice.',
        f"Leave it out with the table's `keep` {CONFIRM}",
    )
    share = ratio(zones.people[zone], np.bincount(label, zones.people[zone])[label])
    return numbers, coo_array((share, (label, zone)), shape=(len(meanings), len(finest)))
