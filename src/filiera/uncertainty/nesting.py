"""Matrices with a seed each, fitted to their rows, columns and blocks."""

import numpy as np

from filiera.balancing.acceleration import accelerate
from filiera.core.arrays import Array, ratio

_TOLERANCE = 5e-11  # the summed miss over the product's total
_ROUNDING = 5e-10  # likewise: what the blocks may differ from the rows and columns
_MOST_ROUNDS, _MEMORY = 2000, 20


def block_sums(flows: Array, groups: Array) -> Array:
    inside = np.eye(groups.max() + 1)[groups]
    return inside.T @ flows @ inside


def fit_inside(
    seeds: Array, rows: Array, columns: Array, blocks: Array, groups: Array
) -> tuple[Array, Array]:
    """The fitted matrices, and which of them missed their totals."""
    size, total, inside = len(groups), rows.sum(1, keepdims=True), np.eye(blocks.shape[1])[groups]
    seeds, blocks = ratio(seeds, total[..., None]), ratio(blocks.clip(0), total[..., None])
    given = ratio([rows, columns], total)
    # The blocks were fitted too, and no solver can close the gap that their own miss leaves.
    agreeing = given * ratio([blocks.sum(2), blocks.sum(1)], given @ inside)[..., groups]
    (rows, columns), gap = agreeing, np.abs(agreeing - given).sum(2).max(0)
    wanted = np.hstack([columns, blocks.reshape(len(rows), -1)])
    live = wanted > 0

    def factors(logs: Array, products: Array) -> tuple[Array, Array, Array]:
        """Of rows, columns and blocks; the first meet the rows."""
        scale = np.exp(logs) * live[products]
        column, block = scale[:, :size], scale[:, size:].reshape(-1, *blocks.shape[1:])
        to_groups = seeds[products] @ (column[:, :, None] * inside)
        return ratio(rows[products], (to_groups * block[:, groups]).sum(2)), column, block

    def step(logs: Array, products: Array) -> tuple[Array, Array]:
        row, column, block = factors(logs, products)
        from_groups = (row[:, None] * inside.T) @ seeds[products]
        sums = (from_groups * column[:, None]) @ inside
        miss = np.abs(sums * block - blocks[products]).sum((1, 2))
        block = ratio(blocks[products], sums)
        arriving = (from_groups * block[:, :, groups]).sum(1)
        miss += np.abs(arriving * column - columns[products]).sum(1)
        scale = np.hstack([ratio(columns[products], arriving), block.reshape(len(products), -1)])
        return np.log(np.where(live[products], scale, 1)), miss

    start = np.hstack(
        [np.ones(rows.shape), ratio(blocks, block_sums(seeds, groups)).reshape(len(rows), -1)]
    )
    start = np.log(np.where(start > 0, start, 1))
    logs, miss = accelerate(step, start, np.sqrt(wanted), _TOLERANCE, _MOST_ROUNDS, _MEMORY)
    row, column, block = factors(logs, np.arange(len(rows)))
    flows = seeds * block[:, groups][:, :, groups] * (row * total)[:, :, None] * column[:, None]
    return flows, ~(miss <= _TOLERANCE) | (gap > _ROUNDING)
