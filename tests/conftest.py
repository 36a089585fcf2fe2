import gc
import os
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

from tests.support.servers import Api, Postgres, Redis, Worker

# Tests run side by side, and a BLAS thread that waits for work would spin on another's core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(20_000)  # every collection walks all the tests that were collected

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
    parser.addoption("--long", action="store_true", help="Run the fault test with 2,000 jobs.")
    parser.addoption(
        "--versions",
        choices=["pinned", "lowest", "newest"],
        default="pinned",
        help="What the test of an install takes: requirements.txt, the lowest versions that "
        "pyproject.toml allows, or the newest versions on the newest Python at hand.",
    )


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
        api.until_ready()
        yield api


@pytest.fixture
def cluster():
    """PostgreSQL, Redis and the API, for one test to break. It starts its own workers."""
    with ExitStack() as stack:
        database, broker = stack.enter_context(Postgres()), stack.enter_context(Redis())
        settings = {"database_url": database.url, "broker_url": broker.url, "lease_seconds": 2}
        yield database, broker, stack.enter_context(Api(**settings))


@pytest.fixture(params=["embedded", "shared"])
def client(request):
    return request.getfixturevalue(request.param).client
