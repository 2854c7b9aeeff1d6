"""Each place's largest partners, and the rest as one figure. `largest.js` reads them."""

from typing import Any

import numpy as np
from scipy import sparse

from filiera.core.arrays import Array


def largest(values: Array, most: int, **others: Array) -> dict[str, Any]:
    """Of each row of a matrix, with the same cells of the `others`."""
    chosen = np.argsort(-values, axis=1, kind="stable")[:, :most]
    left = values.copy()
    np.put_along_axis(left, chosen, 0, axis=1)
    kept = {key: np.take_along_axis(cells, chosen, 1) for key, cells in others.items()}
    return kept | {
        "count": chosen.shape[1],
        "index": chosen,
        "value": np.take_along_axis(values, chosen, 1),
        "rest": left.sum(1),
    }


def largest_of_sparse(matrix: sparse.coo_array, most: int) -> dict[str, Any]:
    order = np.lexsort((-matrix.data, matrix.row))
    rows, columns, values = matrix.row[order], matrix.col[order], matrix.data[order]
    rank = np.arange(len(rows)) - np.searchsorted(rows, rows)
    kept = rank < most
    index, value = np.zeros((2, matrix.shape[0], most))
    index[rows[kept], rank[kept]], value[rows[kept], rank[kept]] = columns[kept], values[kept]
    rest = np.bincount(rows[~kept], values[~kept], matrix.shape[0])
    return {"count": most, "index": index, "value": value, "rest": rest}
