"""A job for people: its answer, account, charts, brief and workbook; and the form that leads to a job."""

import json
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from sqlalchemy import Row
from starlette.concurrency import run_in_threadpool

from api.context import Caller, RawBody, TheJob, Workspace
from api.errors import Refusal
from api.file_queue import FileOrder
from api.job_requests import read_order
from api.job_views import day_of, require_result, stored_job
from api.responses import SVG, XLSX, a_file, file_answer, json_answer, json_body, problems
from core.problems import Problem, refuse, unknown
from core.scenario.reading import read_json
from reports.account import Account, account_of
from reports.answer import Answer, answer_of
from reports.charts.frame import NARROWEST, USUAL_WIDTH, WIDEST
from reports.files import name_to_save
from reports.form import Form, form_of
from reports.steps.glance import JobGlance, job_glance
from reports.steps.mending import mends_of
from reports.stored import revision_as_run
from reports.tabs import charts_of
from reports.views import View
from store import jobs

MEDIA = {"svg": SVG, "png": "image/png", "pdf": "application/pdf", "xlsx": XLSX}
ChartName = Annotated[
    str,
    Path(
        description="One of the job's `links.charts`.",
        openapi_examples={"plane": {"value": "plane"}},
    ),
]
MOST_OTHERS = 8
Width = Annotated[
    int, Query(ge=NARROWEST, le=WIDEST, description="In pixels. The chart is laid out anew for it.")
]


def _view(
    comparison: Annotated[
        str | None, Query(description="By default, the job's or the first.")
    ] = None,
    group: Annotated[str | None, Query(description="By default, the job's or `overall`.")] = None,
    strategy: Annotated[
        str | None, Query(description="To set against the comparator. By default, the best.")
    ] = None,
) -> View:
    given = {"comparison": comparison, "group": group, "strategy": strategy}
    return {kind: name for kind, name in given.items() if name is not None}


TheView = Annotated[View, Depends(_view)]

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


@router.get("/jobs/{id}/answer", response_model=Answer)
def get_answer(caller: Caller, job: TheJob, view: TheView) -> Response:
    """The answer to the job's own question: sentences, figures, caveats, and the decision for programs."""
    return json_answer(answer_of(stored_job(caller, job).subject(view)))


@router.get("/jobs/{id}/account", response_model=Account)
def get_account(
    caller: Caller,
    job: TheJob,
    view: TheView,
    tab: Annotated[str | None, Query(description="Just this tab, such as `Findings`.")] = None,
) -> Response:
    """The answer with its rounded tables, as the web page and the brief's annex show them."""
    return json_answer(account_of(stored_job(caller, job).subject(view), tab))


@router.get("/jobs/{id}/glance", response_model=JobGlance)
def get_glance(caller: Caller, job: TheJob, view: TheView) -> Response:
    """A few figures to set beside another job's; or why it failed, in people's words."""
    if not job.error:
        return json_answer(job_glance(stored_job(caller, job).subject(view)))
    request, error = json.loads(job.request), json.loads(job.error)
    scenario, limits = caller.scenario(job.scenario_id).document, caller.service.settings.limits
    model = revision_as_run(scenario, None, request, limits).model
    found = [Problem(**each) for each in error.get("errors", ())]
    stopped = [{"address": None, "option": None, "text": error["detail"]}]
    mends = mends_of(model, found, request["values"]) or stopped
    return json_answer({"problems": mends, "figures": None, "fit": None})


@router.get("/jobs/{id}/charts/{name}.svg", **a_file(MEDIA["svg"]))
async def get_chart_svg(
    request: Request,
    caller: Caller,
    job: TheJob,
    name: ChartName,
    view: TheView,
    width: Width = USUAL_WIDTH,
) -> Response:
    """A chart."""
    await run_in_threadpool(_need_chart, caller, job, name)
    return await _file(request, caller, job, f"{name}.svg", view, width=width)


