"""What only PostgreSQL can show: encodings, and the migration of what 0.1.0 stored."""

import json
from pathlib import Path

import psycopg
import pytest
from alembic import command
from alembic.config import Config

import migrations
from store.database import Database
from tests.support.models import dying
from tests.support.servers import Api, Postgres, averted


@pytest.fixture(scope="module")
def server():
    with Postgres() as postgres:
        yield postgres


def new_database(server, name, encoding):
    server.sql(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
    return server.url.removesuffix("postgres") + name


def as_released(url, labels):
    """Revision 0001, with a queued job for each label."""
    config, database = Config(), Database(url)
    config.set_main_option("script_location", str(Path(migrations.__file__).parent))
    with database.writing() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
    database.engine.dispose()
    empty = {"study": None, "variants": [], "patch": None, "whole_patch": None, "values": {}}
    request = empty | {"view": {}, "charts": [], "analysis": {"type": "deterministic"}}
    with psycopg.connect(url) as connection:
        run = connection.execute
        run(
            "INSERT INTO scenarios VALUES (1, 's', 'default', 'T', NULL, NULL, 1, %s)",
            [json.dumps(dying())],
        )
        run("SELECT nextval('scenarios_number_seq')")
        for number, label in enumerate(labels):
            run(
                "INSERT INTO jobs (id, workspace, status, scenario_id, attempts, progress, created_at, request)"
                " VALUES (%s, 'default', 'queued', 's', 0, 0, 1, %s)",
                [f"j{number}", json.dumps(request | {"label": label})],
            )
            run(
                "INSERT INTO tasks VALUES (%s, -1, 'averted.quick', 'queued', 0, 0, 0, 1)",
                [f"j{number}"],
            )


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "WIN1252"])
def test_a_new_database_must_be_utf_8(server, encoding):
    done = averted("migrate", database_url=new_database(server, encoding.lower(), encoding))
    assert done.returncode == 2
    assert done.stderr.startswith(f"The database's encoding is {encoding}, but it must be UTF-8")


def test_released_jobs_get_their_labels_and_go_on(server):
    as_released(url := new_database(server, "released", "UTF8"), ["ጤና", None, "ጤና"])
    with Api(database_url=url) as api:
        found = api.client.get("/v1/jobs?label=ጤና", headers={"Prefer": "wait=60"}).json()["items"]
    assert [(job["id"], job["status"]) for job in found] == [
        ("j2", "succeeded"),
        ("j0", "succeeded"),
    ]


def test_a_released_database_in_another_encoding_still_opens_with_a_warning(server):
    as_released(url := new_database(server, "western", "WIN1252"), ["ጤና", "Côte"])
    with Api(database_url=url) as api:
        assert "must be UTF-8" in api.log
        assert [job["label"] for job in api.client.get("/v1/jobs").json()["items"]] == [
            "Côte",
            "ጤና",
        ]
        refused = api.client.post("/v1/scenarios", json=dying(title="ጤና"))
        assert (refused.status_code, "must be UTF-8" in refused.text) == (422, True)
