"""A job for people: its account, charts, PDF and workbook; and the form that leads to a job."""

import json
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response
from sqlalchemy import Row

from api.context import Caller, RawBody, TheJob, Workspace
from api.errors import Refusal
from api.file_queue import FileOrder
from api.job_requests import read_order
from api.job_views import require_result, stored_job
from api.responses import SVG, XLSX, a_file, file_answer, json_answer, json_body, problems
from core.problems import unknown
from core.scenario.reading import read_json
from reports.account import Account, account_of
from reports.form import Form, form_of
from store import jobs

MEDIA = {"svg": SVG, "png": "image/png", "pdf": "application/pdf", "xlsx": XLSX}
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


@router.post(
    "/form",
    response_model=Form,
    responses=problems(400, 413, 415),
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
async def get_chart_svg(request: Request, caller: Caller, job: TheJob, name: ChartName) -> Response:
    """A chart."""
    return await _file(request, caller, job, name, "svg")


@router.get("/jobs/{id}/charts/{name}.png", **a_file(MEDIA["png"]))
async def get_chart_png(request: Request, caller: Caller, job: TheJob, name: ChartName) -> Response:
    """A chart, for pasting into a slide."""
    return await _file(request, caller, job, name, "png")


@router.get("/jobs/{id}/report.pdf", **a_file(MEDIA["pdf"]))
async def get_report(request: Request, caller: Caller, job: TheJob) -> Response:
    """A one-page summary, then results, changes, assumptions, references and how to rerun it."""
    return await _file(request, caller, job, "report", "pdf")


@router.get("/jobs/{id}/workbook.xlsx", **a_file(XLSX))
async def get_workbook(request: Request, caller: Caller, job: TheJob) -> Response:
    """Every table, and the inputs."""
    return await _file(request, caller, job, "workbook", "xlsx")


async def _file(
    request: Request, caller: Workspace, job: Row[Any], name: str, kind: str
) -> Response:
    charts, file = json.loads(job.request)["charts"], f"{name}.{kind}"
    if kind in ("svg", "png") and name not in charts:
        raise Refusal(404, unknown("chart", name, charts))
    require_result(caller, job)
    order = FileOrder(
        owner_id=job.id,
        name=file,
        source_bytes=partial(jobs.stored_size, caller.service.database, job.id),
        recipe=lambda: partial(stored_job(caller, job).file, file),
    )
    return file_answer(request, await caller.service.files.file(request, order), MEDIA[kind])
