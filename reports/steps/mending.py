"""A problem in the words of someone who has boxes to fill in, and no JSON to edit."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Annotated, Any

from typing_extensions import TypedDict

from core.model.model import Model
from core.problems import InvalidInput, Problem, keys_of
from core.results import doc
from core.scenario.cells import Parameter
from core.scenario.units import is_share
from reports.words.catalogue import say
from reports.words.labels import Labels, quoted
from reports.words.numbers import in_unit
from reports.words.plainly import NUMBER, plainly

AN_ADDRESS = re.compile(r"(?<![\w/'])[^\W\d]\w*(?:\[[^\]]*\])?")
A_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z'“])")
VERBS = "write|give|choose|change|swap|check|round|convert|set|setting|use|add|remove|mend|keep"
ADVICE = re.compile(rf"({VERBS}|was|then|only|if|to)\b", re.IGNORECASE)
ADVICE_AT_THE_END = re.compile(rf"[:;] ({VERBS})\b.*?\.(?= [A-Z]|$)")
A_FIELD = re.compile(r"'([a-z_]+)'")
IN_WORDS = {
    r"'low' and 'high'": "a low and a high end",
    r"'(low|high)'": r"the \1 end",
    r"\b(low|high)(?= -?\d)": r"\1 end",
    r"an? \w+ distribution needs a mean": "it must be",
    r"\bse\b": "a standard error of",
}
A_PROBABILITY = re.compile("The (probability|share) ")
ITS_FIGURES = re.compile(rf"(?:(?<= is )|(?<= lie in )|(?<= 0 to )){NUMBER.pattern}")
HELD = "\ue000"
"""Stands for a label while the figures around it are rescaled."""


class Mend(TypedDict):
    """Something to mend, for people."""

    address: Annotated[str | None, doc("The cell that it is about, if it is about one.")]
    option: Annotated[str | None, doc("Or the analysis's option, such as `x/low`.")]
    text: Annotated[str, doc("What is wrong and what to do, with labels and in their units.")]


def mends_of(model: Model, problems: Iterable[Problem], edited: Collection[str]) -> list[Mend]:
    """`edited` are the addresses of the values that were set."""
    found: list[Mend] = []
    for problem in problems:
        section, *keys = keys_of(problem.pointer) or [""]
        named = _first_cell(model, problem.detail)
        address = keys[0] if section == "values" and keys else named[0] if named else None
        if section == "analysis":
            told = A_SENTENCE.split(problem.detail)
            text = " ".join(each for each in told if each == told[0] or "scenario" not in each)
            found.append({"address": None, "option": "/".join(keys), "text": _worded(model, text)})
            continue
        address = address if edited and section in ("values", "parameters") else None
        advice = say(f"steps.mend_{'edit' if address else 'edits' if edited else 'model'}")
        text = f"{_worded(model, _facts(problem.detail))} {advice}"
        if address is None or all(each["address"] != address for each in found):
            found.append({"address": address, "option": None, "text": text})
    return found


def blamed_on(model: Model, problem: Problem, address: str, edit: Any) -> Mend:
    parameter, keys = model.inputs.find_keys(address, "")
    value = edit.get("value") if isinstance(edit, dict) else edit
    text = _worded(model, _facts(problem.detail))
    if value is not None:
        text = say(
            "steps.to_blame",
            input=quoted(Labels(model).part(parameter, keys)),
            value=in_unit(value, parameter.record.unit),
            fault=text[:1].lower() + text[1:],
        )
    return {"address": address, "option": None, "text": f"{text} {say('steps.mend_edit')}"}


def _facts(detail: str) -> str:
    """Without its advice, which is for someone who edits JSON."""
    first, *others = A_SENTENCE.split(ADVICE_AT_THE_END.sub(".", detail))
    return " ".join([first, *(each for each in others if not ADVICE.match(each))])


def _first_cell(model: Model, text: str) -> tuple[str, Parameter, tuple[str, ...]] | None:
    """A plain word counts as a name only where a message puts one: at its start."""
    for found in AN_ADDRESS.finditer(text):
        if "[" in found[0] or "_" in found[0] or text[: found.start()] in ("", "For "):
            with suppress(InvalidInput):
                return found[0], *model.inputs.find_keys(found[0], "")
    return None


def _worded(model: Model, text: str) -> str:
    labels, name = Labels(model), ""
    if named := _first_cell(model, text):
        address, parameter, keys = named
        is_its_subject = text.removeprefix("For ").startswith(address)
        name, text = quoted(labels.part(parameter, keys)), text.replace(address, HELD, 1)
        if is_its_subject and is_share(unit := parameter.record.unit):
            text = NUMBER.sub(lambda number: in_unit(float(number[0]), unit), text)
    text = plainly(labels, text)
    if A_PROBABILITY.match(text):  # boxes have those in per cent
        text = ITS_FIGURES.sub(lambda number: in_unit(float(number[0]), "share"), text)
    for pattern, words in IN_WORDS.items():
        text = re.sub(pattern, words, text)
    text = A_FIELD.sub(lambda field: quoted(field[1].replace("_", " ")), text).replace(HELD, name)
    return text[:1].upper() + text[1:]
