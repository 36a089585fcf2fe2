"""A model's states, events and formulas, as tables."""

from collections.abc import Iterator
from typing import Any

from core.scenario.schema import FormulaGrid, NamedFormula
from reports.blocks import Block, block
from reports.subject import Subject
from reports.words.labels import printable


def structure_of(subject: Subject) -> Iterator[Block]:
    scenario, label = subject.model.scenario, subject.label
    if markov := scenario.markov:
        places: dict[str, Any] = {**markov.states, **markov.events}
        rows = [["At the start", _pairs(markov.start), ""]]
        for name, place in places.items():
            earned = place.rewards | {
                f"{key} at the start": each
                for key, each in getattr(place, "rewards_at_start", {}).items()
            }
            rows.append([label.of("state", name), _pairs(place.next or {}), _pairs(earned)])
        note = (
            "A decision tree, with no cycles."
            if markov.cycles == 0
            else (
                f"Cycles: {_written(markov.cycles)}, each of {_written(markov.cycle_years)} in years. "
                f"Correction: {markov.correction.replace('_', ' ')}."
            )
        )
        yield block("States and events", ["From", "To, with what chance", "Earns"], rows, note=note)
    formulas = {
        **scenario.formulas,
        **{
            name: each.formula
            for name, each in scenario.outcomes.items()
            if each.formula is not None
        },
    }
    if not formulas:
        return
    yield block(
        "Formulas",
        ["Name", "Formula"],
        [[printable(name), _written(each)] for name, each in formulas.items()],
    )


def _pairs(entries: dict[str, Any]) -> str:
    return printable("; ".join(f"{name}: {_written(each)}" for name, each in entries.items()))


def _written(formula: Any) -> str:
    if isinstance(formula, NamedFormula | FormulaGrid):
        return _written(formula.formula if isinstance(formula, NamedFormula) else formula.values)
    if isinstance(formula, dict):
        return _pairs(formula)
    if isinstance(formula, list):
        return ", ".join(map(_written, formula))
    return printable(f"{formula:g}" if isinstance(formula, float) else str(formula))
