"""The brief's annex: results in full, changes, inputs, the model, how to rerun it, and CHEERS."""

from collections.abc import Iterable, Iterator
from typing import Any

from reports.account import tabs_of
from reports.assumptions import assumptions
from reports.blocks import Block, block, shortened
from reports.brief.cheers import cheers
from reports.drawing import chart_svg
from reports.structure import structure_of
from reports.subject import Subject
from reports.words.plainly import plainly

LINES = {
    "Results": 480,
    "Warnings": 60,
    "Changes": 160,
    "Inputs": 520,
    "The model": 160,
    "Sources": 110,
}
"""That each part may take. With about 45 lines to a page, the annex stays under 40 pages."""
MOST_CHARTS = 6
"""Of those that pages 1 and 2 never show. Each takes a twelfth of a second to draw."""
LETTERS_IN_A_LINE, LINES_OF_A_HEADING, LONGEST_CELL = 95, 5, 1500


def annex_of(subject: Subject, width: int) -> list[dict[str, Any]]:
    tabs = tabs_of(subject)
    changes, _, sources = (tabs.pop(name) for name in ("Changes", "Assumptions", "References"))
    warnings = [[plainly(subject.label, each)] for each in subject.result["warnings"]]
    parts: dict[str, Iterable[Block]] = {
        "Results": (each for blocks in tabs.values() for each in blocks),
        "Warnings": [block("Of this run, in any view", [], warnings)],
        "Changes": changes,
        "Inputs": map(shortened, assumptions(subject)),
        "The model": structure_of(subject),
        "Sources": sources,
    }
    diagram = chart_svg(subject, "diagram", width) if subject.model.cohort else None
    sections: list[dict[str, Any]] = [
        {"title": title, "blocks": kept, "chart": diagram if title == "The model" else None}
        for title, blocks in parts.items()
        if (kept := list(_within(blocks, LINES[title])))
    ]
    drawn = [each for section in sections for each in section["blocks"] if _is_drawn(each)]
    drawn.sort(key=lambda each: bool(each["rows"]))  # those with no table have most need
    for each in drawn[:MOST_CHARTS]:
        each["picture"] = chart_svg(subject, each["chart"], width)
    return [*sections, {"title": "CHEERS 2022", "blocks": [cheers(subject)], "chart": None}]


def _is_drawn(part: Block) -> bool:
    return (part["chart"] or "").startswith(("panel-", "map-", "group_plane"))


def _within(blocks: Iterable[Block], lines: int) -> Iterator[Block]:
    left_out = 0
    for each in blocks:
        if not (each["rows"] or (_is_drawn(each) if each["chart"] else each["note"])):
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
