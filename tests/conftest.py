import os
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

from tests.support.servers import Api, Postgres, Redis, Worker, wait_for

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="Run the fault test with 200 jobs.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("AVERTED_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"No test may skip here: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def embedded():
    """`averted serve` with nothing set: SQLite, and a Celery worker in the same process."""
    with Api() as api:
        yield api


@pytest.fixture(scope="session")
def shared():
    """PostgreSQL, Redis, the API and a worker, each a process of its own."""
    with ExitStack() as stack:
        database, broker = stack.enter_context(Postgres()), stack.enter_context(Redis())
        urls = {"database_url": database.url, "broker_url": broker.url}
        stack.enter_context(Worker(2, **urls))
        api = stack.enter_context(Api(**urls))
        wait_for(lambda: api.client.get("/readyz").is_success)
        yield api


@pytest.fixture(params=["embedded", "shared"])
def client(request):
    return request.getfixturevalue(request.param).client
