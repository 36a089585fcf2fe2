"""Inputs that a PSA draws otherwise than their author may think, or not at all."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from core.model.model import Model
from core.problems import listing, some_of
from core.scenario.cells import Cell
from core.scenario.distributions import STANDARD_ERRORS_IN_A_RANGE, Lognormal
from core.scenario.parameters import Dirichlet

RATIO_TOLERANCE = 0.05
BAD_MISS = 0.25
"""Of the range's width."""
OFF_CENTRE = 0.15
"""Of a ratio's interval, on the log scale. Rounding its three figures moves it less."""
FAR_WIDER = 3
FITTED_TO_SE = ("beta", "gamma", "lognormal", "normal")
SPANS = ("uniform", "triangular", "pert")


def uncertainty_described(model: Model) -> Iterator[str]:
    inputs, drawn = model.inputs, set(model.inputs.uncertain)
    steady = [cell for cell in inputs.cells.values() if cell not in drawn and not cell.is_fixed]
    grids = [
        name
        for name, each in inputs.parameters.items()
        if each.grid.by
        and each.record.distribution not in (None, "fixed")
        and drawn.isdisjoint(each.cells)
        and not all(cell.written.distribution for cell in each.cells)
    ]
    if names := listing([*(cell.address for cell in steady if cell.written.distribution), *grids]):
        yield f"Not drawn, for want of a spread to go with its distribution: {names}. Give 'se', or 'low' and 'high'."
    bare = [cell for cell in steady if cell.family is None and cell not in model.horizon_cells]
    if names := listing(cell.address for cell in bare if cell.written.se):
        yield f"Not drawn, as it has an 'se' but no 'distribution': {names}. Name one, or 'fixed'."
    in_thresholds = set[str]().union(*(each.threshold_uses for each in model.comparisons.values()))
    ranged = [
        cell.address
        for cell in bare
        if cell.range and cell.range[0] < cell.range[1] and not cell.written.se
        if cell.parameter in model.parameters_used or cell.parameter not in in_thresholds
    ]
    if ranged:
        count = "1 cell has" if len(ranged) == 1 else f"{len(ranged):,} cells have"
        yield (
            f"{count} a range but no distribution, so the intervals leave that doubt out: "
            f"{listing(ranged, 5)}. Name a distribution, or 'fixed'."
        )
    own = (cell for cell in inputs.uncertain if cell not in inputs.sampled)
    if names := listing(cell.address for cell in own if _ignores_its_se(cell)):
        yield f"The 'se' of {names} is not used, as that distribution has a spread of its own. Remove one."


def _ignores_its_se(cell: Cell) -> bool:
    se = cell.written.se
    if not se or cell.family in FITTED_TO_SE or cell.has_covariance:
        return False
    if isinstance(cell.family, Dirichlet) or cell.distribution is None:
        return True
    return not math.isclose(se, cell.distribution.moments()[1], rel_tol=BAD_MISS)


def ratios_keep_intervals(model: Model) -> Iterator[str]:
    def missed(cell: Cell) -> Iterator[str]:
        fitted, span = cell.distribution, cell.range
        from_range = cell.family == "lognormal" and cell.written.se is None
        if not (from_range and span and isinstance(fitted, Lognormal)) or min(span) <= 0:
            return
        reach = fitted.sdlog * STANDARD_ERRORS_IN_A_RANGE / 2
        ends = np.exp([fitted.meanlog - reach, fitted.meanlog + reach])
        is_ratio = abs(math.sqrt(span[0] * span[1]) / cell.value - 1) <= RATIO_TOLERANCE
        if is_ratio and abs(ends / span - 1).max() > RATIO_TOLERANCE:
            yield _drawn_as(cell, *ends)

    own = (cell for cell in model.inputs.uncertain if cell not in model.inputs.sampled)
    if found := some_of(text for cell in own for text in missed(cell)):
        yield f"{found}. For a ratio with its confidence interval, use the distribution 'ratio', not 'lognormal'."


