"""Inputs out to a spreadsheet and back; draws out to R and in from elsewhere."""

import json
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Row

from api.context import Caller, RawBody, TheJob, TheScenario, Workspace
from api.file_queue import FileOrder
from api.job_views import stored_draws
from api.responses import BYTES, XLSX, a_file, file_answer, json_answer, problems, with_headers
from api.routes.scenarios import created
from api.shapes import EditedScenario, Preview
from core.analyses.shared.decision import find_comparison, find_group
from core.csv_tables import draws_csv
from core.model.cache import compiled
from core.model.model import Model
from core.sheets.export import inputs_csv, workbook_of_inputs
from core.sheets.importing import Edited, import_inputs
from core.sheets.samples import Matrix, import_sample, matrix_of
from reports.stored import model_as_run
from store import scenarios

DryRun = Annotated[bool, Query(description="Say what would change, and store nothing.")]
UPLOAD: dict[str, Any] = {
    "status_code": 201,
    "response_model": EditedScenario,
    "responses": {
        200: {"description": "A dry run.", "model": Preview},
        201: with_headers("Location"),
        **problems(400, 413, 415),
    },
    "openapi_extra": {
        "requestBody": {
            "required": True,
            "content": {BYTES: {"schema": {"type": "string", "format": "binary"}}},
        }
    },
}

router = APIRouter(
    prefix="/v1", tags=["Spreadsheets"], responses=problems(401, 403, 404, 409, 422, 503)
)


@router.get("/scenarios/{id}/inputs.xlsx", **a_file(XLSX))
async def get_inputs_workbook(request: Request, caller: Caller, scenario: TheScenario) -> Response:
    """Every input, with a sheet for each grid."""
    order = FileOrder(
        owner_id=scenario.id,
        name="inputs.xlsx",
        source_bytes=lambda: len(scenario.document),
        recipe=lambda: partial(
            workbook_of_inputs, scenario.document, caller.service.settings.limits
        ),
    )
    return file_answer(request, await caller.service.files.file(request, order), XLSX)


@router.get("/scenarios/{id}/inputs.csv", **a_file("text/csv"))
def get_inputs_csv(caller: Caller, scenario: TheScenario) -> Response:
    """Every input, a row each."""
    return Response(inputs_csv(_model(caller, scenario)), media_type="text/csv")


@router.post("/scenarios/{id}/inputs", **UPLOAD)
def post_inputs(
    caller: Caller,
    scenario: TheScenario,
    body: RawBody,
    dry_run: DryRun = False,
    replace: Annotated[
        str, Query(description="Dimensions, such as `group`, to take from the sheet.")
    ] = "",
    encoding: Annotated[str | None, Query(description="Of a CSV file, such as `cp1251`.")] = None,
) -> Response:
    """Make a child scenario from an edited workbook or CSV file, which is the body."""
    dimensions = [name.strip() for name in replace.split(",") if name.strip()]
    return _child(
        caller,
        scenario,
        import_inputs(_model(caller, scenario), body, dimensions, encoding),
        dry_run,
    )


@router.post("/scenarios/{id}/draws", **UPLOAD)
def post_draws(
    caller: Caller, scenario: TheScenario, body: RawBody, dry_run: DryRun = False
) -> Response:
    """Make a child scenario in which a table of draws is the joint distribution of its columns."""
    return _child(
        caller, scenario, import_sample(_model(caller, scenario), body, "uploaded"), dry_run
    )


@router.get("/jobs/{id}/draws/{matrix}.csv", **a_file("text/csv"))
def get_draws(
    caller: Caller,
    job: TheJob,
    matrix: Annotated[
        Matrix, Path(description="Which one.", openapi_examples={"costs": {"value": "costs"}})
    ],
    comparison: Annotated[str | None, Query(description="By default, the first.")] = None,
    group: Annotated[str | None, Query(description="By default, `overall`.")] = None,
) -> Response:
    """A PSA's draws as BCEA, dampack and voi read them: a row a draw, and a column a strategy."""
    draws, scenario = stored_draws(caller, job), caller.scenario(job.scenario_id)
    model = model_as_run(scenario.document, json.loads(job.request), caller.service.settings.limits)
    chosen = find_comparison(model, comparison)
    blocks = matrix_of(model, chosen, find_group(chosen.groups, group), matrix, draws)
    return StreamingResponse(draws_csv(blocks), media_type="text/csv")


def _model(caller: Workspace, scenario: Row[Any]) -> Model:
    return compiled(json.loads(scenario.document), caller.service.settings.limits)


def _child(caller: Workspace, parent: Row[Any], edited: Edited, dry_run: bool) -> Response:
    found, database = (
        {"changes": edited.changes, "warnings": edited.warnings},
        caller.service.database,
    )
    if dry_run:
        return json_answer(found)
    text = json.dumps(edited.document, ensure_ascii=False)
    with database.writing() as connection:
        row = scenarios.add(
            database, connection, caller.name, parent.title, text, parent_id=parent.id
        )
    return created(caller, row, found)
