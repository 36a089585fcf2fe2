"""The shapes that a regression may take, as columns of (draw, term)."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations

import numpy as np

from core.arrays import Floats

MOST_TERMS = 256
MOST_IN_TENSORS = 4
SWEEPS = 20


def spline_designs(inputs: Sequence[Floats]) -> Iterator[Floats]:
    """Ever more flexible: splines of each input, and for a few inputs their products."""
    count, found = len(inputs), []
    for degree, pieces in ((1, 1), (2, 1), (3, 1), (3, 4), (3, 8), (3, 16), (3, 32)):
        for together in {1, min(2, count), count} if count <= MOST_IN_TENSORS else {1}:
            terms = math.comb(count, together) * (degree + pieces) ** together
            if terms <= MOST_TERMS and (degree, together) != (1, 1):
                found.append((terms, degree, pieces, together))
    for _, degree, pieces, together in sorted(found):
        bases = [splines(each, degree, pieces) for each in inputs]
        yield np.hstack([reduce(_tensor, group) for group in combinations(bases, together)])


def product_design(scores: Floats, target: Floats) -> Floats:
    """For a chain such as risk x efficacy x uptake: a product of one straight line in each input.

    The lines are fitted in turn, by alternating least squares. The columns are the product and its
    slopes in each line, so a regression on them refines it, and is charged for all that was fitted.
    """
    lines = 1 + np.copysign(0.3, scores @ target)[:, None] * scores
    for _ in range(SWEEPS):
        for at, score in enumerate(scores):
            others = _product_without(lines, at)
            columns = np.array([others, others * score])
            columns -= columns.mean(axis=1, keepdims=True)
            level, slope = np.linalg.lstsq(columns @ columns.T, columns @ target, rcond=None)[0]
            if size := math.hypot(level, slope):
                lines[at] = (level + slope * score) / size
    without = np.array([_product_without(lines, at) for at in range(len(lines))])
    return np.vstack([without, without * scores]).T


def orthonormal(design: Floats) -> Floats:
    """Columns that span the design, less the constant."""
    centred = design - design.mean(axis=0)
    centred /= np.maximum(np.linalg.norm(centred, axis=0), 1e-6)
    sizes, directions = np.linalg.eigh(centred.T @ centred)
    kept = sizes > 1e-9
    return np.asarray(centred @ (directions[:, kept] / np.sqrt(sizes[kept])))


def splines(x: Floats, degree: int, pieces: int) -> Floats:
    """B-splines with knots at quantiles."""
    from scipy.interpolate import BSpline

    # A very skewed input has quantiles so close that dividing by their gap would overflow.
    x = np.round((x - x.min()) / (np.ptp(x) or 1), 14)
    knots = np.unique(np.quantile(x, np.linspace(0, 1, pieces + 1)))
    if len(knots) < 2:
        return np.ones((len(x), 1))
    return np.asarray(
        BSpline.design_matrix(x, np.pad(knots, degree, mode="edge"), degree).toarray()
    )


def _product_without(lines: Floats, at: int) -> Floats:
    return np.asarray(lines[:at].prod(axis=0) * lines[at + 1 :].prod(axis=0))


def _tensor(left: Floats, right: Floats) -> Floats:
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)
