"""Previews: small jobs that are run at once, in this process, and never stored."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response

from api.context import Caller, RawBody, Workspace
from api.job_requests import read_order
from api.job_views import TableNames, table_names, with_tables
from api.previewing import as_a_preview
from api.responses import json_answer, json_body, problems
from api.routes.jobs import EXAMPLES
from api.shapes import ResultJson
from core.scenario.reading import read_json
from reports.answer import answer_of
from reports.subject import Subject

router = APIRouter(
    prefix="/v1", tags=["Jobs"], responses=problems(400, 401, 403, 404, 413, 415, 422, 429, 503)
)


@router.post(
    "/preview",
    response_model=ResultJson,
    openapi_extra=json_body("JobRequest", {"deterministic": EXAMPLES["deterministic"]}),
)
async def preview(
    caller: Caller,
    body: RawBody,
    tables: TableNames = None,
    headline: Annotated[
        bool, Query(description="Also give the answer in plain sentences.")
    ] = False,
    answer: Annotated[
        bool, Query(description="Also give the whole answer, as a job has it.")
    ] = False,
) -> Response:
    """Run a small job at once and store nothing. Larger work is refused: submit it as a job."""
    work = partial(_preview, caller, body, tables, headline, answer)
    return await as_a_preview(caller.service, work)


def _preview(
    caller: Workspace, body: bytes, tables: str | None, headline: bool, answer: bool
) -> Response:
    order = read_order(read_json(body, caller.service.settings.limits), caller, preview=True)
    wanted = table_names([order.run.kind.name], tables)
    result = order.run.execute().to_dict()
    shown = with_tables(result, wanted)
    if headline or answer:
        found = answer_of(
            Subject(order.run.model, result, {"view": order.request.view.model_dump()})
        )
        shown |= {"headline": found["sentences"]} if headline else {}
        shown |= {"answer": found} if answer else {}
    return json_answer(shown)
