"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np
import orjson

from core.draws import Draws
from core.results import Row

FORMULA_STARTS = ("=", "+", "-", "@")
ROWS_AT_A_TIME = 2000


def flatten(
    rows: Sequence[Row], columns: Sequence[str] | None = None
) -> tuple[list[str], Iterator[list[Any]]]:
    """The header and the lines of a table, with a column for each dimension in `by`.

    `columns` names those of a table that has no rows.
    """
    names = list(dict.fromkeys(chain.from_iterable(rows)) or columns or ())
    dimensions = list(dict.fromkeys(chain.from_iterable(row.get("by", ()) for row in rows)))
    split = names.index("by") if "by" in names else len(names)
    before, after = names[:split], names[split + 1 :]
    # A dimension may be called `outcome` or `total`, like one of the table's own columns.
    spread = [f"by.{name}" if name in names else name for name in dimensions]
    lines = (
        [*map(row.get, before), *map(row.get("by", {}).get, dimensions), *map(row.get, after)]
        for row in rows
    )
    return [*before, *spread, *after], lines


def table_csv(rows: Sequence[Row], columns: Sequence[str] | None = None) -> Iterator[str]:
    header, lines = flatten(rows, columns)
    return csv_text(chain([header], lines))


def draws_csv(blocks: Iterable[Draws]) -> Iterator[str]:
    for position, block in enumerate(blocks):
        if position == 0:
            yield from csv_text([["draw", *block.columns]])
        # orjson writes the shortest exact form of a float many times faster than `repr`.
        matrix = np.ascontiguousarray(block.values.T)
        text = orjson.dumps(matrix, option=orjson.OPT_SERIALIZE_NUMPY).decode("ascii")
        lines = zip(block.numbers.tolist(), text[2:-2].split("],["), strict=True)
        yield "".join(f"{number},{line}\r\n" for number, line in lines)


def csv_text(lines: Iterable[Iterable[Any]]) -> Iterator[str]:
    """The lines as CSV, many to a piece."""
    text = io.StringIO()
    writer = csv.writer(text)
    for count, line in enumerate(lines, start=1):
        writer.writerow(map(_field, line))
        if count % ROWS_AT_A_TIME == 0:
            yield text.getvalue()
            text.seek(0)
            text.truncate()
    yield text.getvalue()


def _field(value: Any) -> Any:
    if isinstance(value, bool | list | dict):
        return orjson.dumps(value).decode()
    if isinstance(value, str) and (
        value.lstrip().startswith(FORMULA_STARTS) or value.startswith(("\t", "\r"))
    ):
        return f"'{value}"
    return value
