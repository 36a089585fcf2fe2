"""The first tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(name: str, kind: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False)


def _of_a_job() -> sa.Column[Any]:
    key = sa.ForeignKey("jobs.id", ondelete="CASCADE")
    return sa.Column("job_id", sa.Text, key, primary_key=True)


def upgrade() -> None:
    serial = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    op.create_table(
        "scenarios",
        sa.Column("number", serial, primary_key=True),
        *(_required(name, sa.Text) for name in ("id", "workspace", "title")),
        *(sa.Column(name, sa.Text) for name in ("parent_id", "study_sha256")),
        _required("created_at", sa.Double),
        _required("document", sa.Text),
        sa.UniqueConstraint("id", name="scenarios_id"),
        sa.Index("scenarios_listed", "workspace", "study_sha256", "number"),
    )
    op.create_table(
        "jobs",
        sa.Column("number", serial, primary_key=True),
        *(_required(name, sa.Text) for name in ("id", "workspace", "status")),
        sa.Column("scenario_id", sa.Text, sa.ForeignKey("scenarios.id"), nullable=False),
        _required("attempts", sa.Integer),
        *(_required(name, sa.Double) for name in ("progress", "created_at")),
        *(sa.Column(name, sa.Double) for name in ("started_at", "finished_at")),
        *(sa.Column(name, sa.Text) for name in ("idempotency_key", "body_sha256", "error")),
        _required("request", sa.Text),
        sa.CheckConstraint(
            "status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')",
            name="jobs_status",
        ),
        sa.CheckConstraint(
            "(status IN ('queued', 'running')) = (finished_at IS NULL)", name="jobs_finished"
        ),
        sa.UniqueConstraint("id", name="jobs_id"),
        sa.UniqueConstraint("workspace", "idempotency_key", name="jobs_idempotency"),
        sa.Index("jobs_listed", "workspace", "number"),
        sa.Index("jobs_by_status", "workspace", "status", "number"),
        sa.Index("jobs_by_scenario", "scenario_id", "number"),
    )
    op.create_table(
        "tasks",
        _of_a_job(),
        sa.Column("part", sa.Integer, primary_key=True, autoincrement=False),
        *(_required(name, sa.Text) for name in ("lane", "state")),
        *(_required(name, sa.Integer) for name in ("attempts", "handed_back", "publishes")),
        sa.Column("due_at", sa.Double),
        sa.Column("output", sa.LargeBinary),
        sa.CheckConstraint("state IN ('waiting', 'queued', 'running', 'done')", name="tasks_state"),
        sa.Index("tasks_due", "due_at"),
    )
    op.create_table("results", _of_a_job(), _required("body", sa.LargeBinary))
    op.create_table(
        "draw_blocks",
        _of_a_job(),
        sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
        _required("body", sa.LargeBinary),
    )
    op.create_table(
        "keys",
        sa.Column("id", sa.Text, primary_key=True),
        *(_required(name, sa.Text) for name in ("workspace", "sha256")),
        _required("created_at", sa.Double),
        _required("revoked", sa.Boolean),
        sa.UniqueConstraint("sha256", name="keys_sha256"),
    )
    op.create_table(
        "workers", sa.Column("id", sa.Text, primary_key=True), _required("alive_until", sa.Double)
    )
    if op.get_bind().dialect.name == "postgresql":
        # Random draws do not compress, and trying to takes longer than computing them.
        op.execute("ALTER TABLE draw_blocks ALTER COLUMN body SET STORAGE EXTERNAL")
        op.execute("ALTER TABLE tasks ALTER COLUMN output SET STORAGE EXTERNAL")
