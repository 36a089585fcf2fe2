"""Bring a database up to this release. A released migration is never edited: add another."""

from collections.abc import Iterator
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from store.database import Database

MIGRATION_LOCK = 0x61766572


class UnfitDatabaseError(Exception):
    """It cannot be used as it is. The message says what to do."""


def migrate(database: Database) -> list[str]:
    """Safe to run again, and from several processes at once. Returns warnings."""
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    known = {each.revision for each in ScriptDirectory.from_config(config).walk_revisions()}
    with database.writing() as connection:
        if not database.is_sqlite:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")
        current = MigrationContext.configure(connection).get_current_revision()
        if current is not None and current not in known:
            raise UnfitDatabaseError(
                f"The database is newer than this release of Averted: its revision is {current}. "
                "Upgrade Averted, or restore a backup made by this release. Nothing was changed."
            )
        warnings = list(_encoding_warnings(connection))
        # What a release has stored must open, so only a database that is still empty is refused.
        if warnings and current is None:
            raise UnfitDatabaseError(warnings[0])
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
    return warnings


def _encoding_warnings(connection: Connection) -> Iterator[str]:
    if connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar_one()
        if encoding != "UTF8":
            yield (
                f"The database's encoding is {encoding}, but it must be UTF-8 to hold names in "
                "every script. Make one with `createdb --encoding UTF8 --template template0 NAME`, "
                "and restore any backup into that."
            )
