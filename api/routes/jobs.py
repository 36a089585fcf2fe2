"""Jobs: submit, follow, list, cancel and delete them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import Row
from starlette.concurrency import run_in_threadpool

from api.context import Caller, ExactId, RawBody, TheJob, Workspace
from api.idempotency import IdempotencyKey
from api.intake import Submitted, submit_batch, submit_one
from api.job_views import TableNames, jobs_as_json, shown_job
from api.manners import add_headers
from api.paging import TheWindow, split_page
from api.responses import json_answer, json_body, list_answer, problems, with_headers
from api.shapes import MOST_JOBS_AT_ONCE, Job, JobBatch, JobPage
from api.waiting import Wait
from core.analyses import ANALYSES
from core.problems import Problem, refuse
from store import jobs
from store.database import OUTAGES
from store.paging import Window
from store.tables import UNFINISHED, Status

EXAMPLES = {
    name: {"summary": each.summary, "value": each.example} for name, each in ANALYSES.items()
}
PRICES = [
    {"study": "sick-sicker", "values": {"cost_a": price}, "label": "Prices of A"}
    for price in (10_000, 12_000, 14_000)
]
BATCH_EXAMPLES = {"prices": {"summary": "One model at three prices", "value": {"jobs": PRICES}}}

Rows = Sequence[Row[Any]]

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(401, 403, 404, 422, 503))


@router.post(
    "/jobs",
    status_code=202,
    response_model=Job,
    responses={202: with_headers("Location"), **problems(400, 413, 415, 429)},
    openapi_extra=json_body("JobRequest", EXAMPLES),
)
async def submit_job(
    request: Request,
    caller: Caller,
    body: RawBody,
    wait: Wait,
    idempotency_key: IdempotencyKey = None,
    tables: TableNames = None,
) -> Response:
    """Store a job and queue it. It will end exactly once, with its result or a stated reason."""
    submitted = await run_in_threadpool(submit_one, caller, body, idempotency_key, tables)
    request.state.job_id = job_id = submitted.jobs[0].id
    (shown,) = await _accepted(request, caller, submitted, wait, tables)
    return json_answer(shown, 202, {"Location": caller.service.link(f"/v1/jobs/{job_id}")})


@router.post(
    "/jobs/batch",
    status_code=202,
    response_model=JobBatch,
    responses=problems(400, 409, 413, 415, 429),
    openapi_extra=json_body("BatchRequest", BATCH_EXAMPLES),
)
async def submit_jobs(
    request: Request,
    caller: Caller,
    body: RawBody,
    wait: Wait,
    idempotency_key: IdempotencyKey = None,
    tables: TableNames = None,
) -> Response:
    """Store up to 500 jobs and queue them: all of them, or none if one has a problem."""
    submitted = await run_in_threadpool(submit_batch, caller, body, idempotency_key, tables)
    return list_answer(await _accepted(request, caller, submitted, wait, tables), 202)


@router.get("/jobs", response_model=JobPage)
async def list_jobs(
    request: Request,
    caller: Caller,
    window: TheWindow,
    wait: Wait,
    id: Annotated[
        list[str] | None,
        Query(
            max_length=MOST_JOBS_AT_ONCE,
            description="Just these jobs, in this order and on one page. Repeat it for each.",
        ),
    ] = None,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    label: Annotated[str | None, Query(description="Only jobs with just this label.")] = None,
    scenario_id: Annotated[
        str | None, Query(pattern=r"^[ -~]*$", description="Only the jobs of this scenario.")
    ] = None,
    tables: TableNames = None,
) -> Response:
    """The workspace's jobs, newest first. With `Prefer: wait`, it waits for all that it lists."""
    find = partial(jobs.page, caller.service.database, caller.name)
    equal = {"status": status, "label": label, "scenario_id": scenario_id}
    if id is None:
        found = await run_in_threadpool(partial(find, window, **equal))
        rows, following = split_page(request, caller.service, found, window)
    else:
        refuse(_paging_problems(request, window, len(id)))
        rows, following = await run_in_threadpool(caller.jobs, id), None
    if await _waited(caller, rows, wait) or id is not None:
        # As they stand now, in the same order, and without those that the filters leave out.
        ids, whole = [job.id for job in rows], replace(window, limit=len(rows))
        now = await run_in_threadpool(partial(find, whole, among=ids, **equal))
        by_id = {job.id: job for job in now}
        rows = [by_id[each] for each in ids if each in by_id]
    return list_answer(await run_in_threadpool(jobs_as_json, caller, rows, tables), next=following)


@router.get("/jobs/{id}", response_model=Job)
async def get_job(wait: Wait, caller: Caller, job: TheJob, tables: TableNames = None) -> Response:
    """A job, with its status and progress."""
    rows = await _after_waiting(caller, [job], wait)
    (shown,) = await run_in_threadpool(jobs_as_json, caller, rows, tables)
    return json_answer(shown)


@router.post("/jobs/{id}/cancel", response_model=Job)
def cancel_job(caller: Caller, id: ExactId) -> Response:
    """Stop a job. This is harmless if it has already ended."""
    jobs.cancel(caller.service.database, caller.job(id).id)
    return json_answer(shown_job(caller, caller.job(id)))


@router.delete("/jobs/{id}", status_code=204)
def delete_job(caller: Caller, id: ExactId) -> None:
    """Delete a job and its result, stopping it if it is running."""
    jobs.remove(caller.service.database, caller.job(id).id)


def _paging_problems(request: Request, window: Window, count: int) -> Iterator[Problem]:
    mend = "Jobs that are asked for by id come on one page, so leave it out."
    if "limit" in request.query_params and window.limit < count:
        yield Problem("/query/limit", f"{window.limit} is fewer than the {count} ids. {mend}")
    if window.before is not None:
        yield Problem("/query/before", mend)


async def _accepted(
    request: Request, caller: Workspace, submitted: Submitted, wait: float, tables: str | None
) -> list[bytes]:
    if submitted.replayed:
        add_headers(request, {"Idempotent-Replayed": "true"})
    # The jobs are stored, so an outage now must not look like a refusal of them.
    with suppress(*OUTAGES):
        rows = await _after_waiting(caller, submitted.jobs, wait)
        return await run_in_threadpool(jobs_as_json, caller, rows, tables)
    return jobs_as_json(caller, submitted.jobs, None)


async def _after_waiting(caller: Workspace, rows: Rows, wait: float) -> Rows:
    if await _waited(caller, rows, wait):
        return await run_in_threadpool(caller.jobs, [job.id for job in rows])
    return rows


async def _waited(caller: Workspace, rows: Rows, wait: float) -> bool:
    unfinished = [job.id for job in rows if job.status in UNFINISHED]
    if wait and unfinished:
        await caller.service.waiting.until_ended(unfinished, wait)
    return bool(wait and unfinished)
