"""The Leontief inverse of small systems, with a refusal where there is none."""

from collections.abc import Sequence

import numpy as np

from filiera.core.arrays import Array
from filiera.core.errors import InputError, listed


def refuse_unproductive(coefficients: Array, labels: Sequence[str], where: str = "") -> None:
    """Hawkins and Simon: no group of sectors may use up all that it makes."""
    if np.abs(coefficients).sum(0).max(initial=0) < 1 - 1e-9:
        return
    values, vectors = np.linalg.eig(coefficients)
    if np.abs(values).max() >= 1 - 1e-9:
        loop = np.abs(vectors[:, np.abs(values).argmax()])
        guilty = (loop > 1e-9 * loop.max()) & (coefficients.sum(0) >= 1 - 1e-9)
        raise InputError(
            f"The system is unproductive{where}: {listed(np.array(labels)[guilty])} uses up at "
            "least as much as it makes.\nCorrect its inputs or its output."
        )


def own_zone_effects(coefficients: Array, per_unit: Array) -> Array:
    """per_unit times the inverse, for stacks of (sector, sector) and (measure, sector)."""
    system = np.eye(coefficients.shape[-1]) - coefficients
    return np.linalg.solve(system.swapaxes(-1, -2), per_unit.swapaxes(-1, -2)).swapaxes(-1, -2)
