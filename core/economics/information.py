"""The value of learning some parameters, by regression on a PSA's own draws.

The method is that of Strong, Oakley and Brennan (2014), Medical Decision Making 34(3).
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations

import numpy as np

from core.arrays import Floats

MOST_TERMS = 256
DRAWS_FOR_A_TERM = 5


def conditional_means(inputs: Sequence[Floats], outputs: Floats) -> Floats:
    """The mean of each row of `outputs`, given the inputs, in each draw.

    Each row takes the best by BIC of ever more flexible models, since one that is too flexible would
    fit the noise. The simplest is a line: a constant would claim, with no error, that a faint effect is none.
    """
    draws, means = outputs.shape[1], outputs.mean(axis=1, keepdims=True)
    centred = outputs - means
    spread = (centred**2).sum(axis=1)
    best, best_score = np.zeros_like(centred), np.full(len(centred), np.inf)
    for design in _designs(inputs):
        if design.shape[1] * DRAWS_FOR_A_TERM > draws:
            continue
        coefficients, _, rank, _ = np.linalg.lstsq(
            design.T @ design, design.T @ centred.T, rcond=1e-13
        )
        fitted = (design @ coefficients).T
        unexplained = ((centred - fitted) ** 2).sum(axis=1) / np.where(spread > 0, spread, 1)
        score = draws * np.log(np.maximum(unexplained, 1e-20)) + (rank - 1) * np.log(draws)
        better = score < best_score
        best[better], best_score[better] = fitted[better], score[better]
    return np.asarray(best + means)


def partial_value(benefit: Floats, expected: Floats) -> tuple[float, float]:
    """EVPPI and its standard error, from net benefit and its conditional mean, each (strategy, draw).

    The error is that of the mean gain in actual net benefit from choosing by `expected`, so it takes
    in both the number of draws and the noise around the regression.
    """
    draws, now, informed = (
        np.arange(benefit.shape[1]),
        benefit.mean(axis=1).argmax(),
        expected.argmax(axis=0),
    )
    gained = benefit[informed, draws] - benefit[now]
    return float((expected[informed, draws] - expected[now]).mean()), float(
        gained.std() / len(draws) ** 0.5
    )


def discounted_people(people_a_year: float, years: int, rate: float) -> float:
    """Those whom a decision affects. The first year is not discounted."""
    return people_a_year * sum((1 + rate) ** -year for year in range(years))


def _designs(inputs: Sequence[Floats]) -> Iterator[Floats]:
    count = len(inputs)
    for degree, pieces in ((1, 1), (3, 1), (3, 4), (3, 8), (3, 16), (3, 32)):
        bases = [_splines(each, degree, pieces) for each in inputs]
        for together in sorted({1, min(2, count), count}):
            groups = list(combinations(bases, together))
            if len(groups) * (degree + pieces) ** together <= MOST_TERMS:
                yield np.hstack([reduce(_tensor, group) for group in groups])


def _splines(x: Floats, degree: int, pieces: int) -> Floats:
    """B-splines with knots at quantiles, as (draw, term)."""
    from scipy.interpolate import BSpline

    knots = np.unique(np.quantile(x, np.linspace(0, 1, pieces + 1)))
    if len(knots) < 2:
        return np.ones((len(x), 1))
    return np.asarray(
        BSpline.design_matrix(x, np.pad(knots, degree, mode="edge"), degree).toarray()
    )


def _tensor(left: Floats, right: Floats) -> Floats:
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)
