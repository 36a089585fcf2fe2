"""No image is built here: the file is checked, and its commands are run as plain processes."""

import subprocess
import sys
from pathlib import Path

import yaml

from tests.support.models import dying
from tests.support.servers import (
    AVERTED,
    Api,
    Postgres,
    Process,
    Redis,
    averted,
    environment,
    program,
)

COMPOSE = Path(__file__).parents[2] / "docker-compose.yml"


def configuration(**variables):
    command = [
        program("docker-compose"),
        "--project-directory",
        Path(__file__).parent,
        "-f",
        COMPOSE,
        "config",
    ]
    return subprocess.run(
        command, env=variables, capture_output=True, encoding="utf-8", check=False
    )


def test_the_file_is_valid_has_no_default_password_and_publishes_one_port():
    schema = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "compose-spec", COMPOSE]
    services = yaml.safe_load(COMPOSE.read_bytes())["services"]

    assert subprocess.run(schema, check=False).returncode == 0
    assert configuration(POSTGRES_PASSWORD="test").returncode == 0
    assert "password" in configuration().stderr
    assert [port for each in services.values() for port in each.get("ports", ())] == [
        "127.0.0.1:8000:8000"
    ]


def test_its_commands_end_with_a_working_key_and_a_backup_restores_whole(tmp_path):
    services = yaml.safe_load(COMPOSE.read_bytes())["services"]
    arguments = {name: services[name]["command"][1:] for name in ("migrate", "api", "worker")}
    on_loopback = [each.replace("0.0.0.0", "127.0.0.1") for each in arguments["api"][1:]]
    with Postgres() as database, Redis() as broker:
        urls = {"database_url": database.url, "broker_url": broker.url}
        assert averted(*arguments["migrate"], **urls).returncode == 0
        key = {
            "Authorization": f"Bearer {averted('keys', 'add', 'default', **urls).stdout.strip()}"
        }
        with (
            Api(*on_loopback, **urls) as api,
            Process([*AVERTED, *arguments["worker"]], env=environment(**urls)),
        ):
            api.client.headers.update(key)
            job = api.client.submit(scenario=dying())
            result = api.client.result(job)
        subprocess.run(
            [program("pg_dump"), "-Fc", "-f", tmp_path / "dump", database.url], check=True
        )

    with Postgres() as database:
        restore = [
            program("pg_restore"),
            "--clean",
            "--if-exists",
            "-d",
            database.url,
            tmp_path / "dump",
        ]
        subprocess.run(restore, check=True)
        with Api(database_url=database.url) as api:
            api.client.headers.update(key)
            assert api.client.result(job) == result
