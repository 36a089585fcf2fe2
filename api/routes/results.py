"""A finished job's result, as JSON and as CSV."""

from typing import Annotated

import orjson
from fastapi import APIRouter, Path, Response
from fastapi.responses import StreamingResponse

from api.context import Caller, TheJob
from api.errors import Refusal
from api.job_views import (
    TableNames,
    analysis_of,
    stored_draws,
    stored_result,
    table_names,
    with_tables,
)
from api.responses import a_file, json_answer, problems
from api.shapes import ResultJson
from core.analyses import ANALYSES
from core.csv_tables import draws_csv, table_csv
from core.problems import unknown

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
    body = stored_result(caller, job)
    if tables is None:
        return json_answer(body)
    return json_answer(with_tables(orjson.loads(body), table_names([analysis_of(job)], tables)))


@router.get("/tables/{name}.csv", **a_file("text/csv", "Content-Disposition"))
def get_table(caller: Caller, job: TheJob, name: TableName) -> Response:
    """One table as CSV. Text that a spreadsheet would take for a formula gets a leading `'`."""
    if name == "draws":
        lines = draws_csv(stored_draws(caller, job))
    else:
        tables = orjson.loads(stored_result(caller, job))["tables"]
        columns = ANALYSES[analysis_of(job)].tables
        if name not in columns:
            raise Refusal(404, unknown("table", name, tables))
        lines = table_csv(tables.get(name, []), list(columns[name].__annotations__))
    headers = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
    return StreamingResponse(lines, media_type="text/csv", headers=headers)
