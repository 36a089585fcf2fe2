"""Connections and transactions, alike on SQLite and PostgreSQL."""

import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from sqlalchemy import URL, Connection, Double, literal_column, make_url
from sqlalchemy.exc import DBAPIError, InterfaceError, InternalError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.sql.elements import ColumnElement

from store import sqlite

OUTAGES = (OperationalError, InterfaceError, InternalError, PoolTimeoutError)
"""The database is down, frozen, busy, read-only or full: the same request may succeed later."""
FAILURES = (DBAPIError, PoolTimeoutError)
"""Whatever keeps the database from doing as it is asked."""

CLOCKS = {
    "sqlite": "((julianday('now') - 2440587.5) * 86400.0)",
    "postgresql": "CAST(extract(epoch FROM clock_timestamp()) AS double precision)",
}


class Database:
    def __init__(
        self, address: str | URL, *, patience: float | None = None, connections: int = 1
    ) -> None:
        """`patience` is the seconds for which it may keep a caller waiting. None is for upkeep,
        such as a migration, which takes as long as it takes."""
        url = make_url(address)
        if url.drivername in ("postgres", "postgresql"):
            url = url.set(drivername="postgresql+psycopg")
        if url.get_backend_name() not in CLOCKS:
            raise ValueError("it must start with postgresql:// or sqlite:///")
        self.patience = patience
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.now: ColumnElement[float] = literal_column(CLOCKS[url.get_backend_name()], Double)
        if self.is_sqlite:
            self.engine = sqlite.engine(url, patience)
        else:
            from store import postgres  # its driver is slow to load

            self.engine = postgres.engine(url, patience, connections)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self, *, large: bool = False) -> Iterator[Connection]:
        """One transaction. A `large` one, which stores or deletes results, is given more time."""
        with self.engine.connect() as connection, self._transaction(connection, large):
            if self.is_sqlite:
                # Taking the lock first makes a writer wait its turn, where it would else fail.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def _transaction(self, connection: Connection, large: bool) -> AbstractContextManager[object]:
        if self.is_sqlite or not large:
            return connection.begin()
        from store import postgres

        return postgres.large_transaction(connection)


def take_turns(connection: Connection, name: str) -> None:
    """Until this transaction ends, others that give the same name wait."""
    if connection.dialect.name != "sqlite":  # there a writer holds the whole database
        lock = "SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))"
        connection.exec_driver_sql(lock, (name,))


def cause(error: Exception) -> str:
    """What the database said, without the statement or its values."""
    if isinstance(error, PoolTimeoutError):
        return "all its connections are in use"
    return str(getattr(error, "orig", error)).strip().partition("\n")[0].rstrip(".")


def lacks_a_letter(error: Exception) -> bool:
    """Whether it comes from a database that is not UTF-8, which 0.1.0 did not refuse."""
    return _sqlstate(error) == "22P05"


def was_cancelled(error: Exception) -> bool:
    """Whether the server ended the statement for taking too long."""
    return _sqlstate(error) == "57014"


def _sqlstate(error: Exception) -> str | None:
    return getattr(getattr(error, "orig", None), "sqlstate", None)


def new_id() -> str:
    return str(uuid.uuid4())
