"""The mean of an output given some inputs, by regression on draws.

Flexibility is added only where it explains more than noise would. Draws that repeat one row of a
sample are a cluster, and count as one piece of evidence: what a fit would explain by chance is
measured with the sandwich estimator of Liang and Zeger (1986), Biometrika 73(1).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.arrays import Floats, Indices
from core.economics.designs import (
    MOST_IN_TENSORS,
    orthonormal,
    product_design,
    spline_designs,
    splines,
)
from core.economics.screening import BEYOND_CHANCE, influence, left_nearby, ranks

EVIDENCE_FOR_A_TERM = 5
PRODUCTS_TRIED = (1, 3, 9, 27)
MOST_IN_A_PRODUCT, MOST_FOR_NEIGHBOURS = 12, 6
FOLDS = 10
PLAINLY = 3
"""Standard errors."""
EXACT = 1e-20


@dataclass(frozen=True)
class ConditionalMeans:
    """Each is (output, draw)."""

    fitted: Floats
    corrected: Floats
    """Drawn in towards the mean, so that its variance leaves out what was fitted to noise."""
    held_out: Floats
    """Like `corrected`, but fitted to other draws than the one that it is for."""
    rival: Floats
    """`held_out`, plus what the fit leaves in the draws nearby. It is better only if a shape is missed."""

    @classmethod
    def known(cls, outputs: Floats) -> "ConditionalMeans":
        return cls(outputs, outputs, outputs, outputs)

    def map(self, linear: Callable[[Floats], Floats]) -> "ConditionalMeans":
        return ConditionalMeans(
            *map(linear, (self.fitted, self.corrected, self.held_out, self.rival))
        )


def conditional_means(
    inputs: Sequence[Floats], outputs: Floats, clusters: Sequence[Indices] = ()
) -> ConditionalMeans:
    """`clusters` has, for each sample that ties the draws, the number of each draw's row."""
    evidence, means = _Evidence(outputs.shape[1], clusters), outputs.mean(axis=1, keepdims=True)
    scores = np.array([(each - each.mean()) / (each.std() or 1) for each in inputs])
    line = orthonormal(scores.T)
    fits = [_Fit(row, line, evidence) for row in outputs - means]
    for design in spline_designs(inputs):
        if evidence.allows(design.shape[1]) and not all(fit.is_exact for fit in fits):
            basis = orthonormal(design)
            fits = [fit.or_better(basis) for fit in fits]
    left, ranked = np.zeros(outputs.shape), ranks(scores)
    for at, fit in enumerate(fits):
        if len(inputs) > 1 and not fit.is_exact:
            telling = _telling(_Fit(fit.output, line, evidence), ranked)
            fits[at] = _searched(fit, line, scores, telling)
            nearby = ranked[telling] if len(telling) > 1 else ranked
            left[at] = left_nearby(nearby[:MOST_FOR_NEIGHBOURS], fits[at].residuals, clusters)
    fitted = np.array([fit.values for fit in fits])
    kept = np.sqrt([[fit.share_of_signal] for fit in fits])
    held_out = means + kept * np.array([fit.held_out() for fit in fits])
    return ConditionalMeans(means + fitted, means + kept * fitted, held_out, held_out + left)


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

    @cached_property
    def folds(self) -> Indices:
        """Draws that repeat a row of the smallest sample are held out together."""
        return min(self.clusters, key=np.max, default=np.arange(self.draws)) % FOLDS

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

    def held_out(self) -> Floats:
        """The values for each fold, from the same basis fitted to the other folds."""
        values = self.values.copy()
        for fold in () if self.is_exact else range(FOLDS):
            own = self.evidence.folds == fold
            rows = self.basis[own]
            # The small ridge is for a term that this fold alone has evidence on.
            others = (1 + 1e-9) * np.eye(rows.shape[1]) - rows.T @ rows
            values[own] -= rows @ np.linalg.solve(others, rows.T @ self.residuals[own])
        return values

    def or_closer(self, basis: Floats) -> "_Fit":
        """A product has so long a tail that a few draws rule any sum of squares. So it is also
        taken if it is plainly closer to held-out draws in absolute terms."""
        if self.is_exact or not self.evidence.allows(basis.shape[1] + 1):
            return self
        other = _Fit(self.output, basis, self.evidence)
        closer = abs(self.output - self.held_out()) - abs(self.output - other.held_out())
        noise = variance_of_sum((closer - closer.mean())[:, None], self.evidence.clusters).item()
        return other if closer.sum() > PLAINLY * math.sqrt(noise) else self.or_better(basis)

    def or_better(self, basis: Floats, tried: int = 1) -> "_Fit":
        """As by BIC, a term must explain ln(evidence) times what chance would; more if it is the
        best of many `tried`. Chance is judged by our own residuals, which a closer fit would hide."""
        if self.is_exact or not self.evidence.allows(basis.shape[1] + 1):
            return self
        other = _Fit(self.output, basis, self.evidence)
        more_chance = self.evidence.by_chance(basis, self.residuals) - self.by_chance
        penalty = math.log(self.evidence.pieces) + 2 * math.log(tried)
        return other if other.explained - self.explained > penalty * more_chance else self


def _telling(straight: _Fit, ranked: Floats) -> Indices:
    """The inputs that plainly matter, the most telling first."""
    found = influence(ranked, straight.output, straight.residuals, straight.evidence.pieces)
    return np.argsort(-found)[: np.count_nonzero(found > BEYOND_CHANCE)]


def _searched(fit: _Fit, line: Floats, scores: Floats, telling: Indices) -> _Fit:
    """Shapes that the whole set has too many terms for, tried on the inputs that matter."""
    for design in spline_designs(list(scores[telling])) if 0 < len(telling) < len(scores) else ():
        if not fit.is_exact and fit.evidence.allows(design.shape[1]):
            fit = fit.or_better(orthonormal(np.c_[line, design]))
    if len(scores) <= MOST_IN_TENSORS:
        return fit
    if len(telling) > 2:
        factors = scores[telling[:MOST_IN_A_PRODUCT]]
        fit = fit.or_closer(orthonormal(np.c_[line, product_design(factors, fit.output)]))
        if not fit.is_exact:
            further = product_design(factors, fit.residuals)
            fit = fit.or_better(orthonormal(np.c_[fit.basis, further]))
    return _along_its_index(_with_products(fit, scores))


def _with_products(fit: _Fit, scores: Floats) -> _Fit:
    """Many inputs have too many pairs to fit, so those that the residuals point to are tried."""
    first, second = np.triu_indices(len(scores))
    weighted = scores * fit.residuals
    noise = weighted**2 @ scores.T**2
    promise = ((weighted @ scores.T) ** 2 / np.where(noise > 0, noise, np.inf))[first, second]
    ranked, start = np.argsort(-promise), fit.basis
    for count in () if fit.is_exact else PRODUCTS_TRIED:
        products = scores[first[ranked[:count]]] * scores[second[ranked[:count]]]
        fit = fit.or_better(orthonormal(np.c_[start, products.T]), tried=len(ranked))
    return fit


def _along_its_index(fit: _Fit) -> _Fit:
    """A curve through the fit itself, which catches a product or a risk of many inputs."""
    if fit.is_exact or fit.share_of_signal < 1 / 2:
        return fit
    return fit.or_better(orthonormal(np.c_[fit.basis, splines(fit.values, 3, 4)]))
