"""An outcome per person in each year since entering the model, undiscounted."""

import numpy as np

from core.arrays import Floats
from core.dynamics.horizon import cycle_weights
from core.dynamics.rewards import Earning
from core.evaluation.outcomes import OutcomeEvaluator
from core.evaluation.program import Program, Values
from core.formulas.graph import in_order
from core.model.model import Model
from core.progress import Progress


def by_year(model: Model, outcome: str, years: int, progress: Progress) -> Floats:
    """(strategy, group, year). Whatever is not earned in a cohort's cycles falls in the first year.

    An outcome that is a formula of others is worked out on their totals up to each year's end.
    """
    so_far: Values = {}
    if cohort := model.cohort:
        streams = [each.each_cycle or each.undiscounted for each in cohort.earnings]
        _, recorded = OutcomeEvaluator(model, recorded=streams).base_case(progress)
        ends = np.arange(1, years + 1) / cohort.horizon.cycle_years
        totals = {
            name: np.zeros((1, 1, years))
            for name, each in model.outcomes.items()
            if each.record.formula is None
        }
        for earning, stream in zip(cohort.earnings, recorded, strict=True):
            totals[earning.outcome] = totals[earning.outcome] + _cumulative(earning, stream, ends)
        so_far = {model.scope.node(name).key: total for name, total in totals.items()}
    node = model.scope.node(outcome)
    Program(in_order([node], known=so_far), kept={node.key}).run(so_far)
    shape = (len(model.strategies), len(model.dimensions["group"]), years)
    return np.diff(np.broadcast_to(so_far[node.key], shape), prepend=0)


def _cumulative(earning: Earning, stream: Floats, ends: Floats) -> Floats:
    """What is earned by each of `ends`, in cycles. A cycle that spans two years is split evenly."""
    if earning.each_cycle is None:
        return np.asarray(stream[0])
    cycles, amounts = len(stream) - 1, stream[..., 0]
    if earning.correction == "end":
        in_cycle = amounts[1:]
    elif earning.correction in ("half_cycle", "simpson"):
        # The weight of each point between two cycles is shared by them.
        weights = cycle_weights(earning.correction, cycles)
        weights[1:-1] /= 2
        weighted = weights[:, None, None] * amounts
        in_cycle = weighted[:-1] + weighted[1:]
    else:
        in_cycle = amounts[:-1]
    done = (ends - np.arange(cycles)[:, None]).clip(0, 1)
    return np.tensordot(in_cycle, done, axes=(0, 0))
