"""A model's states, events and formulas, as tables."""

from collections.abc import Iterator
from typing import Any

from core.scenario.markov import Markov
from core.scenario.schema import FormulaGrid, NamedFormula
from reports.blocks import Block, block
from reports.subject import Subject
from reports.words.catalogue import listed
from reports.words.labels import Labels, printable

HEADINGS = {
    "next": ("From", "To, with what chance"),
    "rates": ("From", "To, at what rate a year"),
    "share": ("State", "Share in it"),
}


def structure_of(subject: Subject) -> Iterator[Block]:
    scenario, label = subject.model.scenario, subject.label
    if markov := scenario.markov:
        yield _states_and_events(markov, label)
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


def _states_and_events(markov: Markov, label: Labels) -> Block:
    rows = [
        [name, _pairs(each), ""]
        for name, each in (("At the start", markov.start), ("New people a year", markov.inflow))
        if each
    ]
    for name, state in markov.states.items():
        earned = state.rewards | {
            f"{key} {when}": each
            for when, some in (
                ("at the start", state.rewards_at_start),
                ("at the end", state.rewards_at_end),
            )
            for key, each in some.items()
        }
        rows.append(
            [
                label.of("state", name),
                _written(getattr(state, markov.movement) or ""),
                _pairs(earned),
            ]
        )
    rows += [
        [label.of("state", name), _pairs(each.next), _pairs(each.rewards)]
        for name, each in markov.events.items()
    ]
    return block(
        "States and events",
        [*HEADINGS[markov.movement], "Earns"],
        rows,
        note=printable(" ".join(_notes(markov))),
    )


def _notes(markov: Markov) -> Iterator[str]:
    if markov.cycles == 0:
        yield "A decision tree, with no cycles."
    else:
        yield f"Cycles: {_written(markov.cycles)}, each of {_written(markov.cycle_years)} in years."
        if markov.movement == "rates":
            yield "Time is continuous, and a state's rewards are per year. An event's branches are chances."
        else:
            yield f"Correction: {markov.correction.replace('_', ' ')}."
    if markov.by:
        mix = "" if markov.mix is None else f", in the shares {_written(markov.mix)}"
        yield f"People are kept apart by {listed(markov.by)}{mix}."
    if markov.ageing:
        yield f"They age along {markov.ageing.along} at {_written(markov.ageing.rate)} a year."
    for name, clock in markov.clocks.items():
        stop = "" if clock.max is None else f", up to {clock.max}"
        yield f"{name} is the cycles spent without a break in {listed(clock.states)}{stop}."
    for name, counter in markov.counters.items():
        yield f"{name} counts earlier passages through {listed(counter.events)}, up to {counter.max}."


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
