"""Store a job's result without keeping other jobs waiting for the database."""

from functools import partial
from itertools import islice

from common.json_text import dumps
from core.draws import Draws
from core.results import Result
from store import queue, sqlite
from store.database import Database
from store.queue import Claim
from workers.lease import Lease

SPARE_BYTES = 200_000_000
"""Draws that were stored ahead must not fill the disk, as it takes room to delete them."""


def store_result(database: Database, claim: Claim, lease: Lease, result: Result) -> None:
    body, draws = dumps(result.to_dict()), result.draws
    ahead = _store_ahead(database, claim, lease, draws) if draws and database.is_sqlite else 0
    lease.insist(
        lambda: queue.succeed(database, claim, body, draws.blocks(ahead) if draws else (), ahead)
    )


def _store_ahead(database: Database, claim: Claim, lease: Lease, draws: Draws) -> int:
    """SQLite has one writer at a time, so each block but the last gets a turn of its own. Returns how many did."""
    stored = 0
    for block in islice(draws.blocks(), draws.block_count - 1):
        if sqlite.free_bytes(database.engine) < SPARE_BYTES:
            break
        if not lease.insist(partial(queue.store_ahead, database, claim, stored, block)):
            break
        stored += 1
    return stored
