"""Inputs out to a spreadsheet and back; draws out to R and in from elsewhere."""

import json
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.responses import StreamingResponse
from sqlalchemy import Row

from api.context import Caller, RawBody, TheJob, TheScenario, Workspace
from api.file_queue import FileOrder
from api.job_requests import ancestor_of
from api.job_views import stored_draws
from api.responses import BYTES, XLSX, a_file, file_answer, json_answer, problems, with_headers
from api.routes.scenarios import created
from api.shapes import EditedScenario, Preview
from core.analyses.shared.decision import find_comparison, find_group
from core.csv_tables import draws_csv
from core.editing.edits import SPREAD_EXPLAINED, Spread
from core.model.cache import compiled
from core.model.model import Model
from core.sheets.children import Child
from core.sheets.export import export_inputs
from core.sheets.importing import import_inputs
from core.sheets.matrices import Matrix, matrix_of
from core.sheets.samples import import_sample
from reports.changes import change_rows, kept_rows
from reports.stored import revision_as_run
from reports.words.labels import Labels
from reports.words.plainly import plainly
from store import scenarios

DryRun = Annotated[bool, Query(description="Say what would change, and store nothing.")]
Encoding = Annotated[str | None, Query(description="Of a CSV file, such as `cp1251`.")]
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
        recipe=lambda: _exporter(caller, scenario, "xlsx"),
    )
    return file_answer(request, await caller.service.files.file(request, order), XLSX)


@router.get("/scenarios/{id}/inputs.csv", **a_file("text/csv"))
def get_inputs_csv(caller: Caller, scenario: TheScenario) -> Response:
    """Every input, a row each."""
    return Response(_exporter(caller, scenario, "csv")(), media_type="text/csv")


@router.post("/scenarios/{id}/inputs", **UPLOAD)
def post_inputs(
    caller: Caller,
    scenario: TheScenario,
    body: RawBody,
    dry_run: DryRun = False,
    replace: Annotated[
        str, Query(description="Dimensions, such as `group`, to take from the sheet.")
    ] = "",
    encoding: Encoding = None,
    spread: Annotated[Spread, Query(description=SPREAD_EXPLAINED)] = "keep",
    title: Annotated[
        str | None, Query(min_length=1, max_length=200, description="By default, the sheet's.")
    ] = None,
) -> Response:
    """Make a child scenario from an edited workbook or CSV file, which is the body."""
    dimensions = [name.strip() for name in replace.split(",") if name.strip()]
    return _child(
        caller,
        scenario,
        import_inputs(
            _model(caller, scenario), body, dimensions, encoding, spread, ancestor_of(scenario)
        ),
        dry_run,
        title,
    )


@router.post("/scenarios/{id}/draws", **UPLOAD)
def post_draws(
    caller: Caller,
    scenario: TheScenario,
    body: RawBody,
    dry_run: DryRun = False,
    encoding: Encoding = None,
) -> Response:
    """Make a child scenario in which a table of draws is the joint distribution of its columns."""
    return _child(
        caller,
        scenario,
        import_sample(_model(caller, scenario), body, "uploaded", encoding, ancestor_of(scenario)),
        dry_run,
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
    model = revision_as_run(
        scenario.document, None, json.loads(job.request), caller.service.settings.limits
    ).model
    chosen = find_comparison(model, comparison)
    blocks = matrix_of(model, chosen, find_group(chosen.groups, group), matrix, draws)
    return StreamingResponse(draws_csv(blocks), media_type="text/csv")


def _model(caller: Workspace, scenario: Row[Any]) -> Model:
    return compiled(json.loads(scenario.document), caller.service.settings.limits)


def _exporter(
    caller: Workspace, scenario: Row[Any], kind: Literal["xlsx", "csv"]
) -> Callable[[], bytes]:
    document, limits = json.loads(scenario.document), caller.service.settings.limits
    return partial(export_inputs, document, ancestor_of(scenario), limits, kind)


def _child(
    caller: Workspace, parent: Row[Any], child: Child, dry_run: bool, title: str | None = None
) -> Response:
    labels = Labels(child.model)
    found = {
        "changes": child.changes,
        "summary": change_rows(child.model, child.since_parent.as_json([])),
        "kept": child.kept,
        "kept_summary": kept_rows(child.model, child.kept, child.absent),
        "warnings": child.warnings,
        "warnings_summary": [plainly(labels, each) for each in child.warnings],
    }
    if dry_run:
        return json_answer(found | {"title": child.model.scenario.title})
    title = title or child.model.scenario.title
    database = caller.service.database
    text = json.dumps(child.document | {"title": title}, ensure_ascii=False)
    with database.writing() as connection:
        where = (database, connection, caller.name, title, text)
        row = scenarios.add(*where, parent_id=parent.id, ancestor=parent.ancestor)
    return created(caller, row, found)
