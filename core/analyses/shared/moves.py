"""Run a model with some levers moved. When a Dirichlet's share moves, the others make room."""

from collections.abc import Sequence

import numpy as np

from core.analyses.shared.analysis import Demand
from core.analyses.shared.base_case import WORK_OF_A_ROW, base_demand
from core.analyses.shared.levers import Lever
from core.analyses.shared.option_checks import problem_with
from core.arrays import Flags, Floats
from core.evaluation.outcomes import Outcomes
from core.evaluation.what_if import WhatIf
from core.formulas.elementwise import TOLERANCE
from core.model.model import Model
from core.problems import listing, refuse
from core.progress import Progress, no_progress
from core.scenario.cells import Cell

PASSED_OVER = "make the model invalid, and were passed over"


class Moves:
    """`settings` are (levers, points). NaN leaves a lever as it is in the base case."""

    def __init__(self, model: Model, levers: Sequence[Lever]) -> None:
        self.model, self.levers = model, levers
        own = dict.fromkeys(cell for lever in levers for cell in lever.cells)
        self._wholes = [
            row.whole for row in model.inputs.wholes if not own.keys().isdisjoint(row.whole)
        ]
        self.cells = list(own | {cell: None for whole in self._wholes for cell in whole})
        self._rows = {cell: row for row, cell in enumerate(self.cells)}
        self._what_if = WhatIf(model, self.cells)

    def need_independent(self, option: str) -> None:
        """For levers that are all moved at once."""
        own = [cell for lever in self.levers for cell in lever.cells]
        if len(set(own)) < len(own):
            refuse([problem_with(option, "The same cell is named twice. Name each once.")])
        for whole in self._wholes:
            if not any(cell.value for cell in whole if cell not in own):
                names = listing(cell.address for cell in whole if cell in own)
                detail = f"{names} must sum to 1, and no other share is left to make room. Leave one out."
                refuse([problem_with(option, detail)])

    def one_at_a_time(self, steps: int) -> Floats:
        """Settings that take each lever from its low end to its high end, in so many points."""
        settings = np.full((len(self.levers), len(self.levers) * steps), np.nan)
        for index, lever in enumerate(self.levers):
            if ends := lever.range:
                own = slice(index * steps, (index + 1) * steps)
                settings[index, own] = np.linspace(ends.low, ends.high, steps)
        return settings

    def values(self, settings: Floats) -> Floats:
        """(cells, points). The shares that are not set keep their proportions."""
        values = self._what_if.base_values(settings.shape[1])
        is_set = np.zeros(values.shape, dtype=bool)
        for lever, row in zip(self.levers, settings, strict=True):
            points = np.flatnonzero(~np.isnan(row))
            place = (np.array([[self._rows[cell]] for cell in lever.cells]), points)
            values[place], is_set[place] = lever.values(row[points]), True
        for whole in self._wholes:
            rows, repeats, base = self._laid_out(whole)
            given = (repeats * (values[rows] - base) * is_set[rows]).sum(axis=0)
            free = (repeats * base * ~is_set[rows]).sum(axis=0)
            scale = 1 - given / np.where(free > 0, free, np.inf)
            values[rows] = np.where(is_set[rows] | (given == 0), values[rows], base * scale)
        return values

    def evaluate(self, settings: Floats, progress: Progress = no_progress) -> Outcomes:
        """Invalid points are flagged, and `why` explains one."""
        values = self.values(settings)
        outcomes = self._what_if.evaluate(values, progress)
        for whole in self._wholes:
            outcomes.invalid[self._is_broken(whole, values)] = True
        return outcomes

    def why(self, settings: Floats, point: int) -> str:
        values = self.values(settings[:, [point]])
        for whole in self._wholes:
            if self._is_broken(whole, values).any():
                shares = listing(
                    f"{cell.address} = {values[self._rows[cell], 0]:g}" for cell in whole
                )
                return f"The shares would be {shares}, but must sum to 1 with none below 0."
        return self._what_if.why(values[:, 0])

    def demand(self, points: int, rows: int = 0, batches: int = 1) -> Demand:
        return batch_demand(self._what_if, points, rows, batches)

    def _is_broken(self, whole: dict[Cell, int], values: Floats) -> Flags:
        rows, repeats, base = self._laid_out(whole)
        drift = (repeats * (values[rows] - base)).sum(axis=0)
        return np.asarray((abs(drift) > TOLERANCE) | (values[rows] < -TOLERANCE).any(axis=0))

    def _laid_out(self, whole: dict[Cell, int]) -> tuple[list[int], Floats, Floats]:
        repeats = np.array([[count] for count in whole.values()], dtype=float)
        return (
            [self._rows[cell] for cell in whole],
            repeats,
            np.array([[cell.value] for cell in whole]),
        )


def batch_demand(what_if: WhatIf, points: int, rows: int = 0, batches: int = 1) -> Demand:
    """Of the base case, and of so many batches of so many points."""
    model, evaluator = what_if.model, what_if.outcomes.evaluator
    return base_demand(model) + Demand(
        work=batches * evaluator.effort.work(points) + rows * WORK_OF_A_ROW,
        numbers=points * (len(what_if.cells) + model.outcome_size)
        + evaluator.effort.numbers_held(points),
        rows=rows,
    )
