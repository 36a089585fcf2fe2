"""Commands that look after the database, and the opening of it for all the others."""

import re
import sqlite3
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from averted.commands.stopping import stop

if TYPE_CHECKING:
    from common.settings import Settings
    from store.database import Database

SECONDS_IN = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800, "": 86_400}
Data = Annotated[
    Path | None, typer.Option(help="The folder of the SQLite file.", show_default="averted-data")
]


def migrate(data: Data = None) -> None:
    """Create the database's tables, or bring them up to this release."""
    open_database(data)
    print("The database is up to date.")


def prune(
    older_than: Annotated[str, typer.Option(help="Such as 90d, 12h or 4w. A bare number is days.")],
    data: Data = None,
) -> None:
    """Delete the jobs that ended long ago, with their results. Scenarios stay."""
    from averted.sources import load_settings
    from store import jobs, sqlite

    age = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([smhdw]?)", older_than.strip().lower())
    if age is None:
        stop(f"--older-than is '{older_than}'. Write a number and s, m, h, d or w, such as 90d.")
    settings = load_settings(data=data)
    if settings.database_url is None and not settings.data.is_dir():
        stop(f"There is no data folder '{settings.data}'. Give --data, or AVERTED_DATABASE_URL.")
    database = open_database(data)[1]
    print(f"Jobs deleted: {jobs.prune(database, float(age[1]) * SECONDS_IN[age[2]]):,}")
    if database.is_sqlite:
        try:
            sqlite.shrink(database.engine)
        except sqlite3.OperationalError as error:
            stop(
                f"The file could not be made smaller: {error}. Its room is still used for new jobs."
            )


def open_database(data: Path | None = None, **given: str | None) -> tuple["Settings", "Database"]:
    """The settings, and their database brought up to this release."""
    from sqlalchemy.exc import ArgumentError, DBAPIError

    import migrations
    from averted.sources import load_settings
    from common.logs import log
    from store.database import Database

    settings = load_settings(data=data, **given)
    try:
        if settings.database_url is None:
            settings.data.mkdir(parents=True, exist_ok=True)
        database = Database(settings.database_address)
        for warning in migrations.migrate(database):
            log.warning(warning)
    except OSError as error:
        stop(f"The data folder '{settings.data}' cannot be made: {error.strerror}. Give --data.")
    except (ArgumentError, ValueError):
        stop("AVERTED_DATABASE_URL cannot be read. Write postgresql://USER:PASSWORD@HOST/NAME.")
    except DBAPIError as error:
        stop(f"The database cannot be opened: {error.orig}")
    except migrations.UnfitDatabaseError as error:
        stop(str(error))
    return settings, database
