"""The tables. Times are seconds since 1970, always read from the database's own clock."""

from typing import Any, Literal

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED = ("queued", "running")
SERIAL = BigInteger().with_variant(Integer, "sqlite")

metadata = MetaData()


def _of_a_job() -> Column[Any]:
    return Column("job_id", Text, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


scenarios = Table(
    "scenarios",
    metadata,
    Column("number", SERIAL, primary_key=True),
    Column("id", Text, nullable=False),
    Column("workspace", Text, nullable=False),
    Column("title", Text, nullable=False),
    Column("parent_id", Text),
    # Set on the copy of a study that jobs ran, so that an upgrade cannot change their model;
    # and on a working copy. Neither is listed.
    Column("study_sha256", Text),
    Column("created_at", Double, nullable=False),
    Column("document", Text, nullable=False),  # as text: JSONB would reorder its keys
    Column("ancestor", Text),  # the first document of its line, unless its own `origin` holds that
    UniqueConstraint("id", name="scenarios_id"),
    Index("scenarios_listed", "workspace", "study_sha256", "number"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("number", SERIAL, primary_key=True),
    Column("id", Text, nullable=False),
    Column("workspace", Text, nullable=False),
    Column("scenario_id", Text, ForeignKey("scenarios.id"), nullable=False),
    Column("status", Text, nullable=False),
    Column("progress", Double, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("started_at", Double),
    Column("finished_at", Double),
    Column("idempotency_key", Text),
    Column("body_sha256", Text),
    Column("request", Text, nullable=False),  # JSON: the job's body, with its options resolved
    Column("error", Text),  # JSON: an RFC 9457 problem
    Column("label", Text),  # as in the request, for lists to filter by
    CheckConstraint(
        "status IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')", name="jobs_status"
    ),
    CheckConstraint(
        "(status IN ('queued', 'running')) = (finished_at IS NULL)", name="jobs_finished"
    ),
    UniqueConstraint("id", name="jobs_id"),
    UniqueConstraint("workspace", "idempotency_key", name="jobs_idempotency"),
    Index("jobs_listed", "workspace", "number"),
    Index("jobs_by_status", "workspace", "status", "number"),
    Index("jobs_by_scenario", "scenario_id", "number"),
)

# What workers claim: an unfinished job's own task, and one for each part if it is split.
tasks = Table(
    "tasks",
    metadata,
    _of_a_job(),
    Column("part", Integer, primary_key=True, autoincrement=False),
    Column("lane", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("handed_back", Integer, nullable=False),
    Column("due_at", Double),  # when its lease ends, or when it has waited too long
    Column("output", LargeBinary),
    CheckConstraint("state IN ('waiting', 'queued', 'running', 'done')", name="tasks_state"),
    Index("tasks_due", "due_at"),
)

results = Table("results", metadata, _of_a_job(), Column("body", LargeBinary, nullable=False))

draw_blocks = Table(
    "draw_blocks",
    metadata,
    _of_a_job(),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("body", LargeBinary, nullable=False),
)

keys = Table(
    "keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("workspace", Text, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("revoked", Boolean, nullable=False),
    UniqueConstraint("sha256", name="keys_sha256"),
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("alive_until", Double, nullable=False),
    Column("processes", Integer, nullable=False),
    Column("connections", Integer, nullable=False),
)

# What is left of the jobs that ended and were deleted, so that no counter falls.
deleted_jobs = Table(
    "deleted_jobs",
    metadata,
    Column("status", Text, primary_key=True),
    Column("jobs", BigInteger, nullable=False),
    Column("milliseconds", BigInteger, nullable=False),
)

secrets = Table(
    "secrets",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)
