"""A model's outcomes over many draws, gathered chunk by chunk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from core.arrays import Flags, Floats
from core.evaluation.diagnosis import diagnose
from core.evaluation.evaluator import Evaluation, Evaluator
from core.evaluation.settling import evaluated, refined, timeline_of
from core.formulas.graph import Node
from core.model.model import Comparison, Model
from core.problems import ModelError
from core.progress import Progress, no_progress
from core.scenario.cells import Cell
from core.threads import for_each

RUNS_OF_A_SEARCH = 30
TOTALS_AT_A_TIME = 4_000_000


@dataclass(frozen=True)
class Outcomes:
    """Every array ends in (strategy, group, draw), with `overall` after the scenario's groups."""

    model: Model
    values: dict[str, Floats]
    """Per person, by outcome. The outcome's own dimensions, if it keeps any, come first."""
    population: Floats
    """Its last axis has length 1 if no varied cell moves it."""
    extras: list[Floats]
    """Further nodes that were asked for, without `overall`. They may be undefined (NaN)."""
    invalid: Flags
    undiscounted: dict[str, Floats] = field(default_factory=dict)
    """Like `values`, for the base case of a cohort."""

    def totals(self, outcome: str) -> Floats:
        """For an additive outcome."""
        return self.values[outcome] * self.population

    def totals_in_pieces(self, outcome: str) -> Iterator[Floats]:
        """The same, a few groups at a time, so that a large PSA is never copied whole."""
        values = self.values[outcome]
        step = max(1, TOTALS_AT_A_TIME // values[..., 0, :].size)
        for first in range(0, values.shape[-2], step):
            some = slice(first, first + step)
            yield values[..., some, :] * self.population[:, some]

    def cost_and_effect(self, comparison: Comparison, group: int | slice) -> tuple[Floats, Floats]:
        """Each as (strategy, draw), or by group too, on the comparison's basis. The effect is not yet a gain."""
        record, people = comparison.record, self.population[:, group]
        cost = self.values[record.cost][:, group]
        effect = (
            np.zeros(cost.shape) if record.effect is None else self.values[record.effect][:, group]
        )
        return (cost * people, effect * people) if record.basis == "total" else (cost, effect)

    @property
    def arrays(self) -> list[Floats]:
        return [*self.values.values(), self.population, *self.extras]

    def take(self, draws: Flags | slice) -> "Outcomes":
        """Some of the draws. With a slice, writing to them writes to these."""
        return replace(
            self,
            values={name: values[..., draws] for name, values in self.values.items()},
            population=self.population[
                ..., draws if self.population.shape[-1] > 1 else slice(None)
            ],
            extras=[values[..., draws] for values in self.extras],
            invalid=self.invalid[draws],
        )


class OutcomeEvaluator:
    """Evaluates all of a model's outcomes, and any `extras`, as `cells` vary."""

    def __init__(
        self,
        model: Model,
        cells: Sequence[Cell] = (),
        extras: Sequence[Node] = (),
        recorded: Sequence[Node] = (),
        *,
        draws: int = 1,
        far_afield: bool = False,
        undiscounted: bool = True,
    ) -> None:
        """`extras` may vary by strategy and group alone. `far_afield` is for values that are no draws."""
        self.model, self.extras, self.far_afield = model, extras, far_afield
        outcomes = [node for outcome in model.outcomes.values() for node in outcome.nodes]
        wanted = [*outcomes, *model.population, *extras]
        self.has_undiscounted = bool(undiscounted and model.cohort and not cells)
        if self.has_undiscounted:
            wanted += [node for outcome in model.outcomes.values() for node in outcome.undiscounted]
        runs = RUNS_OF_A_SEARCH if far_afield and model.solver else 1
        make = partial(Evaluator, model, cells, wanted, recorded, draws=draws, runs=runs)
        # A job asks for its base case and its draws several times: to be sized, and then to be run.
        is_usual = not (extras or recorded or far_afield)
        key = ("evaluator", tuple(cells), draws, self.has_undiscounted)
        self.evaluator = model.once(key, make) if is_usual else make()

    def base_case(self, progress: Progress = no_progress) -> tuple[Outcomes, list[Floats]]:
        """With no cell varied: the outcomes and the recorded nodes. Raises if a check fails."""
        evaluation = self.evaluator.evaluate(timeline_of(self.model, progress), progress=progress)
        if evaluation.invalid.any():
            raise ModelError(diagnose(self.model))
        outcomes = self.allocate(1)
        if self.has_undiscounted:
            plain = {name: np.empty(each.shape) for name, each in outcomes.values.items()}
            outcomes = replace(outcomes, undiscounted=plain)
        self._store(evaluation, outcomes)
        return outcomes, evaluation.recorded

    def evaluate(self, draws: Floats, progress: Progress = no_progress) -> Outcomes:
        """`draws` is (cells, draws). Invalid ones are flagged; `diagnose` says why."""
        outcomes = self.allocate(draws.shape[1])
        self.fill(outcomes, draws, progress)
        return outcomes

    def allocate(self, count: int) -> Outcomes:
        model = self.model
        strategies, groups = len(model.strategies), len(model.dimensions["group"])
        steady = self.evaluator.schedule.is_fixed(model.population[0])
        return Outcomes(
            model,
            {
                name: np.empty((*map(len, outcome.by), strategies, len(outcome.groups), count))
                for name, outcome in model.outcomes.items()
            },
            np.empty((strategies, len(model.groups), 1 if steady else count)),
            [np.empty((strategies, groups, count)) for _ in self.extras],
            np.empty(count, dtype=bool),
        )

    def fill(self, outcomes: Outcomes, draws: Floats, progress: Progress = no_progress) -> None:
        def fill_chunk(first: int, within: Progress) -> None:
            chunk = slice(first, first + self.evaluator.effort.chunk)
            self._store(self._evaluated(draws[:, chunk], within), outcomes.take(chunk))
            within(1)

        timeline_of(self.model, progress)  # settled here, and not by each thread
        for_each(range(0, draws.shape[1], self.evaluator.effort.chunk), fill_chunk, progress)

    def _evaluated(self, draws: Floats, progress: Progress) -> Evaluation:
        if self.far_afield and self.model.solver:
            return refined(self.evaluator, draws, progress)
        return evaluated(self.evaluator, draws, progress)

    def _store(self, evaluation: Evaluation, outcomes: Outcomes) -> None:
        groups = len(self.model.dimensions["group"])
        computed = iter(evaluation.wanted)
        for array in (*outcomes.arrays, *outcomes.undiscounted.values()):
            array[..., :groups, :] = next(computed)
            if array.shape[-2] > groups:
                array[..., groups:, :] = next(computed)
        outcomes.invalid[:] = evaluation.invalid


def base_case(model: Model, extras: Sequence[Node] = ()) -> Outcomes:
    return OutcomeEvaluator(model, extras=extras).base_case()[0]
