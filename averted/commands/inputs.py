"""Commands that take a scenario's inputs out to a spreadsheet and back."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from averted.commands.running import Source
from averted.commands.stopping import stop
from averted.commands.studies import write_new

if TYPE_CHECKING:
    from core.model.model import Model


def export(
    source: Source, sheet: Annotated[Path, typer.Argument(help="A new .xlsx or .csv file.")]
) -> None:
    """Write every input to a spreadsheet."""
    from core.sheets.export import inputs_csv, inputs_workbook

    writers = {".xlsx": inputs_workbook, ".csv": inputs_csv}
    if sheet.suffix.lower() not in writers:
        stop(f"'{sheet}' must end in .xlsx or .csv.")
    write_new(sheet, writers[sheet.suffix.lower()](_model(source)))


def bring_in(
    source: Source,
    sheet: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="The edited file.")],
    out: Annotated[
        Path | None, typer.Option(help="A new scenario file. Without it, a dry run.")
    ] = None,
    replace: Annotated[
        list[str] | None, typer.Option(help="A dimension to take from the sheet, such as group.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Of a CSV file, such as cp1251.")] = None,
) -> None:
    """List what an edited spreadsheet changes, and write the changed scenario."""
    from core.sheets.importing import import_inputs

    edited = import_inputs(_model(source), sheet.read_bytes(), replace or (), encoding)
    for change in edited.changes:
        old, new = (json.dumps(each, ensure_ascii=False) for each in (change["old"], change["new"]))
        print(f"{change['pointer']}: {old} -> {new}")
    print(f"Changes: {len(edited.changes)}")
    for warning in edited.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if out:
        write_new(out, json.dumps(edited.document, ensure_ascii=False, indent=1).encode())


def _model(source: str) -> "Model":
    from averted.sources import load_limits, load_scenario
    from core.model.cache import compiled

    limits = load_limits()
    return compiled(load_scenario(source, limits), limits)
