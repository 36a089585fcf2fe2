"""The sheet About: a scenario's title, currency, labels and notes, out to a workbook and back."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from core.problems import ProblemReport, did_you_mean
from core.scenario.dimensions import Dimension
from core.sheets.sheet import Sheet, folded, text_in
from core.sheets.tables import cell_at
from core.sheets.texts import edited_text

HEADER = ["about", "text"]
MOST_ELEMENTS = 200
TOP = ("title", "question", "description", "currency", "price_year")
LABELLED = {
    "strategy": "strategies",
    "group": "groups",
    "outcome": "outcomes",
    "comparison": "comparisons",
    "variant": "variants",
}
CAVEATS = ("presentation", "study_notes")
ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}

Path = tuple[str | int, ...]


@dataclass(frozen=True)
class Item:
    path: Path
    """Of its text in the scenario. A choice's text is its key."""
    text: str | None
    is_shown: bool = True
    """If not, it is read where the user adds its row."""


def about_lines(document: Any, dimensions: Mapping[str, Dimension]) -> Iterator[list[Any]]:
    yield HEADER
    yield from ([name, item.text] for name, item in _items(document, dimensions) if item.is_shown)


def is_header(row: list[Any]) -> bool:
    return list(map(folded, row[:2])) == HEADER


class About:
    """The rows of every sheet that is headed as About is."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self._rows = [
            (sheet, number, row)
            for sheet in sheets
            for number, row in sheet.rows.items()
            if not is_header(row)
        ]

    @property
    def currency(self) -> str | None:
        given = (cell_at(row, 1) for _, _, row in self._rows if folded(row[0]) == "currency")
        return next((text_in(cell) for cell in given if isinstance(cell, str)), None) or None

    def applied(
        self,
        document: Any,
        dimensions: Mapping[str, Dimension],
        earlier: tuple[Any, Mapping[str, Dimension]],
        report: ProblemReport,
    ) -> Any:
        """`earlier` is the scenario as it was exported. Rows for what it has lost since say nothing."""
        if not self._rows:
            return document
        items = dict(_items(document, dimensions))
        exported = {folded(name): item for name, item in _items(*earlier)}
        alike, edits = {folded(name): item for name, item in items.items()}, dict[Path, Any]()
        for sheet, number, row in self._rows:
            name, cell = text_in(row[0]), cell_at(row, 1)
            item = items.get(name) or alike.get(folded(name)) or _new_item(name, document)
            try:
                if item and (text := edited_text(cell, item.text)) is not None:
                    value = _value(item.path, text)
                    if edits.setdefault(item.path, value) != value:
                        raise ValueError(f"'{name}' is repeated with another text. Keep just one.")
                elif not item and text_in(cell) and folded(name) not in exported:
                    report.add(
                        [
                            sheet.problem(
                                number,
                                0,
                                f"the scenario has nothing called '{name}'.{did_you_mean(name, items)}",
                            )
                        ]
                    )
            except ValueError as error:
                report.add([sheet.problem(number, 1, str(error))])
        return _with_texts(document, edits) if edits else document


def _items(document: Any, dimensions: Mapping[str, Dimension]) -> Iterator[tuple[str, Item]]:
    for key in TOP:
        yield key.replace("_", " "), Item((key,), text_in(document.get(key)) or None)
    for at, text in enumerate(document.get("references", ())):
        yield f"reference {at + 1}", Item(("references", at), text)
    for name, text in document.get("notes", {}).items():
        yield f"note: {name}", Item(("notes", name), text)
    for name, text in document.get("presentation", {}).get("study_notes", {}).items():
        yield f"caveat: {name}", Item((*CAVEATS, name), text)
    for name, group in document.get("groups", {}).items():
        is_in = group.get("in_total", True)
        yield (
            f"in total: {name}",
            Item(("groups", name, "in_total"), "yes" if is_in else "no", not is_in),
        )
    for kind, section in LABELLED.items():
        for name, record in document.get(section, {}).items():
            yield f"label of {kind}: {name}", Item((section, name, "label"), record.get("label"))
            text = record.get("description")
            yield (
                f"description of {kind}: {name}",
                Item((section, name, "description"), text, bool(text)),
            )
    shown = document.get("presentation", {})
    for kind, dimension in dimensions.items():
        labels = shown.get("labels", {}).get(kind, {})
        is_short = not (dimension.built_in or dimension.numeric) and len(dimension) <= MOST_ELEMENTS
        for name in dimension.names if is_short and kind not in LABELLED else labels:
            yield (
                f"label of {kind}: {name}",
                Item(("presentation", "labels", kind, name), labels.get(name)),
            )
    for at, (question, answers) in enumerate(shown.get("choices", {}).items(), start=1):
        yield f"choice {at}", Item(("presentation", "choices", question), question)
        for place, answer in enumerate(answers, start=1):
            yield (
                f"choice {at}, answer {place}",
                Item(("presentation", "choices", question, answer), answer),
            )


def _new_item(name: str, document: Any) -> Item | None:
    kind, _, own = name.partition(":")
    if folded(kind) == "note" and own.strip():
        return Item(("notes", own.strip()), None)
    if (
        (number := folded(name).removeprefix("reference")).isascii()
        and number.isdigit()
        and len(number) < 5
    ):
        return Item(("references", len(document.get("references", ())) + int(number)), None)
    return None


def _value(path: Path, text: str) -> Any:
    if path[-1] == "in_total" and path[0] == "groups":
        if folded(text) not in ANSWERS:
            raise ValueError(
                f"'{text}' does not say whether the group counts towards the total. Write yes or no."
            )
        return ANSWERS[folded(text)]
    if path == ("price_year",) and text:
        if not (text.isascii() and text.isdigit() and len(text) == 4):
            raise ValueError(f"'{text}' is not a year. Write one such as 2024.")
        return int(text)
    if not text and (
        path in (("title",), ("currency",)) or path[:2] == ("presentation", "choices")
    ):
        raise ValueError(
            "this cannot be empty. Write a text, or delete the row to keep the old one."
        )
    # A caveat's name stays, or its note would again be a warning, figures and all.
    return text if path[:2] == CAVEATS else text or None


def _with_texts(document: Any, edits: Mapping[Path, Any]) -> Any:
    touched = {path[0] for path in edits} & document.keys()
    document = document | {key: copy.deepcopy(document[key]) for key in touched}
    references = dict(enumerate(document.get("references", ())))
    # An answer is renamed before the question that it stands under.
    for path, value in sorted(edits.items(), key=lambda edit: -len(edit[0])):
        holder: Any = references if path[0] == "references" else document
        for key in () if path[0] == "references" else path[:-1]:
            holder = holder.setdefault(key, {})
        if path[:2] == ("presentation", "choices"):
            renamed = {value if key == path[-1] else key: each for key, each in holder.items()}
            holder.clear()
            holder.update(renamed)
        elif value is None:
            holder.pop(path[-1], None)
        else:
            holder[path[-1]] = value
    if any(path[0] == "references" for path in edits):
        document["references"] = list(references.values())
    return document
