"""What is special to SQLite: how it is opened, and the room that its file takes."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, create_engine, event

SECONDS_FOR_UPKEEP = 60
INCREMENTAL = 2
PAGES_AT_A_TIME = 1000


def engine(url: URL, patience: float | None) -> Engine:
    # There is one writer at a time, and it may be storing a large result.
    waiting = 2 * patience if patience else SECONDS_FOR_UPKEEP
    made = create_engine(
        url,
        pool_size=10,
        max_overflow=-1,
        hide_parameters=True,
        connect_args={"timeout": waiting},
    )
    event.listen(made, "connect", _set_up)
    return made


def free_bytes(database: Engine) -> int:
    """On the disk that holds its file."""
    with database.connect() as connection:
        file = connection.exec_driver_sql("PRAGMA database_list").all()[0].file
    return shutil.disk_usage(Path(file).parent).free


def shrink(database: Engine) -> None:
    """Give the room that deleted rows took back to the disk."""
    with closing(database.raw_connection()) as pooled:
        file: Any = pooled.driver_connection
        if file.execute("PRAGMA auto_vacuum").fetchone()[0] != INCREMENTAL:
            # Rewriting the file once lets it be shortened in small steps from then on.
            file.executescript(f"PRAGMA auto_vacuum = {INCREMENTAL}; VACUUM")
        free = file.execute("PRAGMA freelist_count").fetchone()[0]
        for _ in range(0, free, PAGES_AT_A_TIME):
            file.executescript(f"PRAGMA incremental_vacuum({PAGES_AT_A_TIME})")
        file.executescript("PRAGMA wal_checkpoint(TRUNCATE)")


def _set_up(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None
    for pragma in ("page_size = 32768", "journal_mode = WAL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
    connection.execute("PRAGMA journal_size_limit = 64000000")
