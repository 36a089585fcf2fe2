"""Labels to filter by, counters that outlast their jobs, and the key to the paging cursors."""

import json
import secrets

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

JOBS_AT_A_TIME = 1000


def upgrade() -> None:
    op.add_column("jobs", sa.Column("label", sa.Text))
    _copy_labels(op.get_bind())
    op.execute("ALTER TABLE tasks DROP COLUMN publishes")

    op.drop_table("workers")  # its rows last for seconds
    op.create_table(
        "workers",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("alive_until", sa.Double, nullable=False),
        sa.Column("processes", sa.Integer, nullable=False),
        sa.Column("connections", sa.Integer, nullable=False),
    )

    deleted = op.create_table(
        "deleted_jobs",
        sa.Column("status", sa.Text, primary_key=True),
        sa.Column("jobs", sa.BigInteger, nullable=False),
        sa.Column("milliseconds", sa.BigInteger, nullable=False),
    )
    endings = ("succeeded", "failed", "cancelled")
    op.bulk_insert(deleted, [{"status": each, "jobs": 0, "milliseconds": 0} for each in endings])

    kept = op.create_table(
        "secrets",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    op.bulk_insert(kept, [{"name": "cursors", "value": secrets.token_hex(32)}])


def _copy_labels(connection: sa.Connection) -> None:
    following = sa.text(
        "SELECT number, request FROM jobs WHERE number > :last ORDER BY number LIMIT :count"
    )
    copy = sa.text("UPDATE jobs SET label = :label WHERE number = :number")
    last = 0
    while rows := connection.execute(following, {"last": last, "count": JOBS_AT_A_TIME}).all():
        for last, request in rows:
            if (label := json.loads(request)["label"]) is not None:
                connection.execute(copy, {"label": _storable(connection, label), "number": last})


def _storable(connection: sa.Connection, label: str) -> str | None:
    """A database that is not UTF-8 holds other letters in `request` alone, as JSON escapes."""
    if label.isascii() or connection.dialect.name == "sqlite":
        return label
    try:
        with connection.begin_nested():
            connection.execute(sa.select(sa.literal(label)))
    except sa.exc.DataError:
        return None
    return label
