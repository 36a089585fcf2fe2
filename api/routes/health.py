"""For whoever runs the service."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    Metric,
    SummaryMetricFamily,
)
from prometheus_client.registry import Collector

from api.context import TheService
from api.errors import Refusal
from api.responses import problems
from api.shapes import Health
from store import health
from store.database import Database
from store.tables import UNFINISHED, Status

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
        name
        for name, ok in (("broker", not service.broker.trouble()), ("worker", working))
        if not ok
    ]
    if silent:
        detail = f"No {' and no '.join(silent)} answers. Jobs are still taken, and will wait."
        raise Refusal(503, detail, headers={"Retry-After": "2"})
    return {"status": "ok"}


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(service: TheService) -> PlainTextResponse:
    """The queue's depth and age, and the durations and failures of jobs, for Prometheus."""
    text = generate_latest(_Queue(service.database))
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")


@dataclass
class _Queue(Collector):
    """Read from the database, so that every process of the API reports the same."""

    database: Database

    def collect(self) -> Iterator[Metric]:
        counts = dict.fromkeys(get_args(Status), health.JobCount())
        counts |= health.count_jobs(self.database)
        waiting, done = health.backlog(self.database), counts["succeeded"]
        yield GaugeMetricFamily(
            "averted_queue_depth", "Jobs, or parts of split ones, that wait.", waiting.tasks
        )
        yield GaugeMetricFamily(
            "averted_queue_age_seconds", "Since the oldest of those was stored.", waiting.oldest_age
        )
        yield GaugeMetricFamily(
            "averted_workers", "Live processes.", health.count_workers(self.database)
        )
        yield SummaryMetricFamily(
            "averted_job_duration_seconds",
            "Of all jobs that succeeded, deleted ones too.",
            done.ever,
            done.milliseconds / 1000,
        )
        stored = GaugeMetricFamily("averted_jobs", "Stored jobs.", labels=["status"])
        ended = CounterMetricFamily(
            "averted_jobs_ended", "Jobs that ended, deleted ones too.", labels=["status"]
        )
        for status, count in counts.items():
            stored.add_metric([status], count.stored)
            if status not in UNFINISHED:
                ended.add_metric([status], count.ever)
        yield from (stored, ended)
