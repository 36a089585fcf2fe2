"""Parts of a list, newest first, and the cursor that leads from one part to the next."""

import hmac
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, Select, Table, select

from store.database import Database
from store.tables import secrets

HIGHEST_NUMBER = 2**63 - 1


@dataclass(frozen=True, kw_only=True)
class Window:
    limit: int
    before: int | None = None
    """A row's number."""
    created_after: float | None = None
    created_before: float | None = None

    def narrow(self, query: Select[Any], table: Table) -> Select[Any]:
        """It asks for one row more than `limit`, which shows whether there is a next part."""
        if self.before is not None:
            query = query.where(table.c.number < self.before)
        if self.created_after is not None:
            query = query.where(table.c.created_at >= self.created_after)
        if self.created_before is not None:
            query = query.where(table.c.created_at < self.created_before)
        return query.order_by(table.c.number.desc()).limit(self.limit + 1)


class Cursors:
    """Rows are numbered across workspaces, so a bare number would tell how busy the others are.

    A cursor is the number's signature, followed by the number masked with that signature's.
    """

    def __init__(self, database: Database) -> None:
        with database.reading() as connection:
            query = select(secrets.c.value).where(secrets.c.name == "cursors")
            self._key: bytes = connection.execute(query).scalar_one().encode()

    def after(self, row: Row[Any]) -> str:
        signature = self._sign(b"number", row.number)
        return f"c{signature:016x}{row.number ^ self._sign(b'mask', signature):016x}"

    def number(self, cursor: str) -> int:
        """Raises ValueError if it is no cursor. Release 0.1.0 gave out the number itself."""
        if cursor.isdecimal():
            return min(int(cursor), HIGHEST_NUMBER)
        if len(cursor) == 33 and cursor.isalnum():
            signature = int(cursor[1:17], 16)
            number = int(cursor[17:], 16) ^ self._sign(b"mask", signature)
            if self._sign(b"number", number) == signature:
                return number
        raise ValueError(cursor)

    def _sign(self, purpose: bytes, number: int) -> int:
        return int.from_bytes(hmac.digest(self._key, purpose + number.to_bytes(8), "sha256")[:8])
