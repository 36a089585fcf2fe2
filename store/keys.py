"""Keys to workspaces. Only a hash is kept, which is enough for a random 256-bit secret."""

import hashlib
import secrets
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Row, insert, select, update

from store.database import Database
from store.tables import keys

DEFAULT_WORKSPACE = "default"


def add(database: Database, workspace: str) -> str:
    """A new key, which cannot be read again. Its id is the part between its underscores."""
    key_id = secrets.token_hex(4)
    key = f"averted_{key_id}_{secrets.token_hex(32)}"
    row = {"id": key_id, "workspace": workspace, "sha256": _hash(key), "revoked": False}
    with database.writing() as connection:
        connection.execute(insert(keys).values(**row, created_at=database.now))
    return key


def listed(database: Database) -> Sequence[Row[Any]]:
    with database.reading() as connection:
        return connection.execute(select(keys).order_by(keys.c.created_at)).all()


def revoke(database: Database, id_or_key: str) -> bool:
    """The row stays, so that revoking the last key does not throw the service open."""
    named = (keys.c.id == id_or_key) | (keys.c.sha256 == _hash(id_or_key))
    with database.writing() as connection:
        return bool(connection.execute(update(keys).where(named).values(revoked=True)).rowcount)


def any_made(database: Database) -> bool:
    with database.reading() as connection:
        return connection.scalar(select(keys.c.id).limit(1)) is not None


def workspace_of(database: Database, key: str) -> str | None:
    query = select(keys.c.workspace).where(keys.c.sha256 == _hash(key), ~keys.c.revoked)
    with database.reading() as connection:
        return connection.scalar(query)


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()
