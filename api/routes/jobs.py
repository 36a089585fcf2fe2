"""Jobs: submit, follow, list, cancel and delete them."""

import hashlib
import json
import re
from contextlib import suppress
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response
from sqlalchemy import Connection, Row
from sqlalchemy.exc import IntegrityError
from starlette.concurrency import run_in_threadpool

from api.answers import Before, Limit, json_answer, json_body, page_answer, problems
from api.context import Caller, ExactId, RawBody, TheJob, Workspace
from api.errors import Refusal
from api.job_requests import Order, read_order
from api.reports.charts import charts_of
from api.reports.subject import Subject
from api.routes.results import TableNames, chosen_result, table_names, with_tables
from api.shapes import Job, Page, ResultJson, timestamp
from core.analyses import ANALYSES
from core.problems import InvalidInput, Problem
from core.scenario.reading import read_json
from core.studies import find_study
from store import jobs, scenarios
from store.database import OUTAGES
from store.tables import UNFINISHED, Status
from workers.submitting import QueueFullError, submit

LONGEST_WAIT = 60
WAIT = re.compile(r"(?:^|[,;])\s*wait\s*=\s*\"?(\d+(?:\.\d+)?)", re.IGNORECASE | re.ASCII)
EXAMPLES = {
    name: {"summary": each.summary, "value": each.example} for name, each in ANALYSES.items()
}

Prefer = Annotated[
    str | None,
    Header(
        description=f"`wait=N` waits for the job to end, for N seconds ({LONGEST_WAIT} at most).",
        openapi_examples={"wait": {"summary": "Wait up to 30 seconds", "value": "wait=30"}},
    ),
]
IdempotencyKey = Annotated[
    str | None,
    Header(max_length=255, description="Sent again with the same body, it gives the first job."),
]

router = APIRouter(prefix="/v1", tags=["Jobs"], responses=problems(401, 403, 404, 422, 503))


@router.post(
    "/jobs",
    status_code=202,
    response_model=Job,
    responses=problems(413, 429),
    openapi_extra=json_body("JobRequest", EXAMPLES),
)
async def submit_job(
    request: Request,
    caller: Caller,
    body: RawBody,
    prefer: Prefer = None,
    idempotency_key: IdempotencyKey = None,
    tables: TableNames = None,
) -> Response:
    """Store a job and queue it. It will end exactly once, with its result or a stated reason."""
    job = await run_in_threadpool(_submit, caller, body, idempotency_key or None, tables)
    request.state.job_id = job.id
    shown = await _after_waiting(caller, job, prefer, tables)
    return json_answer(shown, 202, {"Location": shown["links"]["self"]})


@router.post(
    "/preview",
    response_model=ResultJson,
    responses=problems(413),
    openapi_extra=json_body("JobRequest", {"deterministic": EXAMPLES["deterministic"]}),
)
def preview(
    caller: Caller,
    body: RawBody,
    tables: TableNames = None,
    headline: Annotated[
        bool, Query(description="Also give the answer in plain sentences.")
    ] = False,
) -> Response:
    """Run a small job at once and store nothing. Larger work is refused: submit it as a job."""
    order = read_order(read_json(body, caller.service.settings.limits), caller, preview=True)
    result = order.run.execute().to_dict()
    subject = Subject(order.run.model, result, {"view": order.request.view.model_dump()})
    if headline and order.run.kind.name == "psa":
        subject = subject.around_base_case()
    return json_answer(
        with_tables(result, order.run.kind.name, tables)
        | ({"headline": subject.headline()} if headline else {})
    )


@router.get("/jobs", response_model=Page[Job])
def list_jobs(
    request: Request,
    caller: Caller,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    scenario_id: Annotated[
        str | None, Query(pattern=r"^[ -~]*$", description="Only the jobs of this scenario.")
    ] = None,
    limit: Limit = 50,
    before: Before = None,
) -> Response:
    """The workspace's jobs, newest first."""
    rows = jobs.page(caller.service.database, caller.name, limit + 1, before, status, scenario_id)
    return page_answer(request, rows, limit, _shown)


@router.get("/jobs/{id}", response_model=Job)
async def get_job(
    caller: Caller, job: TheJob, prefer: Prefer = None, tables: TableNames = None
) -> Response:
    """A job, with its status and progress."""
    return json_answer(await _after_waiting(caller, job, prefer, tables))


@router.post("/jobs/{id}/cancel", response_model=Job)
def cancel_job(caller: Caller, id: ExactId) -> Response:
    """Stop a job. This is harmless if it has already ended."""
    jobs.cancel(caller.service.database, caller.job(id).id)
    return json_answer(_shown(caller.job(id)))


