"""Refuse an analysis's options, or a model that lacks what it needs."""

from collections.abc import Iterable, Iterator

from core.model.model import Comparison, Model
from core.problems import InvalidInput, Problem, pointer, refuse, unknown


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
