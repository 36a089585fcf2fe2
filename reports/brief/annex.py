"""The brief's annex: results in full, changes, inputs, the model, how to rerun it, and CHEERS."""

from collections.abc import Iterable, Iterator
from typing import Any

from core.scenario.schema import FormulaGrid, NamedFormula
from reports.account import tabs_of
from reports.blocks import Block, block, shortened
from reports.brief.cheers import cheers
from reports.drawing import chart_svg
from reports.subject import Subject
from reports.words.labels import printable
from reports.words.plainly import plainly

LINES = {
    "Results": 400,
    "Warnings": 60,
    "Changes": 220,
    "Inputs": 600,
    "The model": 220,
    "Sources": 110,
}
"""That each part may take. With about 45 lines to a page, the annex stays under 40 pages."""
LETTERS_IN_A_LINE, LINES_OF_A_HEADING, LONGEST_CELL = 95, 5, 1500


def annex_of(subject: Subject, width: int) -> list[dict[str, Any]]:
    tabs = tabs_of(subject)
    changes, inputs, sources = (tabs.pop(name) for name in ("Changes", "Assumptions", "References"))
    warnings = [[plainly(subject.label, each)] for each in subject.result["warnings"]]
    parts: dict[str, Iterable[Block]] = {
        "Results": (each for blocks in tabs.values() for each in blocks),
        "Warnings": [block("Of this run, in any view", [], warnings)],
        "Changes": changes,
        "Inputs": inputs,
        "The model": _model(subject),
        "Sources": sources,
    }
    diagram = chart_svg(subject, "diagram", width) if subject.model.cohort else None
    sections = [
        {"title": title, "blocks": kept, "chart": diagram if title == "The model" else None}
        for title, blocks in parts.items()
        if (kept := list(_within(blocks, LINES[title])))
    ]
    return [*sections, {"title": "CHEERS 2022", "blocks": [cheers(subject)], "chart": None}]


def _within(blocks: Iterable[Block], lines: int) -> Iterator[Block]:
    left_out = 0
    for each in blocks:
        if not (each["rows"] or each["note"]) or (each["chart"] and not each["rows"]):
            continue
        if lines < 2 * LINES_OF_A_HEADING:
            left_out += 1
            continue
        rows, count = [list(map(_cut, row)) for row in each["rows"]], 0
        lines -= LINES_OF_A_HEADING + len(each["note"]) // LETTERS_IN_A_LINE
        while count < len(rows) and lines > 0:
            lines, count = lines - 1 - sum(map(len, rows[count])) // LETTERS_IN_A_LINE, count + 1
        yield shortened({**each, "rows": rows, "note": _cut(each["note"])}, count)
    if left_out:
        yield block(
            "Left out for want of room",
            [],
            [[f"The workbook has the figures of the other tables ({left_out:,})."]],
        )


def _cut(text: str) -> str:
    return (
        text
        if len(text) <= LONGEST_CELL
        else f"{text[:LONGEST_CELL]}\u2026 (the workbook has all of it)"
    )


def _model(subject: Subject) -> Iterator[Block]:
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
