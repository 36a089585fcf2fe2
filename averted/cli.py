"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import gc
import io
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from averted.commands import inputs, keys, running, serving, studies, upkeep
from core.problems import AvertedError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
keys_app = typer.Typer(no_args_is_help=True, help="Make, list and revoke the keys to workspaces.")
inputs_app = typer.Typer(no_args_is_help=True, help="Take inputs out to a spreadsheet, and back.")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("averted"))
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """What a health programme costs, what it averts, where, and for whom."""
    gc.set_threshold(10_000)  # at Python's 700, a fifth of a start goes on walking the imports
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a code page may lack a name's letters


def _exiting_2_on_bad_input(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**arguments: Any) -> None:
        try:
            command(**arguments)
        except AvertedError as error:
            print(error, file=sys.stderr)
            raise typer.Exit(2) from None

    return guarded


for each in (
    serving.serve,
    serving.worker,
    running.run,
    running.check,
    studies.studies,
    studies.new,
    studies.validate,
    upkeep.migrate,
    upkeep.prune,
):
    app.command()(_exiting_2_on_bad_input(each))
keys_app.command("add")(_exiting_2_on_bad_input(keys.add))
keys_app.command("list")(_exiting_2_on_bad_input(keys.show))
keys_app.command("revoke")(_exiting_2_on_bad_input(keys.revoke))
app.add_typer(keys_app, name="keys")
inputs_app.command("export")(_exiting_2_on_bad_input(inputs.export))
inputs_app.command("import")(_exiting_2_on_bad_input(inputs.bring_in))
app.add_typer(inputs_app, name="inputs")
