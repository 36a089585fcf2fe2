"""The model at chosen values of some cells: the batches behind tornados, searches and fits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.editing.editor import Editor
from core.editing.edits import setting
from core.evaluation.diagnosis import diagnose
from core.evaluation.outcomes import OutcomeEvaluator, Outcomes
from core.model.cache import compiled
from core.model.model import Model
from core.problems import AvertedError, InvalidInput
from core.progress import Progress, no_progress, share_of
from core.scenario.cells import Cell


class WhatIf:
    def __init__(self, model: Model, cells: Sequence[Cell]) -> None:
        self.model, self.cells = model, cells
        self._sets_horizon = np.array([cell in model.horizon_cells for cell in cells], dtype=bool)
        self._others = [cell for cell in cells if cell not in model.horizon_cells]
        self.outcomes = OutcomeEvaluator(model, self._others, far_afield=True)

    def base_values(self, points: int) -> Floats:
        """(cells, points), to be edited."""
        return np.repeat(
            np.array([cell.value for cell in self.cells]).reshape(-1, 1), points, axis=1
        )

    def evaluate(self, values: Floats, progress: Progress = no_progress) -> Outcomes:
        """`values` is (cells, points). Invalid points are flagged, and `why` explains one."""
        if not self._sets_horizon.any():
            return self.outcomes.evaluate(values, progress)
        count = values.shape[1]
        whole = self.outcomes.allocate(count)
        whole = replace(whole, population=np.empty((*whole.population.shape[:-1], count)))
        whole.invalid[:] = True
        horizons, which = np.unique(values[self._sets_horizon], axis=1, return_inverse=True)
        for index in range(horizons.shape[1]):
            points, done = which.ravel() == index, index / horizons.shape[1]
            with suppress(InvalidInput):
                evaluator = OutcomeEvaluator(*self._compiled(horizons[:, index]), far_afield=True)
                part = evaluator.evaluate(
                    values[~self._sets_horizon][:, points], share_of(progress, done, done)
                )
                for into, array in zip(whole.arrays, part.arrays, strict=True):
                    into[..., points] = array
                whole.invalid[points] = part.invalid
        return whole

    def why(self, point: Floats) -> str:
        try:
            model, cells = self._compiled(point[self._sets_horizon])
        except AvertedError as error:
            return str(error.problems[0])
        found = diagnose(model, cells, point[~self._sets_horizon])
        if found:
            return str(found[0])
        if model.solver:
            return "Its rates are too fast for the solver's steps. Set 'steps' higher."
        return "Its outcomes are too large to compute with."

    def _compiled(self, horizon: Floats) -> tuple[Model, list[Cell]]:
        """The model with another horizon, and its own copies of the other cells."""
        model = self.model
        if cells := [cell for cell in self.cells if cell in model.horizon_cells]:
            edited = Editor(model.document, model.dimensions).apply(setting(cells, horizon))
            model = compiled(edited.document, model.limits)
        return model, [model.inputs.cells[cell.address] for cell in self._others]
