"""The mean of an output given some inputs, by regression on draws.

Flexibility is added only where it explains more than noise would. Draws that repeat one row of a
sample are a cluster, and count as one piece of evidence: what a fit would explain by chance is
measured with the sandwich estimator of Liang and Zeger (1986), Biometrika 73(1).
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations

import numpy as np

from core.arrays import Floats, Indices

MOST_TERMS = 256
EVIDENCE_FOR_A_TERM = 5
MOST_IN_TENSORS = 4
PRODUCTS_TRIED = (1, 3, 9, 27)
EXACT = 1e-20


@dataclass(frozen=True)
class ConditionalMeans:
    """Each is (output, draw)."""

    fitted: Floats
    corrected: Floats
    """Drawn in towards the mean, so that its variance leaves out what was fitted to noise."""


def conditional_means(
    inputs: Sequence[Floats], outputs: Floats, clusters: Sequence[Indices] = ()
) -> ConditionalMeans:
    """`clusters` has, for each sample that ties the draws, the number of each draw's row."""
    evidence, means = _Evidence(outputs.shape[1], clusters), outputs.mean(axis=1, keepdims=True)
    scores = np.array([(each - each.mean()) / (each.std() or 1) for each in inputs])
    line = _basis(scores.T)
    fits = [_Fit(row, line, evidence) for row in outputs - means]
    for design in _designs(inputs):
        if evidence.allows(design.shape[1]) and not all(fit.is_exact for fit in fits):
            basis = _basis(design)
            fits = [fit.or_better(basis) for fit in fits]
    if len(inputs) > MOST_IN_TENSORS:
        fits = [_along_its_index(_with_products(fit, scores)) for fit in fits]
    fitted = np.array([fit.values for fit in fits])
    kept = np.array([[fit.share_of_signal] for fit in fits])
    return ConditionalMeans(means + fitted, means + np.sqrt(kept) * fitted)


def variance_of_sum(terms: Floats, clusters: Sequence[Indices]) -> Floats:
    """Of each column's sum, where the terms have mean 0 and those of one cluster may move together."""
    alone = np.einsum("ij,ij->j", terms, terms)
    variance = alone.copy()
    for rows in clusters:
        sums = np.array([np.bincount(rows, column) for column in terms.T])
        variance += np.maximum((sums**2).sum(axis=-1) - alone, 0)
    return np.asarray(variance)


@dataclass(frozen=True)
class _Evidence:
    draws: int
    clusters: Sequence[Indices]

    @cached_property
    def pieces(self) -> int:
        return min([self.draws, *(len(np.unique(rows)) for rows in self.clusters)])

    def allows(self, terms: int) -> bool:
        return terms * EVIDENCE_FOR_A_TERM <= self.pieces

    def by_chance(self, basis: Floats, residuals: Floats) -> float:
        """The sum of squares that a basis would explain of noise like these residuals."""
        if not self.clusters:
            return float(np.einsum("ij,ij->i", basis, basis) @ residuals**2)
        return float(variance_of_sum(basis * residuals[:, None], self.clusters).sum())


@dataclass(frozen=True)
class _Fit:
    output: Floats
    """Less its mean."""
    basis: Floats
    evidence: _Evidence

    @cached_property
    def values(self) -> Floats:
        return self.basis @ (self.basis.T @ self.output)

    @cached_property
    def residuals(self) -> Floats:
        return self.output - self.values

    @cached_property
    def explained(self) -> float:
        return float(self.values @ self.values)

    @cached_property
    def by_chance(self) -> float:
        return self.evidence.by_chance(self.basis, self.residuals)

    @property
    def is_exact(self) -> bool:
        return bool(self.residuals @ self.residuals <= EXACT * self.explained)

    @property
    def share_of_signal(self) -> float:
        pieces, terms = self.evidence.pieces, self.basis.shape[1]
        noise = self.by_chance * pieces / max(pieces - terms - 1, 1)
        return max(0, 1 - noise / self.explained) if self.explained else 0

    def or_better(self, basis: Floats, tried: int = 1) -> "_Fit":
        """As by BIC, a term must explain ln(evidence) times what chance would; more if it is the
        best of many `tried`. Chance is judged by our own residuals, which a closer fit would hide."""
        if self.is_exact or not self.evidence.allows(basis.shape[1] + 1):
            return self
        other = _Fit(self.output, basis, self.evidence)
        more_chance = self.evidence.by_chance(basis, self.residuals) - self.by_chance
        penalty = math.log(self.evidence.pieces) + 2 * math.log(tried)
        return other if other.explained - self.explained > penalty * more_chance else self


def _designs(inputs: Sequence[Floats]) -> Iterator[Floats]:
    """Ever more flexible: splines of each input, and for a few inputs their products."""
    count, found = len(inputs), []
    for degree, pieces in ((1, 1), (2, 1), (3, 1), (3, 4), (3, 8), (3, 16), (3, 32)):
        for together in {1, min(2, count), count} if count <= MOST_IN_TENSORS else {1}:
            terms = math.comb(count, together) * (degree + pieces) ** together
            if terms <= MOST_TERMS and (degree, together) != (1, 1):
                found.append((terms, degree, pieces, together))
    for _, degree, pieces, together in sorted(found):
        bases = [_splines(each, degree, pieces) for each in inputs]
        yield np.hstack([reduce(_tensor, group) for group in combinations(bases, together)])


def _with_products(fit: _Fit, scores: Floats) -> _Fit:
    """Many inputs have too many pairs to fit, so those that the residuals point to are tried."""
    first, second = np.triu_indices(len(scores))
    weighted = scores * fit.residuals
    noise = weighted**2 @ scores.T**2
    promise = ((weighted @ scores.T) ** 2 / np.where(noise > 0, noise, np.inf))[first, second]
    ranked, start = np.argsort(-promise), fit.basis
    for count in () if fit.is_exact else PRODUCTS_TRIED:
        products = scores[first[ranked[:count]]] * scores[second[ranked[:count]]]
        fit = fit.or_better(_basis(np.c_[start, products.T]), tried=len(ranked))
    return fit


def _along_its_index(fit: _Fit) -> _Fit:
    """A curve through the fit itself, which catches a product or a risk of many inputs."""
    if fit.is_exact or fit.share_of_signal < 1 / 2:
        return fit
    return fit.or_better(_basis(np.c_[fit.basis, _splines(fit.values, 3, 4)]))


def _basis(design: Floats) -> Floats:
    """Orthonormal columns that span the design, less the constant."""
    centred = design - design.mean(axis=0)
    centred /= np.maximum(np.linalg.norm(centred, axis=0), 1e-6)
    sizes, directions = np.linalg.eigh(centred.T @ centred)
    kept = sizes > 1e-9
    return np.asarray(centred @ (directions[:, kept] / np.sqrt(sizes[kept])))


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
