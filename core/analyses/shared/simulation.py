"""Run a model on random draws. Every analysis that draws does so here, and gets the same."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from core.analyses.shared.analysis import Demand, Options
from core.arrays import Flags, Floats, Indices
from core.doubts import OF_THE_DRAWS
from core.evaluation.buffers import keep_freed_memory
from core.evaluation.diagnosis import diagnose
from core.evaluation.outcomes import OutcomeEvaluator, Outcomes
from core.formulas.graph import Node, in_order
from core.formulas.parameter_nodes import parameters_in
from core.model.model import Model
from core.problems import ModelError, Problem, listing
from core.progress import Progress
from core.sampling.sampler import Sampler
from core.sampling.streams import BLOCK, blocks_of
from core.scenario.base import Whole
from core.scenario.cells import Cell
from core.threads import for_each

MOST_DROPPED = 0.05
MOST_VALUES_SHOWN = 20
PIECES_FOR_A_CORE = 4
"""Enough that no core idles long at the end."""
WORK_IN_A_PART = 2e9
NUMBERS_IN_A_PART = 3_000_000
WORK_OF_SENDING_A_NUMBER = 200
ON_THE_EDGE = (
    "The model is so near to being invalid that rounding decides. Look for a difference that should "
    "be 0 under a root or a logarithm, and guard it with max(0, ...)."
)


class SimulationOptions(Options):
    iterations: Whole = Field(default=10_000, ge=1, description="How many draws.")
    seed: Whole = Field(
        default=0, ge=0, lt=2**64, description="The same seed gives the same draws."
    )
    level: float = Field(default=0.95, gt=0, lt=1, description="The share of draws in an interval.")
    invalid_draws: Literal["fail", "drop"] = Field(
        default="fail",
        description="On a draw that breaks the model: fail, or drop it (up to 5%) with a warning.",
    )


@dataclass(frozen=True)
class Simulation:
    outcomes: Outcomes
    cells: Sequence[Cell]
    """Those whose draws are kept: all that are uncertain, or none."""
    cell_values: Floats
    """(cells, draws)."""
    numbers: Indices
    """Of the draws that are left, from 1."""

    @property
    def arrays(self) -> list[Floats | Flags]:
        return [self.cell_values, *self.outcomes.arrays, self.outcomes.invalid]


class Simulator:
    def __init__(
        self,
        model: Model,
        options: SimulationOptions,
        extras: Sequence[Node] = (),
        *,
        keep_cells: bool = False,
    ) -> None:
        self.model, self.options = model, options
        self.sampler = Sampler(model.inputs)
        self.kept = self.sampler.cells if keep_cells else []
        self.outcomes = OutcomeEvaluator(
            model, self.sampler.cells, extras, draws=options.iterations
        )
        places = len(model.strategies) * len(model.groups)
        self.numbers_in_a_draw = len(self.kept) + model.outcome_size + len(extras) * places

    def demand(self) -> Demand:
        draws, evaluator = self.options.iterations, self.outcomes.evaluator
        at_work = evaluator.effort.numbers_held(draws) + len(self.sampler.cells) * min(draws, BLOCK)
        return Demand(
            work=self.sampler.work(draws) + evaluator.effort.work(draws),
            numbers=self.numbers_in_a_draw * draws + at_work,
            iterations=draws,
        )

    def run(self, progress: Progress) -> Simulation:
        """The valid draws. Raises ModelError on an invalid one, unless such are to be dropped."""
        return self._settled(self._simulate(range(self.options.iterations), progress))

    def drop(
        self, simulation: Simulation, invalid: Flags, why: Callable[[int], list[Problem]]
    ) -> Simulation:
        """Apply `invalid_draws` to the flagged draws. `why` explains the draw at a position."""
        if not invalid.any():
            return simulation
        first, iterations = int(invalid.argmax()), self.options.iterations
        dropped = iterations - np.count_nonzero(~invalid)
        if self.options.invalid_draws == "fail":
            mend = (
                "If such a draw can truly happen, mend the formula; if not, narrow the distributions. "
                "Setting 'invalid_draws' to 'drop' leaves such draws out, which moves the means."
            )
        elif dropped > MOST_DROPPED * iterations:
            mend = (
                f"{dropped:,} of {iterations:,} draws are invalid, and dropping over "
                f"{MOST_DROPPED:.0%} would bias the result. Narrow the distributions."
            )
        else:
            outcomes, values = (
                simulation.outcomes.take(~invalid),
                simulation.cell_values[:, ~invalid],
            )
            return Simulation(outcomes, simulation.cells, values, simulation.numbers[~invalid])
        number = int(simulation.numbers[first])
        raise ModelError(
            Problem(
                each.pointer, f"In draw {number}: {each.detail} {self._values(number, each)} {mend}"
            )
            for each in why(first)
        )

    def warnings(self, simulation: Simulation) -> list[str]:
        found = list(_distribution_warnings(self.model))
        if dropped := self.options.iterations - len(simulation.numbers):
            were = "was" if dropped == 1 else "were"
            found.append(
                f"{dropped:,} of {self.options.iterations:,} draws {were} invalid and {were} dropped. "
                "To see why, run it with 'invalid_draws' set to 'fail'."
            )
        return found

    def parts(self) -> list[range]:
        """Runs of draws for workers to share; just one unless computing far outweighs sending."""
        draws, work = self.options.iterations, self.demand().work
        if work < max(
            2 * WORK_IN_A_PART, WORK_OF_SENDING_A_NUMBER * self.numbers_in_a_draw * draws
        ):
            return [range(draws)]
        size = max(
            1, int(min(draws * WORK_IN_A_PART / work, NUMBERS_IN_A_PART / self.numbers_in_a_draw))
        )
        size = max(
            size - size % BLOCK if size > BLOCK else size,
            min(self.outcomes.evaluator.effort.chunk, draws),
        )
        return [range(first, min(first + size, draws)) for first in range(0, draws, size)]

    def compute_part(self, index: int, progress: Progress) -> bytes:
        file = io.BytesIO()
        part = self._simulate(self.parts()[index], progress)
        for array in part.arrays:
            np.save(file, array)
        return file.getvalue()

    def merge(self, parts: Iterable[bytes], progress: Progress) -> Simulation:
        """What `run` would give, from every part in order."""
        whole = self._allocate(range(self.options.iterations))
        for draws, part in zip(self.parts(), parts, strict=True):
            file, into = io.BytesIO(part), self._view(whole, slice(draws.start, draws.stop))
            for array in into.arrays:
                # A part from release 0.1.0 may have cells that are now drawn again.
                array[...] = np.load(file)[: len(array)]
            progress(draws.stop / self.options.iterations)
        return self._settled(whole)

    def _simulate(self, draws: range, progress: Progress) -> Simulation:
        keep_freed_memory()
        whole = self._allocate(draws)

        def simulate(block: range, within: Progress) -> None:
            first, last = block.start - draws.start, block.stop - draws.start
            into = self._view(whole, slice(first, last))
            values = self.sampler.sample(self.options.seed, block)
            into.cell_values[:] = values[: len(self.kept)]
            self.outcomes.fill(into.outcomes, values, within)
            if self.options.invalid_draws == "fail":
                self._settled(into)

        has_many_chunks = self.outcomes.evaluator.effort.chunk * PIECES_FOR_A_CORE <= BLOCK
        fewest = PIECES_FOR_A_CORE if has_many_chunks else 0
        for_each(list(blocks_of(draws)), simulate, progress, fewest_for_a_core=fewest)
        return whole

    def _settled(self, simulation: Simulation) -> Simulation:
        def why(position: int) -> list[Problem]:
            draw = self._draw(simulation.numbers[position])
            return diagnose(self.model, self.sampler.cells, draw) or [Problem("", ON_THE_EDGE)]

        return self.drop(simulation, simulation.outcomes.invalid, why)

    def _allocate(self, draws: range) -> Simulation:
        values = np.empty((len(self.kept), len(draws)))
        numbers = np.arange(draws.start, draws.stop) + 1
        return Simulation(self.outcomes.allocate(len(draws)), self.kept, values, numbers)

    @staticmethod
    def _view(whole: Simulation, draws: slice) -> Simulation:
        values, numbers = whole.cell_values[:, draws], whole.numbers[draws]
        return replace(
            whole, outcomes=whole.outcomes.take(draws), cell_values=values, numbers=numbers
        )

    def _draw(self, number: int) -> Floats:
        return self.sampler.sample(self.options.seed, range(number - 1, number))[:, 0]

    def _values(self, number: int, problem: Problem) -> str:
        """The drawn values that lead to a problem; all of them where that is not known."""
        nodes = in_order(each for check in self.model.checks for each in check.subjects.values())
        at_fault = [
            node for node in nodes if f"{node.origin.pointer}/".startswith(f"{problem.pointer}/")
        ]
        used = {each.name for each in parameters_in(at_fault)}
        drawn = list(zip(self.sampler.cells, self._draw(number).tolist(), strict=True))
        drawn.sort(key=lambda pair: pair[0].parameter not in used)
        shown = ", ".join(
            f"{cell.address} = {value:.6g}" for cell, value in drawn[:MOST_VALUES_SHOWN]
        )
        return f"That draw has {shown}{', and more' if len(drawn) > MOST_VALUES_SHOWN else ''}."


def _distribution_warnings(model: Model) -> Iterator[str]:
    if not model.inputs.uncertain:
        yield "Nothing is uncertain: no cell is drawn, so every draw is the base case."
    in_thresholds = {name for each in model.comparisons.values() for name in each.threshold_uses}
    drawn = dict.fromkeys(cell.parameter for cell in model.inputs.uncertain)
    if names := listing(name for name in drawn if name in in_thresholds):
        yield f"{names} is drawn, but the threshold that it sets stays at its base value."
    for check in OF_THE_DRAWS:
        yield from check(model)
