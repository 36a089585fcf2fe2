"""A block of a report: a chart, a table, or a chart with its table."""

from typing import Annotated

from typing_extensions import TypedDict

from core.results import doc
from reports.words.labels import printable

MOST_ROWS = 150


class Block(TypedDict):
    """A chart, a table, or a chart with its table."""

    title: Annotated[str, doc("Its heading.")]
    chart: Annotated[str | None, doc("The name of a chart of the job.")]
    header: Annotated[list[str], doc("The table's headings.")]
    rows: Annotated[list[list[str]], doc("Its rows, rounded for reading.")]
    note: Annotated[str, doc("What to know about it.")]


def block(
    title: str, header: list[str], rows: list[list[str]], chart: str | None = None, note: str = ""
) -> Block:
    return {"title": printable(title), "chart": chart, "header": header, "rows": rows, "note": note}


def shortened(whole: Block, most: int = MOST_ROWS) -> Block:
    if len(whole["rows"]) <= most:
        return whole
    cut = f"The first {most:,} of {len(whole['rows']):,} rows are shown. The workbook has them all."
    return {**whole, "rows": whole["rows"][:most], "note": f"{whole['note']} {cut}".lstrip()}
