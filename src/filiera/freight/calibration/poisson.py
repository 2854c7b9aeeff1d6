"""Poisson regression with an offset, and a ridge of its own on each effect."""

import numpy as np
from scipy import sparse

from filiera.core.arrays import Array
from filiera.core.errors import NotConverged


def effect(index: Array, levels: int, slope: Array | float = 1.0) -> sparse.csr_array:
    """One column a level, holding the slope in the rows of that level."""
    values = np.broadcast_to(slope, len(index))
    return sparse.csr_array((values, (np.arange(len(index)), index)), (len(index), levels))


def poisson_regression(design: sparse.csr_array, seen: Array, offset: Array, ridge: Array) -> Array:
    """The effects, by Newton's method."""
    effects = np.zeros(design.shape[1])
    for _ in range(300):
        mean = np.exp(design @ effects + offset)
        curvature = (design.T @ design.multiply(mean[:, None])).toarray() + np.diag(ridge)
        step = np.linalg.solve(curvature, design.T @ (seen - mean) - ridge * effects)
        effects += step / max(1, np.abs(design @ step).max() / 2)
        if np.abs(step).max() < 1e-7:
            return effects
    raise NotConverged(
        "The fit to the traffic did not converge.\nJoin its thin groups, or use a coarser level."
    )
