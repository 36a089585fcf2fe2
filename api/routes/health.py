"""For whoever runs the service."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric, SummaryMetricFamily
from prometheus_client.registry import Collector

from api.answers import problems
from api.context import TheService
from api.errors import Refusal
from api.shapes import Health
from store import health
from store.database import Database
from store.tables import Status

router = APIRouter(tags=["Running it"], responses=problems(403, 503))


@router.get("/healthz")
async def alive() -> Health:
    """Whether this process answers."""
    return {"status": "ok"}


@router.get("/readyz")
def ready(service: TheService) -> Health:
    """Whether the database, the broker and at least one worker answer."""
    working = health.count_workers(service.database) > 0
    silent = [
        name for name, ok in (("broker", service.broker.answers()), ("worker", working)) if not ok
    ]
    if silent:
        detail = f"No {' and no '.join(silent)} answers. Jobs are still taken, and will wait."
        raise Refusal(503, detail, headers={"Retry-After": "2"})
    return {"status": "ok"}


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(service: TheService) -> PlainTextResponse:
    """The queue's depth and age, and the durations and failures of stored jobs, for Prometheus."""
    text = generate_latest(_Queue(service.database))
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")


@dataclass
class _Queue(Collector):
    """Read from the database, so that every process of the API reports the same."""

    database: Database

    def collect(self) -> Iterator[Metric]:
        counts = dict.fromkeys(get_args(Status), health.JobCount(0, 0, 0)) | health.count_jobs(
            self.database
        )
        queued, done = counts["queued"], counts["succeeded"]
        yield GaugeMetricFamily("averted_queue_depth", "Jobs that wait.", queued.jobs)
        yield GaugeMetricFamily("averted_queue_age_seconds", "Of the oldest.", queued.oldest_age)
        yield GaugeMetricFamily(
            "averted_workers", "Live processes.", health.count_workers(self.database)
        )
        yield SummaryMetricFamily(
            "averted_job_duration_seconds",
            "Of stored jobs that succeeded.",
            done.jobs,
            done.seconds_running,
        )
        by_status = GaugeMetricFamily("averted_jobs", "Stored jobs.", labels=["status"])
        for status, count in counts.items():
            by_status.add_metric([status], count.jobs)
        yield by_status
