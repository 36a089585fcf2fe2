"""Bring a database up to this release. A released migration is never edited: add another."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from store.database import Database

MIGRATION_LOCK = 0x61766572


class NewerDatabaseError(Exception):
    """A later release has migrated this database."""


def migrate(database: Database) -> None:
    """Safe to run again, and from several processes at once."""
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    known = {each.revision for each in ScriptDirectory.from_config(config).walk_revisions()}
    with database.writing() as connection:
        if not database.is_sqlite:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")
        current = MigrationContext.configure(connection).get_current_revision()
        if current is not None and current not in known:
            raise NewerDatabaseError(
                f"The database is newer than this release of Averted: its revision is {current}. "
                "Upgrade Averted, or restore a backup made by this release. Nothing was changed."
            )
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