@router.delete("/jobs/{id}", status_code=204)
def delete_job(caller: Caller, id: ExactId) -> None:
    """Delete a job and its result, stopping it if it is running."""
    jobs.remove(caller.service.database, caller.job(id).id)


def _submit(caller: Workspace, raw: bytes, key: str | None, tables: str | None) -> Row[Any]:
    service = caller.service
    body = read_json(raw, service.settings.limits)
    digest = key and hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
    if first := _first_with_key(caller, key, digest):
        return first
    order = read_order(body, caller)
    table_names(order.run.kind.name, tables)
    kept = order.request.model_dump(
        include={"study", "variants", "patch", "values", "view", "label"}
    )
    kept["whole_patch"] = order.whole_patch
    kept["charts"] = list(charts_of(order.run.model, order.run.analysis))
    try:
        return submit(
            service.settings,
            service.database,
            service.broker,
            caller.name,
            order.run,
            lambda connection: _scenario_id(order, caller, connection),
            request=json.dumps(kept | {"analysis": order.run.analysis}),
            idempotency_key=key,
            body_sha256=digest,
        )
    except QueueFullError:
        limit = f"max_queued_jobs ({service.settings.max_queued_jobs})"
        detail = f"This workspace has reached the limit {limit}. Wait for some, or cancel them."
        raise Refusal(429, detail, headers={"Retry-After": "5"}) from None
    except IntegrityError:  # a twin request came first, or the scenario has just been deleted
        if first := _first_with_key(caller, key, digest):
            return first
        raise Refusal(404, "The scenario was deleted while the job was being stored.") from None


def _first_with_key(caller: Workspace, key: str | None, digest: str | None) -> Row[Any] | None:
    first = jobs.find(caller.service.database, caller.name, idempotency_key=key) if key else None
    if first and first.body_sha256 != digest:
        detail = (
            f"The Idempotency-Key was used with another body, for job {first.id}. Use a new one."
        )
        raise InvalidInput([Problem("/header/idempotency-key", detail)])
    return first


def _scenario_id(order: Order, caller: Workspace, connection: Connection) -> str:
    request, database = order.request, caller.service.database
    if request.scenario_id is not None:
        return request.scenario_id
    if request.study is not None:
        study = find_study(request.study)
        return scenarios.copy_of_study(database, connection, caller.name, study.title, study.text)
    title = str(order.document.get("title") or order.run.model.scenario.title)
    text = json.dumps(order.document, ensure_ascii=False)
    return str(scenarios.add(database, connection, caller.name, title, text).id)


async def _after_waiting(
    caller: Workspace, job: Row[Any], prefer: str | None, tables: str | None
) -> dict[str, Any]:
    if job.status in UNFINISHED and (wait := WAIT.search(prefer or "")):
        await caller.service.waiting.until_ended(job.id, min(float(wait[1]), LONGEST_WAIT))
        # The job is stored, so an outage now must not look like a refusal of it.
        with suppress(*OUTAGES):
            job = await run_in_threadpool(caller.job, job.id)
    shown = _shown(job)
    if tables is not None and job.status == "succeeded":
        shown["result"] = await run_in_threadpool(chosen_result, caller, job, tables)
    return shown


def _shown(job: Row[Any]) -> dict[str, Any]:
    request, path = json.loads(job.request), f"/v1/jobs/{job.id}"
    del request["whole_patch"]
    analysis, charts, done = request["analysis"], request.pop("charts"), job.status == "succeeded"
    tables = [*ANALYSES[analysis["type"]].tables, *["draws"] * bool(analysis.get("keep_draws"))]
    return {
        "id": job.id,
        "status": job.status,
        "progress": job.progress,
        "scenario_id": job.scenario_id,
        **request,
        "created_at": timestamp(job.created_at),
        "started_at": job.started_at and timestamp(job.started_at),
        "finished_at": job.finished_at and timestamp(job.finished_at),
        "attempts": job.attempts,
        "error": job.error and json.loads(job.error),
        "links": {
            "self": path,
            "scenario": f"/v1/scenarios/{job.scenario_id}",
            "cancel": f"{path}/cancel",
            "result": f"{path}/result",
            "tables": {name: f"{path}/tables/{name}.csv" for name in tables if done},
            "charts": {name: f"{path}/charts/{name}.svg" for name in charts if done},
            "report": f"{path}/report.pdf",
            "workbook": f"{path}/workbook.xlsx",
        },
    }
