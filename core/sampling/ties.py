"""Cells that are high when another is high: each takes the quantile at which its origin was drawn."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from core.arrays import Floats
from core.sampling.streams import Streams, open_uniform
from core.scenario.cells import Cell
from core.scenario.distributions import Gamma
from core.scenario.inputs import Inputs
from core.scenario.shares import Shares

TINY = 1e-300
NEARLY_ONE = 1 - 2.0**-53

Drawn = Mapping[Cell, Floats]


def tied_cell(
    inputs: Inputs, cell: Cell, drawn: Drawn, streams: Streams, count: int
) -> list[Floats]:
    assert cell.distribution
    origin, chance = inputs.origin_of(cell), open_uniform(streams(f"with {cell.tied_to}"), count)
    if origin is None:
        return [cell.distribution.quantile(chance)]
    marginal = None if origin in inputs.sampled else inputs.marginal(origin)
    if marginal == cell.distribution:
        return [drawn[origin]]
    cdf = marginal.cdf if marginal else partial(_sample_cdf, np.sort(inputs.sampled[origin]))
    return [cell.distribution.quantile(_level(cdf, drawn[origin], chance))]


def origin_row(inputs: Inputs, shares: Shares) -> Shares | None:
    """The row of a Dirichlet that this one was split off."""
    origins = set(filter(None, map(inputs.origin_of, shares.cells)))
    if not origins or not origins.isdisjoint(shares.cells):
        return None
    row = next((each for each in inputs.shares if not origins.isdisjoint(each.cells)), None)
    return row if row and not any(cell.tied_to for cell in row.cells if cell in origins) else None


def tied_shares(
    inputs: Inputs, shares: Shares, origin: Shares, drawn: Drawn, streams: Streams, count: int
) -> Sequence[Floats] | Floats:
    """A Dirichlet is independent gammas over their sum, so each gamma takes its origin's quantile."""
    theirs = dict(
        zip(origin.cells, zip(origin.repeats, origin.concentrations, strict=True), strict=True)
    )
    origins = list(map(inputs.origin_of, shares.cells))
    own = list(zip(shares.repeats, shares.concentrations, strict=True))
    if dict(zip(origins, own, strict=True)) == theirs and len(own) == len(theirs):
        return [drawn[each] for each in origins if each]
    total = streams(f"sum of {origin.cells[0].stream}").standard_gamma(origin.size, count)
    gammas = []
    for cell, source, shape in zip(shares.cells, origins, shares.concentrations, strict=True):
        level = open_uniform(streams(cell.address), count)
        if source in theirs:
            repeats, their_shape = theirs.pop(source)  # once, or two gammas would be one
            level = _level(Gamma(their_shape, 1).cdf, drawn[source] * repeats * total, level)
        gammas.append(Gamma(shape, 1).quantile(level).clip(TINY))
    return np.asarray(np.array(gammas) / sum(gammas) / np.array(shares.repeats)[:, None])


def _level(cdf: Callable[[Floats], Floats], x: Floats, chance: Floats) -> Floats:
    """F(x), spread over the step where many draws are one number, as in a sample or when they round to 0."""
    is_tiny = abs(x) < TINY
    with np.errstate(divide="ignore"):
        below = cdf(np.where(is_tiny, -TINY, np.nextafter(x, -np.inf)))
        above = cdf(np.where(is_tiny, TINY, np.nextafter(x, np.inf)))
    return (below + chance * (above - below)).clip(TINY, NEARLY_ONE)


def _sample_cdf(ordered: Floats, x: Floats) -> Floats:
    return ordered.searchsorted(x, side="right") / len(ordered)
