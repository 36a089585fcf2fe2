"""A model that someone is working on: what it can be asked, its inputs, and the answer so far."""

import hashlib
import json
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from api.context import Caller, RawBody, Workspace
from api.file_queue import FileOrder
from api.job_requests import documents_of, read_order
from api.previewing import as_a_preview
from api.responses import SVG, a_file, file_answer, json_answer, json_body, problems, with_headers
from api.routes.reports import Width
from api.routes.scenarios import BODY as SCENARIO_BODY
from api.routes.scenarios import created
from api.shapes import JobRequest, ScenarioSummary
from core.runs import checked
from core.scenario.reading import read_json
from core.scenario.shape_problems import validate
from reports.charts.frame import USUAL_WIDTH
from reports.steps.draft import Draft
from reports.steps.first_look import first_chart
from reports.steps.outline import Outline, outline_of
from reports.steps.sections import InputSections, sections_of
from reports.steps.so_far import SoFar, so_far
from store import scenarios

EXAMPLE = {"study": "sick-sicker", "values": {"cost_b": 11_000}, "spread": "follow"}
BODY = json_body("JobRequest", {"cheaper": {"summary": "A cheaper treatment", "value": EXAMPLE}})

router = APIRouter(
    prefix="/v1", tags=["Drafts"], responses=problems(400, 401, 403, 404, 413, 415, 422, 503)
)


@router.post("/drafts/outline", response_model=Outline, openapi_extra=BODY)
def get_outline(caller: Caller, body: RawBody) -> Response:
    """A model's choices, and the questions that it can answer, each with its job's options."""
    return json_answer(outline_of(_draft(caller, body)[0]))


@router.post(
    "/drafts/inputs", response_model=InputSections, responses=problems(429), openapi_extra=BODY
)
async def get_input_sections(caller: Caller, body: RawBody) -> Response:
    """Its inputs in sections, led by those that move the answer most."""
    return await as_a_preview(
        caller.service, lambda: json_answer(sections_of(_draft(caller, body)[0]))
    )


@router.post("/drafts/answer", response_model=SoFar, responses=problems(429), openapi_extra=BODY)
async def get_answer_so_far(caller: Caller, body: RawBody) -> Response:
    """Its answer before and after the `values`; or what to mend, in people's words."""
    return await as_a_preview(caller.service, lambda: json_answer(so_far(*_draft(caller, body))))


@router.post(
    "/drafts/save",
    status_code=201,
    response_model=ScenarioSummary,
    responses={201: with_headers("Location")},
    openapi_extra=BODY,
)
def save_draft(
    caller: Caller,
    body: RawBody,
    title: Annotated[
        str | None,
        Query(
            min_length=1, max_length=200, description="With none, it is a copy that is not listed."
        ),
    ] = None,
) -> Response:
    """Store a scenario with the variants, patch and values built in. It knows what was changed."""
    database, limits = caller.service.database, caller.service.settings.limits
    order = read_order(read_json(body, limits), caller)
    document, origin = order.run.revision.to_save(title)
    checked(document, limits, origin)
    text, ancestor = (json.dumps(each, ensure_ascii=False) for each in (document, origin))
    with database.writing() as connection:
        where = (database, connection, caller.name, document["title"], text)
        if title:
            saved = scenarios.add(*where, parent_id=order.request.scenario_id, ancestor=ancestor).id
        else:
            saved = scenarios.unlisted_copy(*where, ancestor)
    return created(caller, caller.scenario(saved), {})


@router.post("/drafts/diagram.svg", openapi_extra=SCENARIO_BODY, **a_file(SVG))
async def get_diagram(
    request: Request, caller: Caller, body: RawBody, width: Width = USUAL_WIDTH
) -> Response:
    """The diagram of a scenario that is not stored. One with no states gets its first chart."""
    limits = caller.service.settings.limits
    document = await run_in_threadpool(read_json, body, limits)
    order = FileOrder(
        owner_id=hashlib.sha256(body).hexdigest(),
        name="diagram.svg",
        options=str(width),
        source_bytes=lambda: len(body),
        recipe=lambda: partial(first_chart, document, limits, width, diagram=True),
    )
    return file_answer(request, await caller.service.files.file(request, order), SVG)


def _draft(caller: Workspace, body: bytes) -> tuple[Draft, dict[str, Any] | None]:
    """With the options of its analysis."""
    limits = caller.service.settings.limits
    request = validate(JobRequest, read_json(body, limits))
    document, ancestor = documents_of(request, caller)
    draft = Draft(
        document=document,
        limits=limits,
        ancestor=ancestor,
        variants=request.variants,
        patch=request.patch,
        values=request.given_values,
        spread=request.spread,
        view=request.view.model_dump(),
    )
    return draft, request.analysis
