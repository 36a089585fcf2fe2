"""Commands that run and look after the service."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from core.problems import InvalidInput, Problem

if TYPE_CHECKING:
    from store.database import Database
    from workers.settings import Settings

SECONDS_IN = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800, "": 86_400}

Data = Annotated[
    Path | None, typer.Option(help="The folder of the SQLite file.", show_default="averted-data")
]


def serve(
    host: Annotated[
        str, typer.Option(help="Any but loopback needs keys, or --no-auth.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8000,
    data: Data = None,
    no_auth: Annotated[
        bool,
        typer.Option("--no-auth", help="Let anyone in from other machines until a key is made."),
    ] = False,
) -> None:
    """Start the API. With no broker set, it runs the jobs itself."""
    import uvicorn

    from api.app import create_app
    from api.middleware import is_loopback
    from store import keys
    from workers.logs import log, start_logging

    settings, database = open_database(data)
    if not (is_loopback(host) or no_auth or keys.any_made(database)):
        stop(
            f"With no keys, anyone who can reach {host} could read and delete everything. "
            "Make a key with `averted keys add default`, or give --no-auth."
        )
    start_logging()
    log.info("Averted is at http://%s:%d/", f"[{host}]" if ":" in host else host, port)
    app = create_app(settings, database, any_host=no_auth)
    uvicorn.run(
        app, host=host, port=port, log_config=None, access_log=False, timeout_graceful_shutdown=2
    )


def worker(
    concurrency: Annotated[
        int | None,
        typer.Option(min=1, help="Large jobs or parts at once.", show_default="the cores"),
    ] = None,
) -> None:
    """Run jobs from a shared database and broker."""
    from averted.sources import load_settings
    from workers.consumers import supervise

    if load_settings().broker_url is None:
        stop(
            "A worker needs AVERTED_BROKER_URL, and the same AVERTED_DATABASE_URL as the API. "
            "With no broker, `averted serve` runs the jobs itself."
        )
    settings, database = open_database()
    database.engine.dispose()
    supervise(settings, concurrency or os.cpu_count() or 1)


def migrate(data: Data = None) -> None:
    """Create the database's tables, or bring them up to this release."""
    open_database(data)
    print("The database is up to date.")


def prune(
    older_than: Annotated[str, typer.Option(help="Such as 90d, 12h or 4w. A bare number is days.")],
    data: Data = None,
) -> None:
    """Delete the jobs that ended long ago, with their results. Scenarios stay."""
    from store import jobs

    age = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([smhdw]?)", older_than.strip().lower())
    if age is None:
        stop(f"--older-than is '{older_than}'. Write a number and s, m, h, d or w, such as 90d.")
    count = jobs.prune(open_database(data)[1], float(age[1]) * SECONDS_IN[age[2]])
    print(f"Jobs deleted: {count:,}")


def open_database(data: Path | None = None) -> tuple["Settings", "Database"]:
    """The settings, and their database brought up to this release."""
    from sqlalchemy.exc import ArgumentError, DBAPIError

    import migrations
    from averted.sources import load_settings
    from store.database import Database

    settings = load_settings(data=data)
    try:
        if settings.database_url is None:
            settings.data.mkdir(parents=True, exist_ok=True)
        database = Database(settings.database_address)
        migrations.migrate(database)
    except OSError as error:
        stop(f"The data folder '{settings.data}' cannot be made: {error.strerror}. Give --data.")
    except (ArgumentError, ValueError):
        stop("AVERTED_DATABASE_URL cannot be read. Write postgresql://USER:PASSWORD@HOST/NAME.")
    except DBAPIError as error:
        stop(f"The database cannot be opened: {error.orig}")
    except migrations.NewerDatabaseError as error:
        stop(str(error))
    return settings, database


def stop(reason: str) -> NoReturn:
    raise InvalidInput([Problem("", reason)]) from None
