"""Throwaway servers on loopback. Each is ended by its own process id."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import psycopg
import pytest

AVERTED = [sys.executable, "-m", "averted"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    found = str(debian[-1]) if debian else shutil.which(name)
    return found or pytest.skip(f"{name} is not installed")


def environment(**settings):
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("AVERTED_")}
    return inherited | {f"AVERTED_{key.upper()}": str(value) for key, value in settings.items()}


def averted(*arguments, cwd=None, program=AVERTED, **settings):
    command = [*program, *map(str, arguments)]
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 120, "check": False}
    return subprocess.run(command, env=environment(**settings), cwd=cwd, **options)


class Process:
    """Started by `with`, and startable again after it is killed."""

    def __init__(self, command, ready=lambda: True, **options):
        self.command, self.ready, self.options = list(map(str, command)), ready, options
        self.folder = Path(tempfile.mkdtemp(prefix="averted-test-"))
        self.process = None

    @property
    def log(self):
        return (self.folder / "log").read_text(encoding="utf-8")

    def start(self):
        with (self.folder / "log").open("ab") as log:
            self.process = psutil.Popen(self.command, stdout=log, stderr=log, **self.options)
        wait_for(lambda: self.process.poll() is not None or self.ready())
        assert self.process.poll() is None, self.log

    def family(self):
        return [self.process, *self.process.children(recursive=True)]

    def freeze(self):
        for member in self.family():
            with suppress(psutil.NoSuchProcess):
                member.suspend()

    def thaw(self):
        for member in self.family():
            with suppress(psutil.NoSuchProcess):
                member.resume()

    def lines(self):
        return [json.loads(line) for line in self.log.splitlines() if line.startswith("{")]

    def restart(self):
        self.kill()
        self.start()

    def kill(self):
        if self.process.poll() is None:
            for member in self.family():
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)


class Redis(Process):
    def __init__(self, *options, tls=False):
        self.port = port = free_port()
        self.url = f"{'rediss' if tls else 'redis'}://127.0.0.1:{port}/0"
        ports = ["--port", 0, "--tls-port", port] if tls else ["--port", port]
        command = [program("redis-server"), "--bind", "127.0.0.1", *ports, "--save", "", *options]
        super().__init__(command, lambda: listens(port))


class Postgres(Process):
    def __init__(self, *options):
        port, server = free_port(), program("postgres")
        self.url = f"postgresql://averted@127.0.0.1:{port}/postgres"
        # PostgreSQL refuses to run as root.
        user = {"user": "nobody"} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}
        super().__init__([], self._answers, **user)
        data = self.folder / "data"
        if user:
            shutil.chown(self.folder, "nobody")
        self.options["cwd"] = self.folder
        initdb = [program("initdb"), "-D", data, "-U", "averted", "-A", "trust", "-E", "UTF8", "-N"]
        subprocess.run([*initdb, "--locale=C"], check=True, capture_output=True, **self.options)
        self.command = [server, "-D", str(data), "-h", "127.0.0.1", "-p", str(port), "-k", "", "-F"]
        self.command += options

    def sql(self, statement):
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.description and cursor.fetchall()

    def _answers(self):
        asked = subprocess.run([program("pg_isready"), "-q", "-d", self.url], check=False)
        return asked.returncode == 0

    def kill(self):
        if self.process.poll() is None:
            self.thaw()
            self.process.send_signal(signal.SIGQUIT)  # as a crash, but it frees its shared memory
            self.process.wait()


class Worker(Process):
    def __init__(self, concurrency=1, **settings):
        super().__init__(
            [*AVERTED, "worker", "--concurrency", concurrency], env=environment(**settings)
        )

    def processes(self):
        """The ids of those that have begun to take jobs."""
        return [line["process"] for line in self.lines() if " takes " in line["message"]]


class Api(Process):
    def __init__(self, *arguments, program=AVERTED, **settings):
        self.port = port = free_port()
        super().__init__([*program, "serve", "--port", port, *arguments], self._answers)
        self.settings = {"data": self.folder / "data"} | settings
        self.options = {"env": environment(**self.settings), "cwd": self.folder}
        self.url = f"http://127.0.0.1:{port}"
        self.client = Client(base_url=self.url, timeout=90, trust_env=False)

    def _answers(self):
        with suppress(httpx.TransportError):
            return listens(self.port) and httpx.get(f"{self.url}/healthz", trust_env=False)

    def until_ready(self):
        wait_for(lambda: self.client.get("/readyz").is_success)

    def metrics(self):
        lines = (line.rpartition(" ") for line in self.client.get("/metrics").text.splitlines())
        return {name: float(value) for name, _, value in lines if not name.startswith("#")}

    def __exit__(self, *_):
        self.client.close()
        super().__exit__()


class Client(httpx.Client):
    def submit(self, wait=0, **body):
        answer = self.post("/v1/jobs", json=body, headers={"Prefer": f"wait={wait}"})
        assert answer.status_code == 202, answer.text
        return answer.json()

    def job(self, job, wait=0):
        return self.get(job["links"]["self"], headers={"Prefer": f"wait={wait}"}).json()

    def result(self, job):
        job = self.job(job, wait=60)
        assert job["status"] == "succeeded", job
        return self.get(job["links"]["result"]).json()

    def until_under_way(self, job):
        return wait_for(lambda: (now := self.job(job))["progress"] > 0 and now)
