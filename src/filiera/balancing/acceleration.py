"""Safeguarded Anderson acceleration of many fixed-point problems at once."""

from collections.abc import Callable

import numpy as np

from filiera.core.arrays import Array

Step = Callable[[Array, Array], tuple[Array, Array]]
_LONGEST_JUMP = 5.0  # in the logarithm of a scaling factor


def accelerate(
    step: Step, start: Array, weights: Array, tolerance: float, most_steps: int, memory: int = 12
) -> tuple[Array, Array]:
    """Iterate each row of `start` until its miss is within the tolerance.

    `step(points, problems)` returns the next points and the misses of those it was given.
    Returns the best point of each problem and its miss, which the caller must look at.
    """
    count, size = start.shape
    point, best, fallback = start.copy(), start.copy(), start.copy()
    miss = np.full(count, np.inf)
    image_changes, residual_changes = np.zeros((2, count, memory, size))
    last_image, last_residual = np.zeros((2, count, size))
    plain = np.ones(count, bool)  # whether the point is a plain step, with no history behind it
    reference = np.full(count, np.inf)
    unsolved = np.arange(count)
    for iteration in range(most_steps):
        with np.errstate(all="ignore"):
            image, current = step(point[unsolved], unsolved)
        current = np.where(np.isfinite(image).all(1) & np.isfinite(current), current, np.inf)
        better = current < miss[unsolved]
        best[unsolved[better]], miss[unsolved[better]] = point[unsolved[better]], current[better]

        # An extrapolation that made things much worse is undone, and its history forgotten.
        undone = ~plain[unsolved] & ~(current < 2 * reference[unsolved])
        back = unsolved[undone]
        point[back], image_changes[back], residual_changes[back], plain[back] = (
            fallback[back],
            0,
            0,
            True,
        )

        going_on = ~undone & np.isfinite(current) & (miss[unsolved] > tolerance)
        kept, image = unsolved[going_on], image[going_on]
        residual = (image - point[kept]) * weights[kept]
        known = ~plain[kept][:, None]
        image_changes[kept, iteration % memory] = (image - last_image[kept]) * known
        residual_changes[kept, iteration % memory] = (residual - last_residual[kept]) * known
        last_image[kept], last_residual[kept], fallback[kept] = image, residual, image
        reference[kept] = np.where(
            plain[kept], current[going_on], np.minimum(reference[kept], current[going_on])
        )
        filled = kept, slice(iteration + 1)
        point[kept] = image - _extrapolation(
            image_changes[filled], residual_changes[filled], residual
        )
        plain[kept] = False
        unsolved = unsolved[undone | going_on]
        if not len(unsolved):
            break
    return best, miss


def _extrapolation(image_changes: Array, residual_changes: Array, residual: Array) -> Array:
    """The mix of past steps that cancels most of the residual, by least squares."""
    gram = residual_changes @ residual_changes.transpose(0, 2, 1)
    diagonal = np.einsum("kii->ki", gram)
    diagonal += 1e-10 * diagonal + (diagonal == 0)
    mix = np.linalg.solve(gram, residual_changes @ residual[:, :, None])
    jump = (mix.transpose(0, 2, 1) @ image_changes)[:, 0]
    return jump / np.maximum(1, np.abs(jump).max(1, keepdims=True, initial=0) / _LONGEST_JUMP)
