"""The audit's checks on the inputs. Each yields its findings, or raises NotApplicableError."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from core.analyses.audit.applicability import NotApplicableError
from core.analyses.shared.levers import levers_of
from core.analyses.shared.moves import Moves
from core.arrays import Floats
from core.economics.frontier import SAME
from core.evaluation.outcomes import Outcomes
from core.evaluation.what_if import WhatIf
from core.formulas.graph import Node
from core.formulas.parameter_nodes import parameters_in
from core.model.model import Model
from core.progress import Progress, no_progress
from core.sampling.sampler import Sampler

DRAWS = 1000
NUDGES = np.array([-0.9, -0.1, 0.1, 1])


@dataclass
class InputAudit:
    model: Model
    base: Outcomes
    progress: Progress = no_progress

    @cached_property
    def used_otherwise(self) -> set[str]:
        """By the horizon, a threshold, or the options of an analysis."""
        model = self.model
        words = re.findall(r"\w+", json.dumps(model.scenario.analyses, ensure_ascii=False))
        nodes = (named for word in words if isinstance(named := model.scope.names.get(word), Node))
        return {cell.parameter for cell in model.horizon_cells}.union(
            (each.name for each in parameters_in(nodes)),
            *(each.threshold_uses for each in model.comparisons.values()),
        )

    def parameters_used(self) -> Iterator[str]:
        for name in self.model.inputs.parameters:
            if name not in self.model.parameters_used and name not in self.used_otherwise:
                yield f"Nothing uses '{name}'. Use it in a formula, or remove it."

    def parameters_move_outcomes(self) -> Iterator[str]:
        for name in sorted(self.model.parameters_used - self.used_otherwise):
            what_if = WhatIf(self.model, self.model.inputs.parameters[name].cells)
            values = what_if.base_values(len(NUDGES))
            # Unequal nudges, or a grid that is only used as shares of its sum would seem idle.
            nudges = np.outer(np.linspace(1, 0.5, len(values)), NUDGES)
            moved = what_if.evaluate(
                values + nudges * np.where(values == 0, 1, values), self.progress
            )
            same = np.isclose(_numbers(moved), _numbers(self.base), rtol=SAME, atol=0)
            if same[..., ~moved.invalid].all() and not moved.invalid.all():
                yield f"'{name}' moves no outcome. Look for a factor of 0, or a branch that is never taken."

    def strategies_differ(self) -> Iterator[str]:
        if len(self.model.strategies) < 2:
            raise NotApplicableError("There is one strategy.")
        for (first, a), (second, b) in combinations(
            zip(self.model.strategies, _numbers(self.base), strict=True), 2
        ):
            if np.allclose(a, b, rtol=SAME, atol=0):
                yield f"'{first}' and '{second}' have the same outcomes. Let an input vary by strategy."

    def ranges_valid(self) -> Iterator[str]:
        ranged = (cell for cell in self.model.inputs.cells.values() if cell.range)
        if not (levers := levers_of(self.model, ranged)):
            raise NotApplicableError("No cell has a range.")
        moves = Moves(self.model, levers)
        settings = moves.one_at_a_time(2)
        for point in np.flatnonzero(moves.evaluate(settings, self.progress).invalid).tolist():
            end, name = ("low", "high")[point % 2], levers[point // 2].name
            yield f"The {end} end of {name} breaks the model; narrow it. {moves.why(settings, point)}"

    def draws_valid(self) -> Iterator[str]:
        sampler = Sampler(self.model.inputs)
        if not sampler.cells:
            raise NotApplicableError("Nothing is uncertain.")
        what_if, values = WhatIf(self.model, sampler.cells), sampler.sample(0, range(DRAWS))
        if (invalid := what_if.evaluate(values, self.progress).invalid).any():
            why = what_if.why(values[:, invalid.argmax()])
            yield f"{invalid.sum()} of {DRAWS:,} draws break the model; narrow the distributions. {why}"


def _numbers(outcomes: Outcomes) -> Floats:
    """Every outcome and the population, as (strategy, number, point)."""
    strategies, points = len(outcomes.model.strategies), len(outcomes.invalid)
    arrays = (np.broadcast_to(each, (*each.shape[:-1], points)) for each in outcomes.arrays)
    return np.concatenate(
        [np.moveaxis(each, -3, 0).reshape(strategies, -1, points) for each in arrays], axis=1
    )
