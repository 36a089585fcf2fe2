"""A job's charts, PDF and workbook, as bytes. The libraries are slow to load, so each loads its own."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from core.csv_tables import flatten
from core.editing.history import UNCITED
from core.sheets.export import input_lines, workbook
from reports.account import account_of
from reports.changes import CHANGE_HEADINGS, change_rows
from reports.charts import charts_of
from reports.subject import Subject

CURVES = ("trace", "ceac", "evpi", "evppi", "grid", "curve")
"""Whose long tables the PDF leaves to the workbook."""


def file_names(subject: Subject) -> Iterator[str]:
    yield from ("report.pdf", "workbook.xlsx")
    yield from (f"{name}.svg" for name in charts_of(subject.model, subject.analysis))


def make_file(subject: Subject, name: str) -> bytes:
    """One of `file_names`, or a chart as `.png`."""
    if name == "report.pdf":
        return _pdf(subject)
    if name == "workbook.xlsx":
        return _workbook(subject)
    import vl_convert

    chart, _, kind = name.rpartition(".")
    spec = charts_of(subject.model, subject.analysis)[chart].draw(subject)
    svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    return svg.encode() if kind == "svg" else vl_convert.svg_to_png(svg, scale=2)


def _pdf(subject: Subject) -> bytes:
    import typst

    names = charts_of(subject.model, subject.analysis)
    charts = {name: make_file(subject, f"{name}.svg").decode() for name in names}
    data = json.dumps(
        {**account_of(subject), "charts": charts, "drawn_only": CURVES}, ensure_ascii=False
    )
    template = Path(__file__).with_name("report.typ").read_bytes()
    document: Any = typst.compile(template, sys_inputs={"data": data})
    return bytes(document)


def _workbook(subject: Subject) -> bytes:
    account = account_of(subject)
    notes = [
        account["title"],
        account["subtitle"],
        *account["headline"],
        account["changed"],
        *account["warnings"],
    ]
    again = [
        each
        for block in account["tabs"]["References"]
        for each in ([block["title"]], *block["rows"])
    ]
    sheets: dict[str, Iterable[Sequence[Any]]] = {
        "summary": [*([each] for each in notes if each), *again]
    }
    for name, rows in subject.result["tables"].items():
        header, lines = flatten(rows)
        sheets[name] = chain([header], lines)
    inputs, changed = subject.model.inputs, subject.origin["inputs"]
    uncited = {
        inputs.cell_at(each["address"]) for each in changed if each["new"].get("source") == UNCITED
    }
    sheets["inputs"] = input_lines(inputs.parameters.values(), set(filter(None, uncited)))
    return workbook(
        sheets | {"changes": [CHANGE_HEADINGS, *change_rows(subject.model, subject.origin)]}
    )
