"""A covariance matrix, which gives its cells their spread as well as their correlations."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.problems import InvalidInput, Problem, ProblemReport
from core.scenario.cell_index import CellIndex
from core.scenario.cells import Cell
from core.scenario.distributions import Normal
from core.scenario.parameters import Correlation

PRINTED = 0.05
"""How far a standard error may be from the matrix's, as both are printed with few digits."""


def spread_by_covariance(
    written: Sequence[Correlation], index: CellIndex, report: ProblemReport
) -> None:
    """Puts a normal cell in the place of each that a matrix names."""
    made: dict[str, Cell] = {}
    for position, entry in enumerate(written):
        if entry.covariance is None:
            continue
        at = f"/correlations/{position}"
        with report.gathering():
            errors = np.sqrt(np.diag(_matrix(entry.covariance, len(entry.cells), at))).tolist()
            for place, (text, se) in enumerate(zip(entry.cells, errors, strict=True)):
                with report.gathering():
                    cell = index.find_cell(text, where := f"{at}/cells/{place}")
                    if not cell.is_fixed:
                        made[cell.address] = _normal(cell, se, made.get(cell.address), where)
    for parameter in index.parameters.values():
        for cells in (parameter.cells, parameter.origins):
            cells[:] = [made.get(cell.address, cell) for cell in cells]


def as_correlations(covariance: list[list[float]], count: int, at: str) -> list[list[float]]:
    matrix = _matrix(covariance, count, at)
    errors = np.sqrt(np.diag(matrix))
    return list(((matrix + matrix.T) / 2 / np.outer(errors, errors)).tolist())


def _matrix(covariance: list[list[float]], count: int, at: str) -> Floats:
    if [len(row) for row in covariance] == [count] * count:
        matrix = np.array(covariance)
        if (np.diag(matrix) > 0).all() and np.allclose(matrix, matrix.T, rtol=1e-6, atol=0):
            return matrix
    detail = (
        f"The matrix must be {count} by {count} and symmetric, with variances above 0 on its "
        "diagonal. Write both triangles of the covariances, and not a Cholesky factor."
    )
    raise InvalidInput([Problem(f"{at}/covariance", detail)])


def _normal(cell: Cell, se: float, earlier: Cell | None, at: str) -> Cell:
    family = cell.family if isinstance(cell.family, str | None) else cell.family.type
    if family not in (None, "normal"):
        detail = (
            f"{cell.address} is {family}, but a covariance is of normal cells. Make its logarithm the "
            "parameter, as survival fits do, or give correlations in 'matrix'."
        )
        raise InvalidInput([Problem(at, detail)])
    stated = (
        (earlier or cell).distribution if earlier or cell.family not in (None, "normal") else None
    )
    mean, own = stated.moments() if stated else (cell.value, cell.written.se)
    if own is not None and not math.isclose(own, se, rel_tol=PRINTED):
        detail = (
            f"{cell.address} has the standard error {own:g}, but this matrix gives it {se:.4g} (the "
            "root of its variance). Remove its 'se', or make the two agree."
        )
        raise InvalidInput([Problem(at, detail)])
    return replace(cell, distribution=Normal(mean, se), has_covariance=True)