@router.get("/jobs/{id}/charts/{name}.png", **a_file(MEDIA["png"]))
async def get_chart_png(
    request: Request,
    caller: Caller,
    job: TheJob,
    name: ChartName,
    view: TheView,
    width: Width = USUAL_WIDTH,
) -> Response:
    """A chart, for pasting into a slide. It has two pixels for each of `width`."""
    await run_in_threadpool(_need_chart, caller, job, name)
    return await _file(request, caller, job, f"{name}.png", view, width=width)


@router.get("/jobs/{id}/report.pdf", **a_file(MEDIA["pdf"], "Content-Disposition"))
async def get_report(
    request: Request,
    caller: Caller,
    job: TheJob,
    view: TheView,
    annex: Annotated[bool, Query(description="False leaves just the two pages.")] = True,
    others: Annotated[
        str,
        Query(
            alias="with",
            description="Other jobs on the same model, whose answers are added: `ID,ID`.",
        ),
    ] = "",
) -> Response:
    """A two-page brief, then an annex: results, changes, inputs, the model, and CHEERS 2022."""
    further = await run_in_threadpool(_on_the_same_model, caller, job, others)
    answer = await _file(request, caller, job, "report.pdf", view, further, annex=annex)
    return await _named(answer, caller, job, "pdf")


@router.get("/jobs/{id}/workbook.xlsx", **a_file(XLSX, "Content-Disposition"))
async def get_workbook(request: Request, caller: Caller, job: TheJob, view: TheView) -> Response:
    """The answer, then every table, the inputs and the changes."""
    return await _named(
        await _file(request, caller, job, "workbook.xlsx", view), caller, job, "xlsx"
    )


def _need_chart(caller: Workspace, job: Row[Any], name: str) -> None:
    """A job from an earlier release has more charts now than it lists."""
    request = json.loads(job.request)
    if name not in request["charts"]:
        scenario = caller.scenario(job.scenario_id).document
        charts = charts_of(
            revision_as_run(scenario, None, request, caller.service.settings.limits).model,
            request["analysis"],
        )
        if name not in charts:
            raise Refusal(404, unknown("chart", name, charts))


def _on_the_same_model(caller: Workspace, job: Row[Any], ids: str) -> list[Row[Any]]:
    def model(each: Row[Any]) -> list[Any]:
        request = json.loads(each.request)
        edits = [
            request["variants"],
            request["patch"] or {},
            request["values"],
            request["values"] and request.get("spread", "keep"),
        ]
        return [json.loads(caller.scenario(each.scenario_id).document), *edits]

    wanted = [
        each for each in dict.fromkeys(map(str.strip, ids.split(","))) if each not in ("", job.id)
    ]
    if len(wanted) > MOST_OTHERS:
        refuse(
            [
                Problem(
                    "/query/with",
                    f"{len(wanted):,} jobs are named, and a brief takes {MOST_OTHERS}. Name fewer.",
                )
            ]
        )
    others = list(map(caller.job, wanted))
    for other in others:
        require_result(caller, other)
        if model(other) != model(job):
            detail = (
                f"The job '{other.id}' has another scenario, variants, patch or values, "
                "so its answer is about another model. Leave it out."
            )
            refuse([Problem("/query/with", detail)])
    return others


async def _named(answer: Response, caller: Workspace, job: Row[Any], kind: str) -> Response:
    title = (await run_in_threadpool(caller.scenario, job.scenario_id)).title
    answer.headers["Content-Disposition"] = (
        f'inline; filename="{name_to_save(title, day_of(job), kind)}"'
    )
    return answer


async def _file(
    request: Request,
    caller: Workspace,
    job: Row[Any],
    name: str,
    view: View,
    others: Sequence[Row[Any]] = (),
    **options: Any,
) -> Response:
    require_result(caller, job)
    order = FileOrder(
        owner_id=job.id,
        name=name,
        options=json.dumps([view, [each.id for each in others], options]),
        source_bytes=lambda: sum(
            jobs.stored_size(caller.service.database, each.id) for each in (job, *others)
        ),
        recipe=lambda: partial(
            stored_job(caller, job).file,
            name,
            view,
            [stored_job(caller, each) for each in others],
            **options,
        ),
    )
    return file_answer(
        request, await caller.service.files.file(request, order), MEDIA[name.rpartition(".")[2]]
    )
