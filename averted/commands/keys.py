"""Commands for the keys to workspaces."""

from datetime import UTC, datetime
from typing import Annotated

import typer

from averted.commands.stopping import stop
from averted.commands.upkeep import Data, open_database


def add(
    workspace: Annotated[
        str, typer.Argument(help="`default` holds what was stored before any key.")
    ],
    data: Data = None,
) -> None:
    """Make a key and print it. It cannot be shown again."""
    from store import keys

    if (
        not workspace.isprintable()
        or workspace != workspace.strip()
        or not 0 < len(workspace) <= 100
    ):
        stop("A workspace's name is 1 to 100 characters, with no space at either end.")
    print(keys.add(open_database(data)[1], workspace))


def show(data: Data = None) -> None:
    """List each key's id, date, state and workspace."""
    from store import keys

    for key in keys.listed(open_database(data)[1]):
        made = datetime.fromtimestamp(key.created_at, UTC).date()
        print(key.id, made, "revoked" if key.revoked else "active ", key.workspace, sep="  ")


def revoke(
    key: Annotated[str, typer.Argument(help="The key, or its id.")], data: Data = None
) -> None:
    """Stop a key from working, at once."""
    from store import keys

    if not keys.revoke(open_database(data)[1], key):
        stop("There is no such key. `averted keys list` shows their ids.")
    print("The key is revoked.")
