"""The cells nearest to a prior, in entropy, under hard and soft totals and bounds.

It minimises KL(x, prior) + the sum of weight * KL(total, target) (Anderstig and others, 6.1), by
Newton's method on the dual, which has one unknown for each total.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, sparse
from scipy.optimize import linprog, minimize_scalar
from scipy.sparse.linalg import splu

from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError, NotConverged, listed

HARD = np.inf
_TOLERANCE = 1e-12
_DENSE_UP_TO = 1500


class Totals(NamedTuple):
    names: list[str]
    cells: sparse.csr_array  # a row a total, a column a cell: what one unit of it counts for
    targets: Array
    weights: Array


class Solution(NamedTuple):
    cells: Array
    misses: Array  # each total less its target, in the order given
    divergence: float


def grouped(
    names: Sequence[str],
    groups: Array,
    targets: Array,
    weight: float = HARD,
    per_unit: ArrayLike = 1.0,
) -> Totals:
    """One total for each group of cells; `groups` numbers them, with -1 for none.

    Rows, columns and blocks are all such groups. `per_unit` converts cells to the targets' unit,
    such as tonnes to value. A target that is NaN is left out.
    """
    flat, targets = groups.ravel(), np.ravel(targets)
    at = np.flatnonzero(flat >= 0)
    units = np.broadcast_to(np.asarray(per_unit, float), groups.shape).ravel()[at]
    cells = sparse.csr_array((units, (flat[at], at)), (len(targets), flat.size))
    known = np.flatnonzero(~np.isnan(targets))
    return Totals(
        [names[i] for i in known.tolist()],
        cells[known],
        targets[known],
        np.full(len(known), weight),
    )


def solve(
    prior: Array, totals: Sequence[Totals], low: ArrayLike = 0.0, high: ArrayLike = np.inf
) -> Solution:
    """Cells with a zero prior stay at their lower bound. Clashing hard totals are named."""
    names = [name for part in totals for name in part.names]
    matrix = sparse.vstack([part.cells for part in totals], format="csr")
    targets, weights = (np.concatenate([part[i] for part in totals]) for i in (2, 3))
    floor, ceiling = (
        np.broadcast_to(np.asarray(b, float), prior.shape).ravel() for b in (low, high)
    )
    if (floor > ceiling).any():
        raise InputError("A lower bound is above its upper bound. Correct one of them.")
    seed = prior.ravel()
    free = (seed > 0) & (ceiling > floor) & (matrix.T @ (targets == 0) == 0)
    held = matrix @ (floor * ~free)
    moving = matrix[:, free] if not free.all() else matrix
    active = moving @ np.ones(moving.shape[1]) > 0
    hard = np.isinf(weights)
    cells, unreachable = (
        floor.copy(),
        hard & ~active & ~np.isclose(held, targets, 1e-9, 1e-12 * seed.sum()),
    )
    problem = (moving[active], held[active], targets[active], weights[active])
    found = None if unreachable.any() else _newton(seed[free], floor[free], ceiling[free], *problem)
    if found is None:
        conflict = _conflicting_totals(
            matrix[hard], targets[hard], floor, np.where(seed > 0, ceiling, floor)
        )
        if not conflict:
            raise NotConverged("The evidence could not be fitted.\nGive some of it a `weight`.")
        raise InputError(
            f"These hard constraints contradict each other, the bounds or the cells that must be "
            f"zero: {listed(np.array(names)[hard][conflict], 12)}.\nCorrect one, or give it "
            "a `weight`."
        )
    cells[free] = found
    achieved, soft = matrix @ cells, ~hard & (targets > 0)
    divergence = _divergence(found, seed[free]).sum() + seed[~free].sum()
    divergence += weights[soft] @ _divergence(achieved[soft], targets[soft])
    return Solution(cells.reshape(prior.shape), achieved - targets, float(divergence))


def best_mix(first: Array, second: Array, totals: Sequence[Totals]) -> float:
    """The weight of the first prior at which the mix needs the least change (their 5.4)."""

    def change(weight: float) -> float:
        return solve(weight * first + (1 - weight) * second, totals).divergence

    return float(minimize_scalar(change, bounds=(0, 1), options={"xatol": 0.01}).x)


def _divergence(values: Array, reference: Array) -> Array:
    return values * np.log(np.maximum(values / reference, 1e-300)) - values + reference


def _newton(
    seed: Array,
    floor: Array,
    ceiling: Array,
    matrix: sparse.csr_array,
    held: Array,
    targets: Array,
    weights: Array,
) -> Array | None:
    transposed, softness, logs = matrix.T.tocsr(), 1 / weights, np.log(seed)
    soft, total = softness > 0, targets.sum() or 1.0

    def evaluate(dual: Array) -> tuple[float, Array, Array, Array, Array]:
        log_factors = transposed @ dual
        unbounded = np.exp(np.minimum(logs + log_factors, 600))
        cells = np.clip(unbounded, floor, ceiling)
        bound = cells != unbounded
        soft_targets = targets * np.exp(np.minimum(-dual * softness, 200))
        value = cells.sum() + held @ dual - targets[~soft] @ dual[~soft]
        value += cells[bound] @ (log_factors + logs)[bound] - cells[bound] @ np.log(cells[bound])
        value += (weights[soft] * targets[soft]) @ np.expm1(np.minimum(-dual * softness, 200)[soft])
        return (
            value,
            matrix @ cells + held - soft_targets,
            cells,
            np.where(bound, 1e-9 * cells, cells),
            soft_targets,
        )

    dual = np.zeros(len(targets))
    value, gradient, cells, slope, soft_targets = evaluate(dual)
    for _ in range(200):
        miss = np.abs(gradient).sum()
        if miss <= _TOLERANCE * total:
            return cells
        scaled = sparse.csr_array(
            (matrix.data * slope[matrix.indices], matrix.indices, matrix.indptr), matrix.shape
        )
        curvature = scaled @ transposed + sparse.diags_array(soft_targets * softness)
        # The damping fades with the miss; it copes with totals that repeat each other.
        damping = np.clip(miss / total, 1e-9, 1) * 1e-3 * (matrix.power(2) @ cells) + 1e-300
        step = -_solve_linear(curvature + sparse.diags_array(damping), gradient)
        length = min(1.0, 8 / max(np.abs(transposed @ step).max(), 1e-300))
        for _ in range(50):
            trial = evaluate(dual + length * step)
            flat = abs(trial[0] - value) < 1e-12 * total and np.abs(trial[1]).sum() < miss
            if flat or trial[0] <= value + 1e-4 * length * (gradient @ step):
                break
            length /= 2
        else:
            return None
        dual += length * step
        value, gradient, cells, slope, soft_targets = trial
    return None


def _solve_linear(matrix: sparse.csr_array, right: Array) -> Array:
    scale = ratio(1, np.sqrt(matrix.diagonal()))
    balanced = sparse.diags_array(scale) @ matrix @ sparse.diags_array(scale)
    if len(right) <= _DENSE_UP_TO:
        factor = linalg.cho_factor(balanced.toarray(), overwrite_a=True, check_finite=False)
        return scale * linalg.cho_solve(factor, scale * right, check_finite=False)
    factor = splu(balanced.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    return scale * factor.solve(scale * right)


def _conflicting_totals(
    matrix: sparse.csr_array, targets: Array, floor: Array, ceiling: Array
) -> list[int]:
    """Totals that cannot hold together: those priced by the least-violation programme."""
    unit = targets.max(initial=0) or 1.0

    def violation(rows: list[int]) -> tuple[float, Array]:
        slack = sparse.eye_array(len(rows))
        bounds = np.vstack(
            [np.column_stack([floor, ceiling]) / unit, [[0, np.inf]] * 2 * len(rows)]
        )
        result = linprog(
            np.concatenate([np.zeros(len(floor)), np.ones(2 * len(rows))]),
            A_eq=sparse.hstack([matrix[rows], slack, -slack]),
            b_eq=targets[rows] / unit,
            bounds=bounds,
        )
        return result.fun, result.eqlin.marginals

    if not len(targets):
        return []
    least, prices = violation(list(range(len(targets))))
    conflict = np.flatnonzero(np.abs(prices) > 1e-9).tolist() if least > 1e-11 else []
    for row in conflict if len(conflict) <= 60 and len(floor) <= 50_000 else ():
        fewer = [other for other in conflict if other != row]
        conflict = fewer if fewer and violation(fewer)[0] > 1e-11 else conflict
    return conflict[::-1]
