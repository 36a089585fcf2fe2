"""A sheet as rows of cells, and the text in a cell."""

import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NoReturn

from core.problems import InvalidInput, Problem, pointer

SAVE_AS = "Save it as an Excel workbook (.xlsx) or as CSV."


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value to read."""

    why: str


class Formatted(float):
    """A number that a workbook shows with a % sign or a currency."""

    sign: str


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: dict[int, list[Any]]
    """Those that are neither empty nor comments, by their number from 1."""
    delimiter: str | None = None
    is_hidden: bool = False
    starts_quoted: bool = False
    """Whether each line of a CSV file starts with a quote, as R's do."""

    def problem(self, row: int, column: int, detail: str) -> Problem:
        cell = f"{column_letters(column)}{row}"
        return Problem(pointer(self.name, cell), f"Sheet '{self.name}', cell {cell}: {detail}")


def unreadable_file(detail: str) -> NoReturn:
    raise InvalidInput([Problem("", detail)]) from None


def column_letters(column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = column // 26 - 1, column % 26
        letters = chr(ord("A") + letter) + letters
    return letters


def text_in(cell: Any) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    if cell is None:
        return ""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text


def folded(cell: Any) -> str:
    """Alike for names that differ only in case, spacing or Unicode form."""
    text = text_in(cell)
    return (_folded if len(text) < 200 else _folded.__wrapped__)(text)


@lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().replace("\u2019", "'").split())
