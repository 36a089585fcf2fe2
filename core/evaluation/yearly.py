"""An outcome per person in each year since entering the model, undiscounted."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats
from core.dynamics.horizon import cycle_weights, simpson_panels
from core.dynamics.rewards import Earning
from core.evaluation.evaluator import NO_CELLS, Evaluator
from core.evaluation.program import Values, computed
from core.evaluation.settling import evaluated
from core.formulas.elementwise import TOLERANCE
from core.formulas.graph import in_order
from core.formulas.parameter_nodes import parameter_of, parameter_values
from core.model.model import Model
from core.progress import Progress, no_progress
from core.scenario.cells import Cell

NUMBERS_AT_A_TIME = 4_000_000


class Yearly:
    """Whatever is not earned in a cohort's cycles falls in the first year.

    An outcome that is a formula of others is worked out on their totals up to each year's end.
    """

    def __init__(
        self, model: Model, outcome: str, years: int, cells: Sequence[Cell] = (), draws: int = 1
    ) -> None:
        self.model, self.years, self.cells = model, years, cells
        self._node = model.scope.node(outcome)
        used = {node.key for node in in_order([self._node])}
        earnings = model.cohort.earnings if model.cohort else []
        self._earnings = [each for each in earnings if model.scope.node(each.outcome).key in used]
        streams = [each.each_cycle or each.so_far for each in self._earnings]
        once = [each.undiscounted for each in self._earnings if each.timing in ("entry", "end")]
        self.evaluator = Evaluator(model, cells, once, list(filter(None, streams)), draws=draws)

    @property
    def numbers_in_a_draw(self) -> int:
        model = self.model
        points = max(model.cohort.horizon.cycles + 1, self.years) if model.cohort else 1
        largest = max(node.size for node in in_order([self._node]) if not node.has("cycle"))
        places = len(model.strategies) * len(model.groups)
        return places * points * len(self._earnings) + self.years * max(places, largest)

    @property
    def chunk(self) -> int:
        return max(1, min(self.evaluator.effort.chunk, NUMBERS_AT_A_TIME // self.numbers_in_a_draw))

    def earned(self, draws: Floats = NO_CELLS, progress: Progress = no_progress) -> Floats:
        """(strategy, group, year, draw), for `draws` as (cells, draws) that are known to be valid."""
        model, count = self.model, draws.shape[1]
        # Years and draws share the last axis while the formula is worked out.
        rows = dict(zip(self.cells, np.tile(draws, self.years), strict=True))
        known = self._totals(draws, progress)
        for node in in_order([self._node], known):
            if parameter := parameter_of(node):
                known[node.key] = parameter_values(parameter, rows)
        (so_far,) = computed([self._node], known)
        places = (len(model.strategies), len(model.dimensions["group"]))
        by_year = np.broadcast_to(so_far, (*places, self.years * count))
        return np.diff(by_year.reshape(*places, self.years, count), axis=-2, prepend=0)

    def _totals(self, draws: Floats, progress: Progress) -> Values:
        if not self._earnings or (cohort := self.model.cohort) is None:
            return {}
        ends = np.arange(1, self.years + 1) / cohort.horizon.cycle_years
        totals: dict[str, Floats] = {}
        found = evaluated(self.evaluator, draws, progress, self.years)
        once, streams = iter(found.wanted), iter(found.recorded)
        for earning in self._earnings:
            if earning.each_cycle:
                earned = _cumulative(earning, next(streams), ends)
            elif earning.so_far:  # it was recorded as each year ended, until the horizon
                stream = next(streams)
                earned = np.moveaxis(stream.take(range(self.years), axis=0, mode="clip"), 0, -2)
            else:
                is_due = ends >= (earning.timing == "end") * cohort.horizon.cycles - TOLERANCE
                earned = next(once)[..., None, :] * is_due[:, None]
            so_far = totals.get(earning.outcome, np.zeros((1, 1, self.years, draws.shape[1])))
            totals[earning.outcome] = so_far + earned
        node = self.model.scope.node
        return {node(name).key: each.reshape(*each.shape[:2], -1) for name, each in totals.items()}


def _cumulative(earning: Earning, stream: Floats, ends: Floats) -> Floats:
    """What is earned by each of `ends`, in cycles. A cycle that spans two years is split evenly,
    but for what is earned as it starts."""
    if earning.correction == "all":
        in_cycle = stream
    elif earning.correction == "end":
        in_cycle = stream[1:]
    elif earning.correction == "half_cycle":
        in_cycle = (stream[:-1] + stream[1:]) / 2
    elif earning.correction == "simpson":
        in_cycle = _simpson_by_cycle(stream)
    else:
        in_cycle = stream[:-1]
    done = (ends - np.arange(len(in_cycle))[:, None]).clip(0, 1)
    if earning.timing == "cycle_start":
        done = (done > TOLERANCE).astype(float)
    return np.tensordot(in_cycle, done, axes=(0, 0)).swapaxes(-1, -2)


def _simpson_by_cycle(stream: Floats) -> Floats:
    """Simpson's rule totals two or three cycles at a time. They share that as trapezoids would."""
    in_cycle = (stream[:-1] + stream[1:]) / 2
    for panel in simpson_panels(len(in_cycle)):
        own = in_cycle[panel.start : panel.stop]
        weights = cycle_weights("simpson", len(panel))
        total = np.tensordot(weights, stream[panel.start : panel.stop + 1], axes=1)
        sizes = abs(own) + (own == 0).all(axis=0)
        own += (total - own.sum(axis=0)) * sizes / sizes.sum(axis=0)
    return np.asarray(in_cycle)
