"""A finished job's result, as JSON and as CSV."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Path, Query, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Row

from api.answers import json_answer, problems
from api.context import Caller, TheJob, Workspace
from api.errors import Refusal
from api.shapes import ResultJson
from core.analyses import ANALYSES
from core.csv_tables import draws_csv, table_csv
from core.draws import Draws
from core.problems import Problem, refuse, unknown
from store import jobs

TableNames = Annotated[
    str | None,
    Query(description="Give the result with just these tables, such as `comparisons,evpi`."),
]
TableName = Annotated[
    str,
    Path(
        description="A table of the result, or `draws` for every draw of a PSA.",
        openapi_examples={"outcomes": {"value": "outcomes"}},
    ),
]

router = APIRouter(
    prefix="/v1/jobs/{id}", tags=["Results"], responses=problems(401, 403, 404, 409, 422, 503)
)


@router.get("/result", response_model=ResultJson)
def get_result(caller: Caller, job: TheJob, tables: TableNames = None) -> Response:
    """The tables, warnings and provenance of a job that has succeeded."""
    if tables is None:
        return Response(stored_result(caller, job), media_type="application/json")
    return json_answer(chosen_result(caller, job, tables))


@router.get(
    "/tables/{name}.csv",
    response_class=StreamingResponse,
    responses={
        200: {"description": "The table.", "content": {"text/csv": {"schema": {"type": "string"}}}}
    },
)
def get_table(caller: Caller, job: TheJob, name: TableName) -> Response:
    """One table as CSV. Text that a spreadsheet would take for a formula gets a leading `'`."""
    tables = orjson.loads(stored_result(caller, job))["tables"]
    columns = ANALYSES[_analysis(job)].tables
    if name in columns:
        lines = table_csv(tables.get(name, []), list(columns[name].__annotations__))
    elif name == "draws":
        lines = draws_csv(stored_draws(caller, job))
    else:
        raise Refusal(404, unknown("table", name, tables))
    headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return StreamingResponse(lines, media_type="text/csv", headers=headers)


def stored_result(caller: Workspace, job: Row[Any]) -> bytes:
    body = jobs.result(caller.service.database, job.id) if job.status == "succeeded" else None
    if body is None:
        why = json.loads(job.error)["detail"] if job.error else f"Follow it at /v1/jobs/{job.id}."
        raise Refusal(
            409, f"The job has no result: its status is {job.status}. {why}", job_status=job.status
        )
    return body


def stored_draws(caller: Workspace, job: Row[Any]) -> Iterator[Draws]:
    blocks = jobs.draws(caller.service.database, job.id)
    if (first := next(blocks, None)) is None:
        raise Refusal(404, "This job kept no draws. Run a 'psa' with 'keep_draws' true.")
    return map(Draws.from_block, chain([first], blocks))


def chosen_result(caller: Workspace, job: Row[Any], names: str) -> dict[str, Any]:
    return with_tables(orjson.loads(stored_result(caller, job)), _analysis(job), names)


def with_tables(result: dict[str, Any], analysis: str, names: str | None) -> dict[str, Any]:
    wanted = table_names(analysis, names)
    return result | {
        "tables": {name: rows for name, rows in result["tables"].items() if name in wanted}
    }


def table_names(analysis: str, names: str | None) -> list[str]:
    """Those that `?tables=` asks for, which must be the analysis's own."""
    offered = list(ANALYSES[analysis].tables)
    wanted = (
        offered if names is None else [name.strip() for name in names.split(",") if name.strip()]
    )
    refuse(
        Problem("/query/tables", unknown("table", name, offered))
        for name in wanted
        if name not in offered
    )
    return wanted


def _analysis(job: Row[Any]) -> str:
    return str(json.loads(job.request)["analysis"]["type"])
