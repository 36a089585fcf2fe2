"""A warning of the engine's, with labels for its names and per cent for its shares."""

import re

from core.scenario.units import is_share
from reports.words.labels import Labels, printable, quoted
from reports.words.numbers import in_unit

KINDS = ("variant", "strategy", "outcome", "parameter", "comparison", "state", "group")
NAME = re.compile(
    r"(?<!\w)'(?P<quoted>[^\W\d]\w*\[[^\]]*\]|[^\W\d][^']*)'(?!\w)"
    r"|(?<![\w/'])(?P<bare>[^\W\d]\w*(?:\[[^\]]*\])?)"
    r"(?P<figures> (?:is|is now|moved from|has the value|has the range) [-\d.e]+[^;]*?(?=[;:]|\.(?: |$)))?"
)
NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w%]|\.\d)")
IN_BRACKETS = re.compile(r"(?<= \()[^()]+(?=\))")
THE_CORRECTED = re.compile(r"\b([Tt])he variant 'corrected'")
WITH_A_POWER = re.compile(r"\d+(?:\.\d+)?e\+\d+")


def plainly(labels: Labels, text: str) -> str:
    def told(found: re.Match[str]) -> str:
        if name := found["quoted"]:
            kind = _kind_of(labels, name)
            return quoted(labels.of(kind, name)) if kind else found[0]
        name, figures = found["bare"], found["figures"] or ""
        cell = labels.model.inputs.cell_at(name)
        is_a_word = "_" not in name and "[" not in name
        if cell is None and not is_a_word and (kind := _kind_of(labels, name)):
            return quoted(labels.of(kind, name)) + figures
        if cell is None and figures:
            return name + NAME.sub(told, figures)
        if cell is None or (
            is_a_word and (not figures or text in labels.model.scenario.notes.values())
        ):
            return found[0]
        unit = labels.model.inputs.parameters[cell.parameter].unit_of(cell)
        if is_share(unit) and 0 <= cell.value <= 1:
            figures = NUMBER.sub(lambda number: in_unit(float(number[0]), unit), figures)
        else:
            figures = WITH_A_POWER.sub(lambda number: in_unit(float(number[0]), None), figures)
        return quoted(labels.cell(cell)) + figures

    def place(found: re.Match[str]) -> str:
        """Such as (implant, custom, all_women)."""
        kinds = {name: _kind_of(labels, name) for name in found[0].split(", ")}
        if len(kinds) == 1 or None in kinds.values():
            return found[0]
        return "; ".join(labels.of(kind or "", name) for name, kind in kinds.items())

    text = THE_CORRECTED.sub(r"\1he corrected model", text)
    return printable(NAME.sub(told, IN_BRACKETS.sub(place, text)))


def _kind_of(labels: Labels, name: str) -> str | None:
    return next(
        (each for each in (*KINDS, *labels.known) if name in labels.known[each]),
        "parameter" if labels.model.inputs.cell_at(name) else None,
    )
