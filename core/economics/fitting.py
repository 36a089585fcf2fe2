"""Least squares within bounds, from several starts, on a function that takes batches of points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats

MOST_STEPS = 200
STEP = 1e-7
NEAR = 1e-6
APART = 0.01


@dataclass(frozen=True)
class Fit:
    point: Floats
    residuals: Floats
    at_bound: Flags
    undetermined: Flags
    """Coordinates that can move without the fit getting worse."""


def fit_in_unit_cube(
    residuals: Callable[[Floats], Floats],
    first: Floats,
    starts: int,
    seed: int,
    progress: Callable[[float], None],
) -> Fit | None:
    """`residuals` takes (coordinate, point) to (target, point), with NaN where a point is invalid."""
    from scipy.optimize import least_squares

    generator, size = np.random.default_rng(seed), len(first)
    strata = generator.permuted(np.tile(np.arange(starts - 1), (size, 1)), axis=1)
    spread = (strata + generator.random(strata.shape)) / max(starts - 1, 1)  # a Latin hypercube
    done = 0.0

    def at(point: Floats) -> Floats:
        progress(done)
        return residuals(point[:, None])[:, 0]

    def slopes(point: Floats) -> Floats:
        """In one batch. A step that would leave the cube, or is invalid, is not taken."""
        moves = STEP * np.hstack([np.eye(size), -np.eye(size), np.zeros((size, 1))])
        points = (point[:, None] + moves).clip(0, 1)
        found = residuals(points)
        invalid = np.isnan(found).any(axis=0)
        found[:, invalid], points[:, invalid] = found[:, -1:], points[:, -1:]
        widths = np.diag(points[:, :size] - points[:, size:-1])
        return (found[:, :size] - found[:, size:-1]) / np.where(widths > 0, widths, 1)

    fits = []
    for start in (first, *spread.T):
        start = start.clip(NEAR / 10, 1 - NEAR / 10)
        if np.isfinite(at(start)).all():
            fits.append(
                least_squares(
                    at,
                    start,
                    slopes,
                    bounds=(0, 1),
                    xtol=1e-13,
                    ftol=1e-13,
                    gtol=1e-13,
                    max_nfev=MOST_STEPS,
                )
            )
        done += 0.99 / starts
    if not fits:
        return None
    least = min(each.cost for each in fits)
    best, *equals = (each for each in fits if each.cost <= least * (1 + NEAR) + NEAR**2)
    _, strengths, directions = np.linalg.svd(slopes(best.x))
    flat = np.pad(strengths, (0, size - len(strengths))) <= NEAR * strengths[0]
    loose = [*directions[flat], *(each.x - best.x for each in equals)]
    undetermined = abs(np.reshape(loose, (-1, size))).max(axis=0, initial=0) > APART
    return Fit(best.x, best.fun, (best.x < NEAR) | (best.x > 1 - NEAR), undetermined)
