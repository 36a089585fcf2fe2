"""Connections and transactions, alike on SQLite and PostgreSQL."""

import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Double, create_engine, event, literal_column, make_url
from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.sql.elements import ColumnElement

OUTAGES = (OperationalError, InterfaceError, PoolTimeoutError)
"""The database is down, busy or full: the same request may well succeed later."""

CLOCKS = {
    "sqlite": "((julianday('now') - 2440587.5) * 86400.0)",
    "postgresql": "CAST(extract(epoch FROM clock_timestamp()) AS double precision)",
}


class Database:
    def __init__(self, address: str) -> None:
        url = make_url(address)
        if url.drivername in ("postgres", "postgresql"):
            url = url.set(drivername="postgresql+psycopg")
        if url.get_backend_name() not in CLOCKS:
            raise ValueError("it must start with postgresql:// or sqlite:///")
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.now: ColumnElement[float] = literal_column(CLOCKS[url.get_backend_name()], Double)
        self.engine = create_engine(
            url,
            pool_size=10,
            max_overflow=15,
            pool_pre_ping=not self.is_sqlite,
            hide_parameters=True,
            connect_args={"timeout": 30} if self.is_sqlite else {"connect_timeout": 3},
        )
        if self.is_sqlite:
            event.listen(self.engine, "connect", _set_up_sqlite)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self.engine.begin() as connection:
            if self.is_sqlite:
                # Taking the lock first makes a writer wait its turn, where it would else fail.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection


def new_id() -> str:
    return str(uuid.uuid4())


def _set_up_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None
    for pragma in ("page_size = 32768", "journal_mode = WAL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
    connection.execute("PRAGMA journal_size_limit = 64000000")
