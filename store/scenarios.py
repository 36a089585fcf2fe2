"""Stored scenarios. They never change, and a workspace sees only its own."""

import hashlib
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Row, delete, exists, insert, select

from store.database import Database, new_id
from store.jobs import remove_where
from store.paging import Window
from store.tables import jobs, scenarios

SUMMARY = [column for column in scenarios.c if column.name not in ("document", "ancestor")]


class ScenarioInUseError(Exception):
    """Jobs refer to it."""


def add(
    database: Database,
    connection: Connection,
    workspace: str,
    title: str,
    text: str,
    *,
    parent_id: str | None = None,
    ancestor: str | None = None,
    study_sha256: str | None = None,
) -> Row[Any]:
    statement = insert(scenarios).values(
        id=new_id(),
        workspace=workspace,
        title=title,
        parent_id=parent_id,
        ancestor=ancestor,
        study_sha256=study_sha256,
        created_at=database.now,
        document=text,
    )
    return connection.execute(statement.returning(*SUMMARY)).one()


def unlisted_copy(
    database: Database,
    connection: Connection,
    workspace: str,
    title: str,
    text: str,
    ancestor: str | None = None,
) -> str:
    """The id of the workspace's copy of a study or a draft, which is stored if it is new."""
    digest = hashlib.sha256((text + (ancestor or "")).encode()).hexdigest()
    same = (scenarios.c.workspace == workspace, scenarios.c.study_sha256 == digest)
    found = connection.scalar(select(scenarios.c.id).where(*same).limit(1))
    where = (database, connection, workspace, title, text)
    return str(found or add(*where, ancestor=ancestor, study_sha256=digest).id)


def find(database: Database, workspace: str, scenario_id: str) -> Row[Any] | None:
    query = select(scenarios).where(
        scenarios.c.id == scenario_id, scenarios.c.workspace == workspace
    )
    with database.reading() as connection:
        return connection.execute(query).first()


def page(database: Database, workspace: str, window: Window) -> Sequence[Row[Any]]:
    """The workspace's own scenarios, without their text."""
    query = select(*SUMMARY).where(
        scenarios.c.workspace == workspace, scenarios.c.study_sha256.is_(None)
    )
    with database.reading() as connection:
        return connection.execute(window.narrow(query, scenarios)).all()


def remove(database: Database, scenario_id: str, *, with_jobs: bool) -> None:
    its_jobs, itself = jobs.c.scenario_id == scenario_id, scenarios.c.id == scenario_id
    with database.writing(large=True) as connection:
        connection.execute(select(scenarios.c.id).where(itself).with_for_update())
        if with_jobs:
            remove_where(connection, its_jobs)
        elif connection.scalar(select(exists().where(its_jobs))):
            raise ScenarioInUseError
        connection.execute(delete(scenarios).where(itself))
