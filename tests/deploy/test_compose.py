"""No image is built here: the file is checked, and `test_install` runs its commands."""

import re
import subprocess
import sys
from pathlib import Path

import yaml

from common.settings import Settings
from tests.support.servers import (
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


def test_every_setting_reaches_every_container():
    given = {f"AVERTED_{name.upper()}": f"my {name}" for name in Settings.model_fields}
    services = yaml.safe_load(configuration(POSTGRES_PASSWORD="a/b@c", **given).stdout)["services"]
    for name in ("migrate", "api", "worker"):
        assert services[name]["environment"] == given | {"PGPASSWORD": "a/b@c"}


def test_the_image_has_the_fonts_that_the_tests_draw_with():
    def fonts(file):
        return set(re.findall(r"fonts-[\w-]+", (COMPOSE.parent / file).read_text(encoding="utf-8")))

    assert fonts("Dockerfile") == fonts(".ci/run") == {"fonts-noto-core", "fonts-noto-cjk"}
