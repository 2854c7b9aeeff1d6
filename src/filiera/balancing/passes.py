"""Passes over a matrix, a few rows at a time.

Memory sets the pace for a large matrix. Rows that fit the processor's cache are fetched once,
however often they are then used.
"""

import numpy as np

from filiera.core.arrays import Array

_CACHED_BYTES = 600_000


def _row_chunks(matrix: Array) -> list[slice]:
    if matrix.flags.f_contiguous:  # a row's cells lie apart
        return [slice(None)]
    step = max(16, _CACHED_BYTES // max(matrix[:1].nbytes, 1))
    return [slice(first, first + step) for first in range(0, len(matrix), step)]


def extremes(matrix: Array) -> tuple[float, float]:
    """The least and the greatest cell; both are NaN if any cell is."""
    if not matrix.size:
        return 0.0, 0.0
    found = np.array([(matrix[part].min(), matrix[part].max()) for part in _row_chunks(matrix)])
    return found[:, 0].min(), found[:, 1].max()


def meet_rows(matrix: Array, rows: Array, column_scale: Array) -> Array:
    """The column sums once the rows are scaled to their totals, in the matrix's precision."""
    scale, rows = column_scale.astype(matrix.dtype), rows.astype(matrix.dtype)
    parts = _row_chunks(matrix)
    sums = np.empty((len(parts), len(scale)), matrix.dtype)
    for part, part_sums in zip(parts, sums):
        cells = matrix[part]
        row_sums = cells.dot(scale)
        np.divide(rows[part], row_sums, out=row_sums, where=row_sums != 0).dot(cells, part_sums)
    return sums.sum(0, float) * column_scale


def write_scaled(
    matrix: Array, rows: Array, column_scale: Array, out: Array
) -> tuple[Array, Array]:
    """Put the cells of `meet_rows` in `out`; return the row scales and the column sums."""
    row_scale, sums = np.zeros(len(rows)), np.zeros(len(column_scale))
    for part in _row_chunks(out):  # a slice of a data frame lies by columns, but is not contiguous
        row_sums = matrix[part] @ column_scale
        np.divide(rows[part], row_sums, out=row_scale[part], where=row_sums != 0)
        sums += row_scale[part] @ matrix[part]
        if out.flags.c_contiguous:  # BLAS makes the outer product faster than broadcasting does
            np.dot(row_scale[part, None], column_scale[None], out=out[part])
        else:
            np.dot(column_scale[:, None], row_scale[None], out=out.T)
        out[part] *= matrix[part]
    return row_scale, sums * column_scale
