"""The decision that an analysis judges: one comparison, in one group."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from pydantic import Field

from core.analyses.shared.analysis import Options
from core.arrays import Floats
from core.evaluation.outcomes import Outcomes
from core.model.model import Comparison, Model
from core.problems import InvalidInput, Problem, pointer, refuse, unknown
from core.scenario.dimensions import OVERALL


class ComparisonOptions(Options):
    comparison: str | None = Field(default=None, description="Null: the scenario's first.")


class DecisionOptions(ComparisonOptions):
    group: str | None = Field(default=None, description="Null: `overall`, or else the first.")


DecisionT = TypeVar("DecisionT", bound=DecisionOptions)


@dataclass(frozen=True)
class Decision:
    model: Model
    comparison: Comparison
    group: int

    @property
    def challengers(self) -> list[int]:
        """Every strategy but the comparator."""
        return [at for at in range(len(self.model.strategies)) if at != self.comparison.comparator]

    def cost_and_gain(self, outcomes: Outcomes) -> tuple[Floats, Floats]:
        """Each as (strategy, draw)."""
        cost, effect = outcomes.cost_and_effect(self.comparison, self.group)
        return cost, self.comparison.sign * effect


def find_comparison(model: Model, name: str | None) -> Comparison:
    if not model.comparisons:
        refuse(
            [
                problem_with(
                    "comparison", "This analysis needs one: add 'comparisons' to the scenario."
                )
            ]
        )
    refuse(unknown_names("comparison", [name], model.comparisons, "comparison"))
    return next(iter(model.comparisons.values())) if name is None else model.comparisons[name]


def find_group(groups: list[str], name: str | None) -> str:
    refuse(unknown_names("group", [name], groups, "group"))
    return name if name is not None else OVERALL if OVERALL in groups else groups[0]


def find_decision(model: Model, options: DecisionOptions) -> Decision:
    comparison = find_comparison(model, options.comparison)
    return Decision(
        model, comparison, comparison.groups.index(find_group(comparison.groups, options.group))
    )


def with_decision(model: Model, options: DecisionT) -> DecisionT:
    """The options with their comparison and group filled in."""
    decision = find_decision(model, options)
    group = decision.comparison.groups[decision.group]
    return options.model_copy(update={"comparison": decision.comparison.name, "group": group})


def need_threshold(comparison: Comparison, instead: str = "") -> float:
    if comparison.threshold is None:
        detail = f"The comparison '{comparison.name}' has no 'threshold'. Give it one{instead}."
        raise InvalidInput([problem_with("comparison", detail)])
    return comparison.threshold


def need_effect(comparison: Comparison, option: str = "comparison") -> str:
    if comparison.record.effect is None:
        detail = (
            f"The comparison '{comparison.name}' is of costs alone, but this needs an 'effect'."
        )
        raise InvalidInput([problem_with(option, detail)])
    return comparison.record.effect


def need_groups(model: Model, fewest: int) -> list[int]:
    """The positions of the groups in the total, in the scenario's order."""
    in_total = sorted(model.dimensions["group"].summed.tolist()) if model.scenario.groups else []
    if len(in_total) < fewest:
        detail = f"This analysis needs {fewest} or more groups in the total, but there are {len(in_total)}."
        raise InvalidInput([Problem("/groups", f"{detail} Add 'groups' to the scenario.")])
    return in_total


def need_totals(model: Model, *outcomes: str) -> None:
    refuse(
        Problem(
            pointer("outcomes", name), f"'{name}' is not additive, but this analysis needs totals."
        )
        for name in outcomes
        if not model.outcomes[name].record.additive
    )


def need_one_figure(model: Model, outcome: str, option: str) -> None:
    refuse(unknown_names("outcome", [outcome], model.outcomes, option))
    if by := model.outcomes[outcome].by:
        detail = (
            f"'{outcome}' varies by '{by[0].name}'. Use an outcome that picks or sums over that."
        )
        raise InvalidInput([problem_with(option, detail)])


def unknown_names(
    kind: str, names: Iterable[str | None], known: Iterable[str], option: str
) -> Iterator[Problem]:
    choices = dict.fromkeys(known)
    for name in names:
        if name is not None and name not in choices:
            yield problem_with(option, unknown(kind, name, choices))


def problem_with(option: str, detail: str) -> Problem:
    return Problem(f"/analysis/{option}", detail)
