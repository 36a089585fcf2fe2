"""Results for a person at a terminal."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.progress import Progress
from rich.table import Table
from rich.text import Text

from core.results import Row

if TYPE_CHECKING:
    from averted.results import Result
    from reports.answer import Answer

MOST_ROWS, MOST_CAVEATS = 60, 3
WIDEST = 400
TOO_LONG_TO_READ = ("trace", "breakdown", "ceac", "evpi", "convergence")


@contextmanager
def progress_bar() -> Iterator[Callable[[float], None]]:
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Running", total=1)
        yield lambda share: bar.update(task, completed=share)


def print_result(result: "Result") -> None:
    _print_answer(result.answer)
    for name, rows in result.tables.items():
        if rows and name not in TOO_LONG_TO_READ:
            shown = rows if len(rows) <= MOST_ROWS else _headline(rows)
            print_table(name, shown)
            if len(shown) < len(rows):
                print(f"{len(shown):,} of {len(rows):,} rows are shown.\n")
    if others := [name for name in TOO_LONG_TO_READ if result.tables.get(name)]:
        print(f"Also in --json and --out: {', '.join(others)}.")
    if result.patch:
        print(f"To apply the fit: --patch '{json.dumps(result.patch)}'")
    for warning in result.warnings:
        print(f"Warning: {warning}")


def _print_answer(answer: "Answer") -> None:
    print(_text(answer["question"]), *map(_text, answer["sentences"]), sep="\n", end="\n\n")
    lines = [
        f"{each['text']} {each['label']}" + f" ({each['note']})" * bool(each["note"])
        for each in answer["figures"]
    ]
    lines += [f"{name}: {text}" for name, text in answer["basis"]["lines"].items()]
    lines += [f"Caveat: {each}" for each in answer["caveats"][:MOST_CAVEATS]]
    print(*(f"  {_text(each)}" for each in lines), sep="\n", end="\n\n")


def print_table(title: str, rows: Sequence[Row]) -> None:
    """As wide as it needs to be: a figure that is cut short would be misread."""
    columns = [name for name in rows[0] if any(row.get(name) not in (None, {}) for row in rows)]
    lines = [[_text(row.get(name)) for name in columns] for row in rows]
    table = Table(
        title=Text(title, "bold"), title_justify="left", box=box.SIMPLE_HEAD, pad_edge=False
    )
    for name in columns:
        numeric = any(isinstance(row.get(name), int | float) for row in rows)
        table.add_column(Text(name.replace("_", "\n")), justify="right" if numeric else "left")
    for line in lines:
        table.add_row(*map(Text, line))
    Console(width=WIDEST).print(table)


def _headline(rows: Sequence[Row]) -> Sequence[Row]:
    whole = [row for row in rows if row.get("group", "overall") == "overall" and not row.get("by")]
    return (whole or rows)[:MOST_ROWS]


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"
    if isinstance(value, dict):
        value = ", ".join(map(str, value.values()))
    # A name may hold characters that a terminal would obey.
    return "" if value is None else "".join(c if c.isprintable() else " " for c in str(value))
