"""Commands that check and run a scenario with no server."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from averted.commands.stopping import stop

if TYPE_CHECKING:
    from averted.results import Result
    from core.runs import Run

SETTING = re.compile(r"([^=\[]+(?:\[.*?\] *)?)=(.*)", re.DOTALL)
"""An element's name may hold = too."""
Source = Annotated[
    str, typer.Argument(metavar="FILE_OR_STUDY", help="A scenario file, or a study's id.")
]


class Spread(StrEnum):
    keep = "keep"
    follow = "follow"


SpreadOption = Annotated[
    Spread, typer.Option(help="Whether a range and se stay, or move with a new value.")
]


def run(
    source: Source,
    analysis: Annotated[str, typer.Option(metavar="TYPE", help="Such as psa.")] = "deterministic",
    iterations: Annotated[int | None, typer.Option(help="How many draws.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same draws.")] = None,
    variant: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="May be repeated.")
    ] = None,
    option: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUE", help="Any option of the analysis, as JSON or plain text."
        ),
    ] = None,
    patch: Annotated[str | None, typer.Option(metavar="JSON", help="A JSON Merge Patch.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="ADDRESS=VALUE",
            help="A cell's new value, or its new fields as JSON. May be repeated.",
        ),
    ] = None,
    spread: SpreadOption = Spread.keep,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the whole result as JSON.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the result, its tables, charts, PDF and workbook."),
    ] = None,
) -> None:
    """Run one analysis here, with no server."""
    from averted.display import print_result, progress_bar
    from averted.results import execute
    from averted.sources import load_run
    from common.json_text import dumps
    from core.scenario.reading import read_json

    given = {"type": analysis, "iterations": iterations, "seed": seed}
    options = {key: value for key, value in given.items() if value is not None}
    for each in option or ():
        _set_option(options, each)
    changes = None if patch is None else read_json(patch.encode(errors="surrogateescape"))
    if not isinstance(changes, dict | None):
        stop('--patch is a JSON object, such as \'{"parameters": {"price": {"value": 4}}}\'.')
    edits: dict[str, Any] = {
        "patch": changes,
        "values": _values(settings or ()),
        "spread": spread.value,
    }
    job = load_run(source, variants=variant or (), analysis=options, **edits)
    with progress_bar() as progress, _only_our_output():
        result = execute(job, progress)
    if out:
        _write(
            job,
            result,
            out,
            {"study": None if Path(source).is_file() else source, **edits},
        )
    if as_json:
        sys.stdout.buffer.write(dumps(result.to_dict()) + b"\n")
    else:
        print_result(result)


def check(source: Source) -> None:
    """Find every problem in a scenario. Exits with 2 if it has any."""
    from averted.sources import load_limits, load_scenario
    from core.runs import check_scenario

    limits = load_limits()
    for warning in check_scenario(load_scenario(source, limits), limits):
        print(f"Warning: {warning}")
    print(f"{source} is a valid scenario.")


@contextmanager
def _only_our_output() -> Iterator[None]:
    """The solver of `scale_up` can print a stray line, which would spoil --json."""
    ours = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(ours, 1)
        os.close(ours)


def _values(settings: Sequence[str]) -> dict[str, Any]:
    from core.problems import InvalidInput
    from core.scenario.reading import read_json

    values: dict[str, Any] = {}
    for written in settings:
        if not (match := SETTING.fullmatch(written)):
            stop(
                f"--set is '{written}'. Write ADDRESS=VALUE, such as price=4 or 'risk[North]=0.2'."
            )
        address, text = match[1].strip(), match[2].strip()
        try:
            value = read_json(re.sub(r"^(-?)\.", r"\g<1>0.", text).encode(errors="surrogateescape"))
        except InvalidInput:
            stop(
                f"--set gives {address} '{text}'. Write a number such as 1200.5, "
                f'with 12% as 0.12, or JSON such as \'{{"value": 4, "se": 1}}\'.'
            )
        if values.setdefault(address, value) != value:
            stop(f"--set gives {address} two values. Keep just one.")
    return values


def _set_option(options: dict[str, Any], written: str) -> None:
    """A key with dots, such as x.low, reaches into an option that is an object."""
    from core.problems import InvalidInput
    from core.scenario.reading import read_json

    path, equals, text = written.partition("=")
    if not equals:
        stop(f"--option is '{written}'. Write KEY=VALUE, such as level=0.9.")
    *outer, key = path.strip().split(".")
    for each in outer:
        if not isinstance(options.get(each), dict):
            options[each] = {}
        options = options[each]
    try:
        options[key] = read_json(text.encode(errors="surrogateescape"))
    except InvalidInput:
        options[key] = text


def _write(job: "Run", result: "Result", folder: Path, request: dict[str, Any]) -> None:
    from averted.results import subject_of
    from common.json_text import dumps
    from core.csv_tables import draws_csv, table_csv
    from core.draws import Draws
    from reports.files import file_names, make_file

    files = {
        name: table_csv(rows, list(job.kind.tables[name].__annotations__))
        for name, rows in result.tables.items()
    }
    if result.draws:
        files["draws"] = draws_csv(map(Draws.from_block, result.draws.blocks()))
    subject = subject_of(result, request)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in file_names(subject):
            (folder / name).write_bytes(make_file(subject, name))
        (folder / "answer.json").write_bytes(dumps(result.answer))
        (folder / "result.json").write_bytes(dumps(result.to_dict()))
        for name, lines in files.items():
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                file.writelines(lines)
    except OSError as error:
        stop(f"The result cannot be written to '{folder}': {error.strerror}.")
