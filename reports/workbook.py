"""A job's workbook: the answer first, then every table in full precision, the inputs and the changes."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from core.csv_tables import flatten
from core.editing.history import UNCITED
from core.sheets.export import input_lines, workbook
from reports.account import references_of, subtitle_of
from reports.answer import answer_of
from reports.changes import CHANGE_HEADINGS, change_rows
from reports.subject import Subject


def result_workbook(subject: Subject) -> bytes:
    sheets: dict[str, Iterable[Sequence[Any]]] = {"summary": _summary(subject)}
    for name, rows in subject.result["tables"].items():
        header, lines = flatten(rows)
        sheets[name] = chain([header], lines)
    inputs, changed = subject.model.inputs, subject.origin["inputs"]
    uncited = {
        inputs.cell_at(each["address"]) for each in changed if each["new"].get("source") == UNCITED
    }
    sheets["inputs"] = input_lines(inputs.parameters.values(), set(filter(None, uncited)))
    sheets["changes"] = [CHANGE_HEADINGS, *change_rows(subject.model, subject.origin)]
    return workbook(sheets, prose={"summary"})


def _summary(subject: Subject) -> Iterator[Sequence[Any]]:
    answer = answer_of(subject)
    yield [subject.model.scenario.title]
    yield from (
        [each] for each in (subtitle_of(subject), answer["question"], *answer["sentences"]) if each
    )
    if answer["figures"]:
        yield from ([], ["Figure", "Value", "Low", "High"])
        yield from (
            [each["label"], each["value"], each["low"], each["high"]] for each in answer["figures"]
        )
    if answer["caveats"]:
        yield from ([], ["Before you use these figures"], *([each] for each in answer["caveats"]))
    yield from ([], *([f"{name}: {text}"] for name, text in answer["basis"]["lines"].items()))
    for each in references_of(subject):
        yield from ([], [each["title"]], *([": ".join(row)] for row in each["rows"]))
