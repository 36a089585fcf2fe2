"""What users install: the wheel, with its runtime dependencies alone, away from the checkout."""

import io
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import openpyxl
import pytest
import yaml
from pypdf import PdfReader

from tests.support.models import row, split_job
from tests.support.servers import Api, Postgres, Process, Redis, averted, environment, program

ROOT = Path(__file__).parents[2]
COMMANDS = {
    name: service["command"][1:]
    for name, service in yaml.safe_load((ROOT / "docker-compose.yml").read_bytes())[
        "services"
    ].items()
    if service["image"] == "averted"
}


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def uv(*arguments):
    return output(sys.executable, "-m", "uv", "--quiet", *arguments)


def newest_python():
    """On the PATH or in pyenv, whose shims run only the versions that are switched on."""
    found = [shutil.which(f"python3.{minor}") for minor in range(11, 30)]
    if pyenv := shutil.which("pyenv"):
        found += Path(output(pyenv, "root").strip()).glob("versions/3.*/bin/python")

    def version(python):
        said = subprocess.run(
            [python, "--version"], capture_output=True, encoding="utf-8", check=False
        )
        return [int(part) for part in re.findall(r"\d+", said.stdout)]

    return max(filter(None, [sys.executable, *found]), key=version)


@pytest.fixture(scope="module")
def installed(request, tmp_path_factory):
    """The command `averted`. Pins are constraints, so only what the wheel asks for is installed."""
    folder, versions = tmp_path_factory.mktemp("install"), request.config.getoption("versions")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder],
        cwd=ROOT,
        check=True,
    )
    choice = {
        "pinned": ["--constraint", ROOT / "requirements.txt"],
        "lowest": ["--resolution", "lowest-direct", "--requirement", ROOT / "pyproject.toml"],
        "newest": [],
    }[versions]
    uv(
        "venv",
        "--python",
        newest_python() if versions == "newest" else sys.executable,
        folder / "env",
    )
    python = folder / "env/bin/python"
    uv("pip", "install", "--python", python, "--compile-bytecode", *choice, *folder.glob("*.whl"))
    packages = output(sys.executable, "-m", "uv", "pip", "freeze", "--python", python)
    print(output(python, "--version"), *packages.split("\n"))
    assert "pytest==" not in packages
    return [python.with_name("averted")]


def test_composes_commands_run_zap_to_its_files_and_a_backup_restores_whole(installed, tmp_path):
    on_loopback = [each.replace("0.0.0.0", "127.0.0.1") for each in COMMANDS["api"][1:]]
    with ExitStack() as stack:
        database, broker = stack.enter_context(Postgres()), stack.enter_context(Redis())
        urls = {"database_url": database.url, "broker_url": broker.url}
        there = {"program": installed, "cwd": tmp_path, **urls}
        assert averted(*COMMANDS["migrate"], **there).returncode == 0
        key = {
            "Authorization": f"Bearer {averted('keys', 'add', 'default', **there).stdout.strip()}"
        }
        worker = Process([*installed, *COMMANDS["worker"]], env=environment(**urls), cwd=tmp_path)
        stack.enter_context(worker)
        api = stack.enter_context(Api(*on_loopback, program=installed, **urls))
        client = api.client
        client.headers.update(key)

        job = client.submit(wait=60, study="zap", analysis={"type": "psa"})
        result, links = client.result(job), job["links"]
        isp = row(
            result["tables"]["comparisons"],
            comparison="cost_per_pregnancy",
            group="overall",
            strategy="isp",
        )
        assert result["provenance"]["analysis"]["iterations"] == 10_000
        assert isp["incremental_effect_low"] < 41_150 < isp["incremental_effect_high"]  # Table 4-1
        report = PdfReader(io.BytesIO(client.get(links["report"]).content))
        assert "Zimbabwe" in report.pages[0].extract_text()
        assert "ceac" in openpyxl.load_workbook(io.BytesIO(client.get(links["workbook"]).content))
        assert client.get(links["charts"]["plane"].replace(".svg", ".png")).content.startswith(
            b"\x89PNG"
        )

        book = openpyxl.load_workbook(
            io.BytesIO(client.get(f"{links['scenario']}/inputs.xlsx").content)
        )
        (cost,) = (line for line in book["Inputs"] if line[0].value == "pregnancy_cost")
        cost[2].value += 1
        book.save(edited := io.BytesIO())
        child = client.post(f"{links['scenario']}/inputs", content=edited.getvalue()).json()
        assert [each["pointer"] for each in child["changes"]] == [
            "/parameters/pregnancy_cost/value"
        ]

        batch = client.post(
            "/v1/jobs/batch", json={"jobs": [split_job(), {"scenario_id": child["id"]}]}
        )
        ids = [each["id"] for each in batch.json()["items"]]
        ended = client.get("/v1/jobs", params={"id": ids}, headers={"Prefer": "wait=60"}).json()
        assert [each["status"] for each in ended["items"]] == ["succeeded"] * 2
        for path in ("/", "/web/main.js", "/docs", "/openapi.json", "/readyz", "/metrics"):
            assert client.head(path).is_success, path
        assert [
            line for each in (api, worker) for line in each.lines() if line["level"] != "info"
        ] == []
        output(program("pg_dump"), "-Fc", "-f", tmp_path / "dump", database.url)

    with Postgres() as database:
        output(
            program("pg_restore"), "--clean", "--if-exists", "-d", database.url, tmp_path / "dump"
        )
        with Api(program=installed, database_url=database.url) as api:
            api.client.headers.update(key)
            assert api.client.result(job) == result
            assert api.client.submit(wait=60, study="sick-sicker")["status"] == "succeeded"
