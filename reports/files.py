"""A job's charts, brief and workbook, as bytes."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import date

from reports.brief import brief_pdf
from reports.charts.frame import USUAL_WIDTH
from reports.drawing import chart_png, chart_svg
from reports.subject import Subject
from reports.tabs import charts_of
from reports.workbook import result_workbook


def file_names(subject: Subject) -> Iterator[str]:
    yield from ("report.pdf", "workbook.xlsx")
    yield from (f"{name}.svg" for name in charts_of(subject.model, subject.analysis))


def make_file(
    subject: Subject,
    name: str,
    *,
    width: int = USUAL_WIDTH,
    annex: bool = True,
    others: Sequence[Subject] = (),
) -> bytes:
    """One of `file_names`, or a chart as `.png`."""
    if name == "report.pdf":
        return brief_pdf(subject, others, annex=annex)
    if name == "workbook.xlsx":
        return result_workbook(subject)
    chart, _, kind = name.rpartition(".")
    return (
        chart_svg(subject, chart, width).encode()
        if kind == "svg"
        else chart_png(subject, chart, width)
    )


def name_to_save(title: str, day: date, kind: str) -> str:
    """In plain letters, which every header and file system takes."""
    letters = (
        unicodedata.normalize("NFKD", title)
        .encode("ascii", errors="ignore")
        .decode()
        .lower()
        .replace("'", "")
    )
    return "-".join(
        [*(re.findall(r"[a-z0-9]+", letters[:80]) or ["averted"]), f"{day.isoformat()}.{kind}"]
    )
