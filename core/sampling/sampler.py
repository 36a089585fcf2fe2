"""Draw a scenario's uncertain cells. Each source draws the cells that belong together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from core.arrays import Floats, Indices
from core.sampling.streams import BLOCK, Streams, blocks_of, generator, open_uniform
from core.sampling.ties import origin_row, tied_cell, tied_shares
from core.scenario.cells import Cell
from core.scenario.correlations import Copula
from core.scenario.distributions import Distribution
from core.scenario.inputs import Inputs
from core.scenario.shares import Shares

FARTHEST_SCORE = 8  # beyond it the normal CDF rounds to 1, whose quantile is infinite
WORK_OF_A_DRAW = 40
WORK_OF_A_QUANTILE = 1500


@dataclass(frozen=True)
class Source:
    cells: Sequence[Cell]
    draw: Callable[..., Sequence[Floats] | Floats]
    """From streams and a count, a block's first draws: a row for each cell. More only add to the end."""
    work: int = WORK_OF_A_DRAW
    origins: Sequence[Cell] | None = None
    """If it is tied to other cells, those. `draw` then takes their draws first."""


class Sampler:
    def __init__(self, inputs: Inputs) -> None:
        self.cells = inputs.uncertain
        self._rows = {cell: row for row, cell in enumerate(self.cells)}
        self._sources = list(_sources(inputs))
        self._sources.sort(key=lambda source: bool(source.origins))
        self._origins = {cell for source in self._sources for cell in source.origins or ()}

    def work(self, draws: int) -> float:
        return draws * sum(source.work * len(source.cells) for source in self._sources)

    def sample(self, seed: int, draws: range) -> Floats:
        """The values of `cells` in these draws (numbered from 0), as (cells, draws)."""
        values = np.empty((len(self.cells), len(draws)))
        for part in blocks_of(draws):
            block, skipped = divmod(part.start, BLOCK)
            streams = partial(generator, seed, block=block)
            columns = slice(part.start - draws.start, part.stop - draws.start)
            origins: dict[Cell, Floats] = {}
            for source in self._sources:
                draw = source.draw if source.origins is None else partial(source.draw, origins)
                with np.errstate(over="ignore"):
                    drawn = draw(streams, skipped + len(part))
                for cell, row in zip(source.cells, drawn, strict=True):
                    values[self._rows[cell], columns] = row[skipped:]
                    if cell in self._origins:
                        origins[cell] = row
        if not np.isfinite(values.sum()):
            values[np.isinf(values)] = np.nan
        return values


@dataclass(frozen=True)
class Redrawn:
    """Stands for the array (cells, draws), and draws the part that is read."""

    sampler: Sampler
    seed: int
    numbers: Indices
    """Of the draws, from 1."""

    def __getitem__(self, index: tuple[slice, slice]) -> Floats:
        cells, numbers = index[0], self.numbers[index[1]]
        values = self.sampler.sample(self.seed, range(numbers[0] - 1, numbers[-1]))
        return values[cells, numbers - numbers[0]]


def _sources(inputs: Inputs) -> Iterator[Source]:
    joint = {cell for copula in inputs.copulas for cell in copula.cells}.union(inputs.sampled)
    for sample in inputs.samples:
        table = np.array(list(sample.columns.values()))
        yield Source(list(sample.columns), partial(_resampled, sample.stream, table))
    for copula in inputs.copulas:
        yield Source(copula.cells, partial(_correlated, copula), WORK_OF_A_QUANTILE)
    for parameter in inputs.parameters.values():
        apart = (cell for cell in (*parameter.cells, *parameter.origins) if cell not in joint)
        fitted = {cell: cell.distribution for cell in apart if cell.distribution}
        if parameter.together and fitted:
            draw = partial(_at_one_quantile, parameter.name, list(fitted.values()))
            yield Source(list(fitted), draw, WORK_OF_A_QUANTILE)
        else:
            for cell, distribution in fitted.items():
                if cell.tied_to:
                    origins = list(filter(None, [inputs.origin_of(cell)]))
                    yield Source(
                        [cell], partial(tied_cell, inputs, cell), WORK_OF_A_QUANTILE, origins
                    )
                else:
                    yield Source([cell], partial(_alone, cell.stream, distribution))
    for shares in inputs.shares:
        if row := origin_row(inputs, shares):
            yield Source(
                shares.cells,
                partial(tied_shares, inputs, shares, row),
                WORK_OF_A_QUANTILE,
                row.cells,
            )
        else:
            yield Source(shares.cells, partial(_dirichlet, shares))


def _alone(address: str, distribution: Distribution, streams: Streams, count: int) -> list[Floats]:
    return [distribution.draw(streams(address), count)]


def _at_one_quantile(
    name: str, distributions: Sequence[Distribution], streams: Streams, count: int
) -> list[Floats]:
    p = open_uniform(streams(name), count)
    return [distribution.quantile(p) for distribution in distributions]


def _resampled(name: str, table: Floats, streams: Streams, count: int) -> Floats:
    """Whole draws of a table, picked at random with replacement."""
    return table[:, (streams(name).random(count) * table.shape[1]).astype(int)]


def _correlated(copula: Copula, streams: Streams, count: int) -> list[Floats]:
    from scipy.special import ndtr

    scores = np.zeros((len(copula.cells), count))
    # Not a matrix product, whose last bits would depend on the number of draws.
    for cell, weights in zip(copula.cells, copula.root.T, strict=True):
        scores += np.outer(weights, streams(cell.stream).standard_normal(count))
    pairs = zip(copula.cells, ndtr(scores.clip(-FARTHEST_SCORE, FARTHEST_SCORE)), strict=True)
    return [cell.distribution.quantile(p) for cell, p in pairs if cell.distribution]


def _dirichlet(shares: Shares, streams: Streams, count: int) -> Floats:
    drawn = streams(shares.cells[0].stream).dirichlet(shares.concentrations, count)
    return np.transpose(drawn / np.array(shares.repeats))
