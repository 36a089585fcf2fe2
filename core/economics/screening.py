"""What draws show with no shape assumed: which inputs matter, and what a fit has left behind."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Indices

BINS = 8
BEYOND_CHANCE = 30
"""A chi-squared with BINS - 1 degrees of freedom passes this once in 10,000 times."""
NEIGHBOURS = 10
MOST_DRAWS_SEARCHED = 5000


def ranks(values: Floats) -> Floats:
    """The share of each row that lies below each of its values."""
    return np.array([np.searchsorted(np.sort(row), row) / len(row) for row in values])


def influence(ranked: Floats, output: Floats, residuals: Floats, pieces: int) -> Floats:
    """For each input, a chi-squared for how far the output differs between its eighths.

    An input that acts only with others moves no mean, but it moves the size of the residuals.
    `pieces` is how many of the draws are separate evidence.
    """
    signs = np.array([output, residuals, *ranks(np.array([output, abs(residuals)]))])
    signs -= signs.mean(axis=1, keepdims=True)
    totals = np.maximum((signs**2).sum(axis=1), np.finfo(float).tiny)
    found = []
    for bins in (ranked * BINS).astype(int):
        sums = np.array([np.bincount(bins, sign) for sign in signs])
        between = (sums**2 / np.maximum(np.bincount(bins), 1)).sum(axis=1)
        found.append(pieces * (between / totals).max())
    return np.array(found)


def left_nearby(ranked: Floats, residuals: Floats, clusters: Sequence[Indices]) -> Floats:
    """The mean residual of each draw's nearest neighbours, which is noise if the fit has the shape.

    It is 0 for the draws that are not searched, such as those that repeat a sample's row.
    """
    from scipy.spatial import KDTree

    draws, left = np.arange(len(residuals)), np.zeros(len(residuals))
    for rows in clusters:
        draws = np.sort(draws[np.unique(rows[draws], return_index=True)[1]])
    draws = draws[:MOST_DRAWS_SEARCHED]
    if len(draws) > NEIGHBOURS:
        points = ranked[:, draws].T
        nearest = draws[KDTree(points).query(points, NEIGHBOURS + 1)[1]]
        others = nearest != draws[:, None]
        left[draws] = (residuals[nearest] * others).sum(axis=1) / others.sum(axis=1)
    return left
