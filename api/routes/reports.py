"""A job for people: its account, charts, PDF and workbook; and the form that leads to a job."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Path, Response
from sqlalchemy import Row
from starlette.concurrency import run_in_threadpool

from api.answers import json_answer, json_body, problems
from api.context import Caller, RawBody, TheJob, Workspace
from api.errors import Refusal
from api.job_requests import read_order
from api.reports.account import Account, account_of
from api.reports.form import Form, form_of
from api.reports.press import StoredJob
from api.routes.results import stored_result
from core.problems import unknown
from core.scenario.reading import read_json
from store import jobs

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MEDIA = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf", "xlsx": XLSX}
ChartName = Annotated[
    str,
    Path(
        description="One of the job's `links.charts`.",
        openapi_examples={"plane": {"value": "plane"}},
    ),
]

router = APIRouter(
    prefix="/v1", tags=["For people"], responses=problems(401, 403, 404, 409, 422, 503)
)


def a_file(media_type: str) -> dict[str, Any]:
    return {
        "response_class": Response,
        "responses": {200: {"description": "The file.", "content": {media_type: {}}}},
    }


@router.post(
    "/form",
    response_model=Form,
    responses=problems(413),
    openapi_extra=json_body("JobRequest", {"zap": {"value": {"study": "zap"}}}),
)
def get_form(caller: Caller, body: RawBody) -> Response:
    """The choices and inputs of a job's model, laid out for editing. Nothing is run or stored."""
    order = read_order(read_json(body, caller.service.settings.limits), caller)
    return json_answer(form_of(order.run.model, order.request.view.model_dump()))


@router.get("/jobs/{id}/account", response_model=Account)
def get_account(caller: Caller, job: TheJob) -> Response:
    """The result in words and rounded tables, as the web page and the PDF show it."""
    return json_answer(account_of(stored_job(caller, job).subject()))


@router.get("/jobs/{id}/charts/{name}.svg", **a_file(MEDIA["svg"]))
async def get_chart_svg(caller: Caller, job: TheJob, name: ChartName) -> Response:
    """A chart."""
    return await _file(caller, job, name, "svg")


@router.get("/jobs/{id}/charts/{name}.png", **a_file(MEDIA["png"]))
async def get_chart_png(caller: Caller, job: TheJob, name: ChartName) -> Response:
    """A chart, for pasting into a slide."""
    return await _file(caller, job, name, "png")


@router.get("/jobs/{id}/report.pdf", **a_file(MEDIA["pdf"]))
async def get_report(caller: Caller, job: TheJob) -> Response:
    """A one-page summary, then results, changes, assumptions, references and how to rerun it."""
    return await _file(caller, job, "report", "pdf")


@router.get("/jobs/{id}/workbook.xlsx", **a_file(XLSX))
async def get_workbook(caller: Caller, job: TheJob) -> Response:
    """Every table, and the inputs."""
    return await _file(caller, job, "workbook", "xlsx")


async def _file(caller: Workspace, job: Row[Any], name: str, kind: str) -> Response:
    charts, press = json.loads(job.request)["charts"], caller.service.press
    if kind in ("svg", "png") and name not in charts:
        raise Refusal(404, unknown("chart", name, charts))
    file = f"{name}.{kind}"
    body = press.kept(job.id, file) or await press.make(
        job.id, file, await run_in_threadpool(stored_job, caller, job)
    )
    return Response(
        body,
        media_type=MEDIA[kind],
        headers={"Content-Security-Policy": "default-src 'none'"} if kind == "svg" else None,
    )


def stored_job(caller: Workspace, job: Row[Any]) -> StoredJob:
    result, scenario = stored_result(caller, job), caller.scenario(job.scenario_id)
    draws = next(jobs.draws(caller.service.database, job.id), None)
    return StoredJob(
        job.request, scenario.id, scenario.document, result, draws, caller.service.settings.limits
    )
