"""Commands that take a scenario's inputs out to a spreadsheet and back."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from averted.commands.running import Source, Spread, SpreadOption
from averted.commands.stopping import stop
from averted.commands.studies import write_new


def export(
    source: Source, sheet: Annotated[Path, typer.Argument(help="A new .xlsx or .csv file.")]
) -> None:
    """Write every input to a spreadsheet."""
    from averted.sources import load_limits, load_scenario
    from core.sheets.export import export_inputs

    if sheet.suffix.lower() not in (".xlsx", ".csv"):
        stop(f"'{sheet}' must end in .xlsx or .csv.")
    limits, is_csv = load_limits(), sheet.suffix.lower() == ".csv"
    write_new(
        sheet,
        export_inputs(load_scenario(source, limits), None, limits, "csv" if is_csv else "xlsx"),
    )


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
    spread: SpreadOption = Spread.keep,
) -> None:
    """List what an edited spreadsheet changes, and write the changed scenario."""
    from averted.sources import load_limits, load_scenario
    from core.model.cache import compiled
    from core.sheets.importing import import_inputs
    from core.sheets.reading import check_size
    from reports.changes import change_rows

    limits = load_limits()
    check_size(sheet.stat().st_size, limits)
    with sheet.open("rb") as file:
        data = file.read(limits.max_body_bytes + 1)  # a pipe has no size
    dimensions = [name.strip() for each in replace or () for name in each.split(",")]
    model = compiled(load_scenario(source, limits), limits)
    edited = import_inputs(model, data, dimensions, encoding, spread.value)
    descent = edited.since_parent.as_json([])
    rows = [*change_rows(edited.model, descent), *_rows_of_presentation(descent["others"])]
    for what, was, now in rows:
        print(f"{what}: {was or '(none)'} -> {now or '(none)'}")
    print(f"Changes: {len(rows)}")
    for cell in edited.kept:
        print(f"Kept its old value: {cell['address']} = {cell['value']:g}")
    for warning in edited.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if out:
        write_new(out, json.dumps(edited.document, ensure_ascii=False, indent=1).encode())


def _rows_of_presentation(changes: Iterable[Mapping[str, Any]]) -> Iterator[list[str]]:
    """A report leaves these out, as they move no figure. But a sheet may change nothing else."""
    for change in changes:
        section, *keys = change["pointer"].split("/")[1:]
        if section == "presentation":
            was, now = (
                "" if each is None else json.dumps(each, ensure_ascii=False)
                for each in (change["old"], change["new"])
            )
            yield [": ".join(["Presentation", *keys]), was, now]
