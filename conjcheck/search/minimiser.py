"""A quasi-Newton descent from many starts at once.

SciPy's minimisers take one start at a time, and would spend their time in Python's calls.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from conjcheck.search.cheap.floats import Array

#: The multiples of a step that are tried, all at once.
STEPS = (8, 2.5, 1, 0.4, 0.1, 0.02, 0.002, 1e-4)
_DIFFERENCE, _SMALLEST_SCALE = 1e-6, 1e-3
_FIRST_STEP = 0.1


def descend(function: Callable[[Array], Array], starts: Array, rounds: int) -> tuple[Array, Array]:
    """The points and their values. A point is a column, and infinity marks what is forbidden."""
    size, count = starts.shape
    x, values = starts.T.copy(), function(starts)
    inverse = np.zeros((count, size, size))
    gradient, step = np.zeros_like(x), np.zeros_like(x)
    is_fresh, live = np.ones(count, bool), np.flatnonzero(np.isfinite(values))
    for _ in range(rounds):
        if not len(live):
            break
        scale = (
            np.abs(x[live]) + _SMALLEST_SCALE * np.abs(x[live]).max(axis=1, keepdims=True) + 1e-300
        )
        slopes = _gradient(function, x[live], values[live], scale * _DIFFERENCE)
        inverse[live] = _updated(inverse[live], step[live], slopes - gradient[live])
        gradient[live] = slopes
        fresh = is_fresh[live]
        pull = np.linalg.norm(slopes * scale, axis=1)[:, None] + 1e-300
        inverse[live[fresh]] = (np.eye(size) * (scale**2 * _FIRST_STEP / pull)[:, None])[fresh]
        direction = -np.einsum("kij,kj->ki", inverse[live], slopes)
        trials = x[live] + np.array(STEPS)[:, None, None] * direction
        found = function(trials.reshape(-1, size).T).reshape(len(STEPS), -1)
        best, each = found.argmin(axis=0), np.arange(len(live))
        is_better = found[best, each] < values[live]
        step[live] = np.where(is_better[:, None], trials[best, each] - x[live], 0)
        x[live] += step[live]
        values[live] = np.minimum(values[live], found[best, each])
        # One that is stuck tries the steepest way once more, and then ends.
        is_fresh[live] = ~is_better
        live = live[is_better | ~fresh]
    return x.T, values


def _gradient(function: Callable[[Array], Array], x: Array, values: Array, h: Array) -> Array:
    """By differences on both sides, or on the one that is allowed."""
    size = x.shape[1]
    shifts = np.eye(size)[:, None, :] * h
    around = function(np.concatenate([x + shifts, x - shifts]).reshape(-1, size).T)
    slopes = (around.reshape(2, size, -1) - values) / h.T * np.array([1, -1])[:, None, None]
    is_known = np.isfinite(slopes)
    return (np.where(is_known, slopes, 0).sum(axis=0) / np.maximum(is_known.sum(axis=0), 1)).T


def _updated(inverse: Array, step: Array, change: Array) -> Array:
    """The BFGS rule, where the curvature along the step is positive."""
    curvature = np.einsum("ki,ki->k", step, change)
    rho = np.where(curvature > 1e-300, 1 / curvature, 0)[:, None, None]
    turned = np.einsum("kij,kj->ki", inverse, change)
    cross = step[:, :, None] * turned[:, None, :]
    square = np.einsum("ki,ki->k", change, turned)[:, None, None]
    return (
        inverse
        - rho * (cross + cross.transpose(0, 2, 1))
        + rho * (1 + rho * square) * step[:, :, None] * step[:, None, :]
    )
