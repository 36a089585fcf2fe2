"""Commands that run and look after the service."""

import os
import re
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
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
    root_path: Annotated[
        str | None, typer.Option(help="The sub-path at which a proxy offers it, such as /averted.")
    ] = None,
) -> None:
    """Start the API. With no broker set, it runs the jobs itself."""
    from api import server
    from api.app import create_app
    from api.middleware import is_loopback
    from store import health, keys, queue
    from store.database import Database
    from workers.broker import BadBrokerError
    from workers.logs import start_logging

    start_logging()
    settings, upkeep = open_database(data, root_path=root_path)
    if not (is_loopback(host) or no_auth or keys.any_made(upkeep)):
        stop(
            f"With no keys, anyone who can reach {host} could read and delete everything. "
            "Make a key with `averted keys add default`, or give --no-auth."
        )
    with ExitStack() as stack:
        runs_alone = upkeep.is_sqlite and settings.broker_url is None
        if runs_alone:
            stack.enter_context(_sole_use_of(Path(upkeep.engine.url.database or "")))
        try:
            sockets = server.listen(host, port)
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
            stop(
                f"Averted cannot listen on {host}, port {port}: {reason}. Give another --port or --host."
            )
        database = Database(
            settings.database_address,
            patience=settings.database_seconds,
            connections=health.api_connections(upkeep),
        )
        if runs_alone:
            queue.make_all_due(upkeep)
        upkeep.engine.dispose()
        try:
            app = create_app(settings, database, any_host=no_auth)
        except BadBrokerError as error:
            stop(str(error))
        server.serve(app, sockets, _greeting(host, port, settings))


@contextmanager
def _sole_use_of(file: Path) -> Iterator[None]:
    """A server with no broker takes up every unfinished job, so there must be just one."""
    from filelock import FileLock, Timeout

    lock = FileLock(f"{file}.lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        stop(
            f"Another `averted serve` is using '{file.parent}'. Use that one, or give another --data."
        )
    except OSError as error:
        stop(
            f"The data folder '{file.parent}' cannot be written to: {error.strerror}. Give --data."
        )
    try:
        yield
    finally:
        lock.release()


def _greeting(host: str, port: int, settings: "Settings") -> list[str]:
    name = {"0.0.0.0": "localhost", "::": "localhost"}.get(
        host, f"[{host}]" if ":" in host else host
    )
    address = f"http://{name}:{port}{settings.root_path}/"
    lines = [f"Averted is at {address}", f"Its API is described at {address}docs"]
    if settings.database_url is None:
        lines.append(f"Its data is in {settings.data.resolve()}")
    if settings.broker_url:
        lines.append("Jobs are run by `averted worker`.")
    return [*lines, "Press Ctrl+C to stop it."] if sys.stderr.isatty() else lines


def worker(
    concurrency: Annotated[
        int | None,
        typer.Option(
            min=1, help="Large jobs or parts at once.", show_default="the cores that it may use"
        ),
    ] = None,
) -> None:
    """Run jobs from a shared database and broker."""
    from averted.sources import load_settings
    from store.database import FAILURES, cause
    from workers.broker import BadBrokerError
    from workers.logs import start_logging
    from workers.supervisor import CannotStartError, supervise

    if load_settings().broker_url is None:
        stop(
            "A worker needs AVERTED_BROKER_URL, and the same AVERTED_DATABASE_URL as the API. "
            "With no broker, `averted serve` runs the jobs itself."
        )
    start_logging()
    settings, database = open_database()
    database.engine.dispose()
    try:
        supervise(settings, concurrency)
    except (BadBrokerError, CannotStartError) as error:
        stop(f"The worker cannot start. {error}")
    except FAILURES as error:
        stop(f"The worker cannot start. The database said: {cause(error)}.")


def migrate(data: Data = None) -> None:
    """Create the database's tables, or bring them up to this release."""
    open_database(data)
    print("The database is up to date.")


def prune(
    older_than: Annotated[str, typer.Option(help="Such as 90d, 12h or 4w. A bare number is days.")],
    data: Data = None,
) -> None:
    """Delete the jobs that ended long ago, with their results. Scenarios stay."""
    from store import jobs, sqlite

    age = re.fullmatch(r"(\d+(?:\.\d+)?)\s*([smhdw]?)", older_than.strip().lower())
    if age is None:
        stop(f"--older-than is '{older_than}'. Write a number and s, m, h, d or w, such as 90d.")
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
    from store.database import Database
    from workers.logs import log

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


def stop(reason: str) -> NoReturn:
    raise InvalidInput([Problem("", reason)]) from None
