"""Iterative proportional fitting of an array of any rank to several margins."""

from collections.abc import Sequence

import numpy as np

from filiera.balancing.acceleration import accelerate
from filiera.core.arrays import Array, ratio
from filiera.core.errors import NotConverged


def fit_margins(seed: Array, targets: Sequence[Array], tolerance: float = 1e-12) -> Array:
    """Scale the positive cells until every target is met; negative cells stay as they are.

    A target has the seed's rank, with length 1 on the axes that it sums over, and NaN where it
    asks for nothing. The last target is met exactly.
    """
    free, fixed = np.maximum(seed, 0), np.minimum(seed, 0)
    axes = [tuple(i for i, n in enumerate(t.shape) if n == 1) for t in targets]
    goals = [t - fixed.sum(a, keepdims=True) for t, a in zip(targets, axes)]
    for goal in goals:
        free = np.where(goal <= 0, 0.0, free)
    total = free.sum() or 1.0
    edges = np.cumsum([goal.size for goal in goals])[:-1]

    def scaled(logs: Array) -> Array:
        array = free
        for part, goal in zip(np.split(logs, edges), goals):
            array = array * np.exp(part).reshape(goal.shape)
        return array

    def step(logs: Array, _: Array) -> tuple[Array, Array]:
        array, moves, miss = scaled(logs[0]), [], 0.0
        for goal, summed in zip(goals, axes):
            sums = array.sum(summed, keepdims=True)
            miss += np.nansum(np.abs(sums - goal))
            factor = np.where(goal > 0, ratio(goal, sums, 1), 1)
            array = array * factor
            moves.append(np.log(factor).ravel())
        return logs + np.concatenate(moves), np.array([miss / total])

    weights = np.sqrt(np.concatenate([np.fmax(goal, 0).ravel() for goal in goals]) / total)[None]
    logs, miss = accelerate(step, np.zeros_like(weights), weights, tolerance, 3000)
    if miss[0] > tolerance:
        raise NotConverged(f"{miss[0]:.3g} of the total cannot be placed")
    array = scaled(logs[0])
    last = np.where(goals[-1] > 0, ratio(goals[-1], array.sum(axes[-1], keepdims=True), 1), 1)
    return array * last + fixed
