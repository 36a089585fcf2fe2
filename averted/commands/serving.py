"""Commands that run the service: the API, and its workers."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from averted.commands.stopping import stop
from averted.commands.upkeep import Data, open_database

if TYPE_CHECKING:
    from common.settings import Settings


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
    from api.doorway import is_loopback
    from common.logs import start_logging
    from store import health, keys, queue
    from store.database import Database
    from workers.broker import BadBrokerError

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
    from common.logs import log, start_logging
    from store.database import FAILURES, cause
    from workers.broker import BadBrokerError
    from workers.supervisor import CannotStartError, supervise

    if load_settings().broker_url is None:
        stop(
            "A worker needs AVERTED_BROKER_URL, and the same AVERTED_DATABASE_URL as the API. "
            "With no broker, `averted serve` runs the jobs itself."
        )
    start_logging()
    settings, database = open_database()
    database.engine.dispose()
    if settings.database_url is None:
        log.warning(
            "AVERTED_DATABASE_URL is not set, so this worker sees only the jobs in %s. "
            "If the API uses another database, give the worker that one.",
            settings.data.resolve(),
        )
    try:
        supervise(settings, concurrency)
    except (BadBrokerError, CannotStartError) as error:
        stop(f"The worker cannot start. {error}")
    except FAILURES as error:
        stop(f"The worker cannot start. The database said: {cause(error)}.")
