"""A PSA's draws, as R's packages read them."""

from collections.abc import Iterable, Iterator
from typing import Literal

from core.draws import Draws
from core.evaluation.outcomes import OutcomeEvaluator, base_case
from core.model.model import Comparison, Model
from core.problems import Problem, refuse
from core.scenario.addresses import quoted

Matrix = Literal["costs", "effects", "parameters"]


def matrix_of(
    model: Model, comparison: Comparison, group: str, which: Matrix, blocks: Iterable[Draws]
) -> Iterator[Draws]:
    """A column for each strategy, on the comparison's basis and with higher effects better."""
    cells, record = model.inputs.uncertain, comparison.record
    factor = base_case(model).population[:, model.groups.index(group)]
    if record.basis != "total":
        factor = factor**0
    elif which != "parameters" and not OutcomeEvaluator(model, cells).evaluator.schedule.is_fixed(
        model.population[0]
    ):
        refuse(
            [
                Problem(
                    "/query/comparison",
                    "The population is uncertain, so totals are not among the draws. Use a comparison per person.",
                )
            ]
        )
    if which == "effects" and record.effect is None:
        refuse(
            [
                Problem(
                    "/query/comparison",
                    f"'{comparison.name}' is of costs alone, so it has no effects.",
                )
            ]
        )
    outcome, sign = (record.cost, 1) if which == "costs" else (record.effect, comparison.sign)

    def narrowed(block: Draws) -> Draws:
        if which == "parameters":
            return Draws(block.columns[: len(cells)], block.numbers, [block.values[: len(cells)]])
        rows = [
            block.columns.index(f"{outcome}|{quoted(each)}|{quoted(group)}")
            for each in model.strategies
        ]
        return Draws(model.strategies, block.numbers, [sign * factor * block.values[rows]])

    return map(narrowed, blocks)