def distributions_centred(model: Model) -> Iterator[str]:
    inputs, sampled, fitted = model.inputs, [], []
    for cell in inputs.uncertain:
        if (draws := inputs.sampled.get(cell)) is not None:
            if abs(cell.value - np.mean(draws)) > np.std(draws) / 2:
                sampled.append(
                    f"{cell.address} has the value {cell.value:g}, but its sample has the mean {np.mean(draws):g}"
                )
        elif cell.distribution:
            mean, sd = cell.distribution.moments()
            if abs(cell.value - mean) > sd / 2:
                fitted.append(
                    f"{cell.address} has the value {cell.value:g}, but is drawn around {mean:.4g}"
                )
    if sampled:
        yield f"{some_of(sampled)}. The base case and the PSA will differ."
    if fitted:
        yield (
            f"{some_of(fitted)}. The base case and the PSA will differ: these distributions follow "
            "their range or their own parameters, and not the value."
        )


def draws_respect_ranges(model: Model) -> Iterator[str]:
    """What no reading of the range allows. Lesser misses are for `draws_meet_ranges`."""
    found: dict[str, list[str]] = {}
    for cell in model.inputs.uncertain:
        if cell.range and cell.distribution and cell not in model.inputs.sampled:
            ends = model.inputs.central_95(cell)
            if ends and (advice := _contradiction(cell, cell.range, ends)):
                found.setdefault(advice, []).append(_drawn_as(cell, *ends))
    for advice, cells in found.items():
        yield f"{some_of(cells)}. {advice}"


def _contradiction(cell: Cell, span: tuple[float, float], ends: tuple[float, float]) -> str:
    low, high = span
    if cell.family == "ratio" and 0 < low < high:
        if abs(math.log(ends[1] / high)) > OFF_CENTRE * math.log(high / low):
            return "A ratio lies at the geometric middle of its interval: check the three figures."
    elif (cell.written.se or cell.has_covariance) and np.ptp(ends) > FAR_WIDER * (high - low) > 0:
        return "A PSA follows the 'se' or the covariance, and a tornado the range: check both."
    elif cell.family == "normal" and not cell.written.se and ends[0] < 0 < low:
        return "To keep it above 0, draw it as a 'ratio', 'gamma' or 'beta'."
    return ""


def ends_keep_sign(model: Model, cells: Iterable[Cell] | None = None) -> Iterator[str]:
    """For a tornado, which moves a cell that has just an `se` by 1.96 of those each way."""
    found, drawn = [], set(model.inputs.uncertain)
    for cell in model.inputs.cells.values() if cells is None else cells:
        reach = (cell.written.se or 0) * STANDARD_ERRORS_IN_A_RANGE / 2
        if not cell.range and cell not in drawn and 0 < cell.value < reach:
            found.append(f"{cell.address} from {cell.value:g} to {cell.value - reach:.3g}")
    if found:
        yield (
            f"With just an 'se', a tornado moves a value to below 0 ({some_of(found)}). Name its "
            "distribution: 'beta' for a risk, 'gamma' for a cost, or 'normal' if it can be negative."
        )


def draws_meet_ranges(model: Model) -> Iterator[str]:
    """For the audit alone: a range is often meant for a tornado, and not as a 95% interval."""
    for cell in model.inputs.uncertain:
        spans_it = cell.family in SPANS and cell not in model.inputs.sampled
        ends = model.inputs.central_95(cell) if cell.range and not spans_it else None
        if (
            ends
            and cell.range
            and abs(np.subtract(ends, cell.range)).max() > BAD_MISS * np.ptp(cell.range)
        ):
            yield f"{_drawn_as(cell, *ends)}."


def _drawn_as(cell: Cell, low: float, high: float) -> str:
    span = f"{cell.written.low:g} to {cell.written.high:g}"
    return (
        f"{cell.address} has the range {span}, but 95% of its draws lie in {low:.3g} to {high:.3g}"
    )
