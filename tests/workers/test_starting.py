"""A worker starts within its means, or exits and says why."""

import subprocess
from contextlib import ExitStack

import pytest

from tests.support.models import split_job
from tests.support.servers import (
    Api,
    Postgres,
    Redis,
    Worker,
    averted,
    free_port,
    program,
    wait_for,
)
from workers.broker import BadBrokerError, open_broker
from workers.cores import usable_cores


def exit_of(worker):
    with worker:
        return worker.process.wait(60), worker.log


def with_a_broken_module(folder, name, source, **settings):
    (folder / f"{name}.py").write_text(source, encoding="utf-8")
    worker = Worker(data=folder, **settings)
    worker.options["env"]["PYTHONPATH"] = str(folder)
    return worker


def test_a_missing_package_is_named(tmp_path):
    missing = "raise ModuleNotFoundError(\"No module named 'packaging'\")"
    with Redis() as broker:
        code, said = exit_of(
            with_a_broken_module(tmp_path, "packaging", missing, broker_url=broker.url)
        )
    assert (code, "No module named 'packaging'" in said) == (2, True)


def test_processes_that_die_as_they_start_are_not_started_for_ever(tmp_path):
    fault = "import sys\nif '--multiprocessing-fork' in sys.argv:\n    sys.exit('No luck')"
    with Redis() as broker:
        code, said = exit_of(
            with_a_broken_module(tmp_path, "sitecustomize", fault, broker_url=broker.url)
        )
    assert (code, "No luck" in said, "ended 3 times as it started" in said) == (2, True, True)
    assert "AVERTED_DATABASE_URL is not set" in said


def test_a_wrong_password_is_said_but_not_shown(tmp_path):
    with Redis("--requirepass", "right") as broker:
        done = averted("worker", data=tmp_path, broker_url=broker.url.replace("//", "//:mistaken@"))
    assert (done.returncode, "password" in done.stderr, "mistaken" in done.stderr) == (
        2,
        True,
        False,
    )


def test_a_broker_that_is_down_is_said():
    assert "refused" in open_broker(f"redis://127.0.0.1:{free_port()}").trouble()


def test_rediss_checks_the_certificate_and_its_name(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    made = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate]
    name = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    subprocess.run([program("openssl"), *made, *name], check=True, capture_output=True)
    files = ["--tls-key-file", key, "--tls-cert-file", certificate, "--tls-auth-clients", "no"]
    with Redis(*files, tls=True) as broker:
        by_name, trusting = (
            broker.url.replace("127.0.0.1", "localhost"),
            f"?ssl_ca_certs={certificate}",
        )

        assert "certificate verify failed" in open_broker(by_name).trouble()
        assert "mismatch" in open_broker(broker.url + trusting).trouble()
        assert open_broker(by_name + trusting).trouble() is None
        assert open_broker(broker.url + "?ssl_cert_reqs=none").trouble() is None
    with pytest.raises(BadBrokerError, match="ssl_ca_certs as 'lost'"):
        open_broker(f"{by_name}?ssl_ca_certs=lost")


def test_workers_keep_within_the_databases_connections():
    """Of 13 that are not reserved, 4 are left for APIs, and a worker takes 2 more than its jobs."""
    with ExitStack() as stack:
        database = stack.enter_context(Postgres("-c", "max_connections=16"))
        urls = {"database_url": database.url, "broker_url": stack.enter_context(Redis()).url}
        first, api = stack.enter_context(Worker(2, **urls)), stack.enter_context(Api(**urls))
        wait_for(first.processes)
        second = stack.enter_context(Worker(64, **urls))
        wait_for(lambda: api.metrics()["averted_workers"] == 3 + 4)
        assert "Running 3 jobs at once, not 64" in second.log

        code, said = exit_of(Worker(**urls))
        assert (code, "max_connections" in said) == (2, True)
        assert api.client.submit(wait=60, **split_job())["status"] == "succeeded"
        ours = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'averted'"
        assert database.sql(ours)[0][0] <= 11
        assert "too many clients" not in database.log


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "10000 100000"}, 1),
        (
            "4:cpu,cpuacct:/docker/1",
            {"cpu,cpuacct/cpu.cfs_quota_us": "400000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            4,
        ),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_containers_limit_on_a_host_of_64_cores(tmp_path, monkeypatch, membership, files, cores):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n", encoding="ascii")
    assert usable_cores(tmp_path) == cores
