"""What is special to PostgreSQL: a bound on every wait, and its limit on connections.

The bounds are shares of one patience, and their order matters. A frozen client loses its locks
before those who wait for them give up, and the server ends a slow statement before it is itself
taken for frozen, so that no statement runs on with nobody waiting for it.
"""

import math
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import psycopg
from sqlalchemy import URL, Connection, Engine, create_engine, event, text
from sqlalchemy.engine import ExceptionContext

IDLE_SHARE, LOCK_SHARE, STATEMENT_SHARE = 0.6, 0.8, 0.9
STALLED_TIMES, LARGE_TIMES = 4, 12
SECONDS_TO_CONNECT = 3
SECONDS_TAKEN_FOR_FROZEN = 1
APPLICATION = "averted"


def engine(url: URL, patience: float | None, connections: int) -> Engine:
    made = create_engine(
        url,
        pool_size=connections,
        max_overflow=0,
        pool_timeout=patience,
        pool_pre_ping=True,
        hide_parameters=True,
    )
    event.listen(made, "do_connect", _Server(patience).connect)
    event.listen(made, "handle_error", _reconnect_if_read_only)
    return made


@contextmanager
def large_transaction(connection: Connection) -> Iterator[None]:
    watched: Any = connection.connection.driver_connection
    watched.times = LARGE_TIMES
    try:
        with connection.begin():
            if watched.server:
                longest = LARGE_TIMES * watched.server.patience
                connection.exec_driver_sql(_limit_statements(longest, for_transaction=True))
            yield
    finally:
        watched.times = 1


def end_stalled_sessions(connection: Connection, patience: float) -> int:
    """End those of our clients that froze halfway through sending or reading a statement.

    PostgreSQL has no timeout for that, and they would keep their locks. Returns how many.
    """
    stalled = text(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
        " WHERE application_name IN (:ours, current_setting('application_name'))"
        " AND datname = current_database() AND usename = current_user"
        " AND state = 'active' AND wait_event_type = 'Client' AND backend_xid IS NOT NULL"
        " AND state_change < clock_timestamp() - make_interval(secs => :seconds)"
    )
    values = {"ours": APPLICATION, "seconds": STALLED_TIMES * patience}
    return len(connection.execute(stalled, values).all())


def connection_limit(connection: Connection) -> int:
    """The least of the server's, the database's and the user's."""
    query = text(
        "SELECT least(current_setting('max_connections')::int"
        " - current_setting('superuser_reserved_connections')::int,"
        " (SELECT nullif(datconnlimit, -1) FROM pg_database WHERE datname = current_database()),"
        " (SELECT nullif(rolconnlimit, -1) FROM pg_roles WHERE rolname = current_user))"
    )
    return int(connection.execute(query).scalar_one())


def _limit_statements(patience: float, *, for_transaction: bool) -> str:
    """A lower limit that the database's owner has set still holds."""
    longest = f"least(nullif(reset_val::int, 0), {math.ceil(1000 * STATEMENT_SHARE * patience)})"
    setting = f"set_config(name, {longest}::text, {for_transaction})"
    return f"SELECT {setting} FROM pg_settings WHERE name = 'statement_timeout'"


@dataclass
class _Server:
    patience: float | None
    frozen_until: float = 0

    def connect(self, _dialect: Any, _record: Any, _arguments: Any, options: Any) -> Any:
        if time.monotonic() < self.frozen_until:
            raise self.silence()
        defaults = {"connect_timeout": SECONDS_TO_CONNECT, "application_name": APPLICATION}
        # Unprepared, a statement that takes long to send does not count as idle time.
        needed = {"client_encoding": "utf8", "prepare_threshold": None}
        try:
            connection = _WatchedConnection.connect(**defaults | options | needed)
        except psycopg.errors.ConnectionTimeout:
            self.note_silence()
            raise
        if self.patience:
            connection.server = self
            connection.execute(
                f"SET lock_timeout = {math.ceil(1000 * LOCK_SHARE * self.patience)}; "
                f"SET idle_in_transaction_session_timeout = {math.ceil(1000 * IDLE_SHARE * self.patience)}"
            )
            connection.execute(_limit_statements(self.patience, for_transaction=False))
            connection.commit()
        return connection

    def note_silence(self) -> None:
        """Those who queue behind then fail at once, where each would else wait its own turn."""
        self.frozen_until = time.monotonic() + SECONDS_TAKEN_FOR_FROZEN

    def silence(self) -> psycopg.OperationalError:
        return psycopg.OperationalError("the server does not answer")


class _WatchedConnection(psycopg.Connection[Any]):
    """Gives up on a silent server. Its kernel still answers, so no TCP setting would notice."""

    server: _Server | None = None
    times = 1

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._until_silent(gen), *arguments, **options)

    def _until_silent(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg resumes `steps` when the socket is ready, and with 0 every so often."""
        server, heard, ready = self.server, time.monotonic(), None
        while True:
            try:
                ready = yield steps.send(ready)
            except StopIteration as end:
                return end.value
            if ready:
                heard = time.monotonic()
            elif server and time.monotonic() - heard > self.times * (server.patience or math.inf):
                self.close()
                server.note_silence()
                raise server.silence()


def _reconnect_if_read_only(context: ExceptionContext) -> None:
    """A session stays read-only after its database has been made writable, or has failed over."""
    if isinstance(context.original_exception, psycopg.errors.ReadOnlySqlTransaction):
        context.is_disconnect = True
