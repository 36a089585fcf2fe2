"""Cells that are drawn jointly, through a Gaussian copula."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from core.arrays import Floats
from core.problems import InvalidInput, Problem, ProblemReport, listing, refuse
from core.scenario.cell_index import CellIndex
from core.scenario.cells import Cell
from core.scenario.covariances import as_correlations
from core.scenario.parameters import Correlation

ROUNDING = 1e-9
MOST_CELLS = 500

Pairs = dict[frozenset[Cell], float]


@dataclass(frozen=True)
class Copula:
    cells: list[Cell]
    """In the order of their addresses."""
    root: Floats
    """The square root of their correlation matrix."""


def read_copulas(
    written: Sequence[Correlation], inputs: CellIndex, report: ProblemReport
) -> list[Copula]:
    """Entries that share a cell form one matrix, in which a pair that is not given is 0."""
    pairs: Pairs = {}
    linked: list[set[Cell]] = []
    for index, entry in enumerate(written):
        at = f"/correlations/{index}"
        with report.gathering():
            named = _cells(entry, at, inputs)
            cells = [cell for cell in named if not cell.is_fixed]
            for pair, value in _pairs(entry, named, at):
                if pairs.setdefault(pair, value) != value:
                    names = listing(sorted(cell.address for cell in pair))
                    report.error(at, f"{names} have another correlation above. Keep just one.")
            joined = set(cells).union(*(each for each in linked if not each.isdisjoint(cells)))
            linked = [*(each for each in linked if each.isdisjoint(cells)), joined]
            if len(joined) > MOST_CELLS:
                report.error(at, f"At most {MOST_CELLS} cells can be linked. Correlate fewer.")
                return []
    copulas = []
    for each in filter(None, linked):
        with report.gathering():
            copulas.append(_copula(sorted(each, key=lambda cell: cell.stream), pairs))
    return copulas


def _cells(entry: Correlation, at: str, inputs: CellIndex) -> list[Cell]:
    cells: list[Cell] = []
    report = ProblemReport()
    for index, text in enumerate(entry.cells):
        where = f"{at}/cells/{index}"
        with report.gathering():
            cell = inputs.find_cell(text, where)
            lacks_spread = cell.distribution is None and entry.covariance is None
            if cell in cells:
                report.error(where, f"{cell.address} is listed twice. Keep just one.")
            elif not cell.is_fixed and (lacks_spread or inputs.parameters[cell.parameter].together):
                mend = "It needs a distribution of its own, in no Dirichlet or `together` grid."
                report.error(where, f"{cell.address} cannot be correlated. {mend}")
            cells.append(cell)
    refuse(report.problems)
    return cells


def _pairs(
    entry: Correlation, cells: list[Cell], at: str
) -> Iterator[tuple[frozenset[Cell], float]]:
    count, matrix = len(cells), entry.matrix
    if [entry.value, matrix, entry.covariance].count(None) != 2:
        raise InvalidInput([Problem(at, "Give just one of 'value', 'matrix' and 'covariance'.")])
    if entry.covariance is not None:
        matrix = as_correlations(entry.covariance, count, at)
    if matrix is not None and (
        [len(row) for row in matrix] != [count] * count
        or not np.allclose(matrix, np.transpose(matrix), rtol=0, atol=ROUNDING)
        or not np.allclose(np.diag(matrix), 1, rtol=0, atol=ROUNDING)
    ):
        detail = f"The matrix must be {count} by {count} and symmetric, with 1 on its diagonal."
        raise InvalidInput([Problem(f"{at}/matrix", f"{detail} Put covariances in 'covariance'.")])
    for row, column in combinations(range(count), 2):
        yield (
            frozenset((cells[row], cells[column])),
            matrix[row][column] if matrix else entry.value or 0,
        )


def _copula(cells: list[Cell], pairs: Pairs) -> Copula:
    matrix = np.array([[pairs.get(frozenset((a, b)), float(a is b)) for b in cells] for a in cells])
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -ROUNDING:
        detail = (
            f"The correlations of {listing(cell.address for cell in cells)} cannot all hold: their "
            f"matrix is not positive semi-definite (an eigenvalue is {values[0]:.3g}). Weaken them, "
            "or give the pairs that are left out, which count as 0."
        )
        raise InvalidInput([Problem("/correlations", detail)])
    return Copula(cells, (vectors * np.sqrt(np.where(values > ROUNDING, values, 0))) @ vectors.T)
