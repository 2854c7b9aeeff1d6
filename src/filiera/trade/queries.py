"""Questions about trade that never need a whole matrix."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.core.arrays import Array, to_frame
from filiera.core.errors import InputError
from filiera.trade.factored import Trade, chunks

MOST_ROWS = 20_000_000


def refuse_if_large(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"That would be {rows:,} flows, about {rows * 70 / 1e9:,.1f} GB; the limit is "
            f"{MOST_ROWS:,}.\nAsk for one product or fewer places, or use `write_trade`."
        )


def between(trade: Trade, origins: sparse.csr_array, destinations: sparse.csr_array) -> Array:
    """Flows by product between sets of zones, each a row of weights over the zones."""
    count, size = trade.diagonal.shape
    refuse_if_large(count * origins.shape[0] * destinations.shape[0])
    if len(np.unique(destinations.indices)) < len(np.unique(origins.indices)):
        return between(trade.transposed(), destinations, origins).swapaxes(1, 2)
    result, by_zone = np.zeros((count, origins.shape[0], destinations.shape[0])), origins.tocsc()
    for rows in chunks(size, count * size):
        part = by_zone[:, rows].tocsr()
        if part.nnz:
            first, last = part.indices.min(), part.indices.max() + 1
            cells = trade.rows(slice(rows.start + first, rows.start + last))
            arriving = (cells.reshape(-1, size) @ destinations.T).reshape(count, last - first, -1)
            sets = np.flatnonzero(np.diff(part.indptr))
            result[:, sets] += part[sets][:, first:last].toarray() @ arriving
    return result


def largest(trade: Trade, zones: list[str], count: int) -> pd.DataFrame:
    """The largest flows between different zones, summed over the products."""
    refuse_if_large(count)
    values, cells, size = np.zeros(0), np.zeros(0, int), len(zones)
    for rows in chunks(size, len(trade.diagonal) * size):
        flows = trade.rows(rows).sum(0)
        flows[np.arange(len(flows)), np.arange(size)[rows]] = 0
        contenders = np.flatnonzero(flows > (values.min() if len(values) >= count else 0))
        values = np.concatenate([values, flows.ravel()[contenders]])
        cells = np.concatenate([cells, contenders + rows.start * size])
        best = np.argsort(-values, kind="stable")[:count]
        values, cells = values[best], cells[best]
    codes = pd.array(zones, dtype="str")
    ends = {"origin": codes.take(cells // size), "destination": codes.take(cells % size)}
    return pd.DataFrame(ends | {"value": values})


def in_parts(trade: Trade, products: list[str], zones: list[str]) -> Iterator[pd.DataFrame]:
    """Every flow, some origins at a time."""
    for rows in chunks(len(zones), 4 * len(products) * len(zones)):
        axes = {"product": products, "origin": zones[rows], "destination": zones}
        yield to_frame(axes, value=trade.rows(rows))
