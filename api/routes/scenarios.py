"""Scenarios: check, store, list and delete them."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from sqlalchemy import Row

from api.caching import never_changes
from api.context import Caller, ExactId, RawBody, TheScenario, Workspace
from api.errors import Refusal
from api.job_requests import study_or_404
from api.paging import TheWindow, split_page
from api.responses import json_answer, json_body, problems, with_headers
from api.shapes import Checked, NewScenario, ScenarioPage, StoredScenario, timestamp
from core.problems import Problem, refuse
from core.runs import check_scenario, checked, warnings_of
from core.scenario.json_schema import scenario_json_schema
from core.scenario.reading import decode, read_json
from core.studies import list_studies
from store import scenarios

BODY = json_body(
    "Scenario",
    {
        study.id: {"summary": study.title, "value": study.document}
        for study in list_studies()
        if study.kind == "example"
    },
)

router = APIRouter(prefix="/v1", tags=["Scenarios"], responses=problems(401, 403, 404, 422, 503))


@router.post(
    "/scenarios",
    status_code=201,
    response_model=NewScenario,
    responses={201: with_headers("Location"), **problems(400, 413, 415)},
    openapi_extra=BODY,
)
def store_scenario(
    caller: Caller,
    body: RawBody,
    parent_id: Annotated[
        str | None, Query(description="The scenario that it was derived from.")
    ] = None,
    study: Annotated[
        str | None, Query(description="Or the study that it was derived from.")
    ] = None,
) -> Response:
    """Check a scenario and store it. It will never change.

    Its results list every change since the first scenario or study of its line.
    """
    database, limits = caller.service.database, caller.service.settings.limits
    if parent_id and study:
        refuse([Problem("/query/study", "A scenario has one parent. Give 'parent_id' or 'study'.")])
    before = ancestor = study_or_404(study).text if study else None
    if parent_id:
        parent = caller.scenario(parent_id)
        parent_id, before, ancestor = parent.id, parent.document, parent.ancestor or parent.document
    document = read_json(body, limits)
    revision = checked(document, limits, ancestor and json.loads(ancestor))
    warnings = [
        *(revision.warnings_since(json.loads(before)) if before else ()),
        *warnings_of(revision),
    ]
    with database.writing() as connection:
        where = (database, connection, caller.name, document["title"], decode(body))
        row = scenarios.add(*where, parent_id=parent_id or None, ancestor=ancestor)
    return created(caller, row, {"warnings": warnings})


@router.post(
    "/scenarios/check",
    response_model=Checked,
    responses=problems(400, 413, 415),
    openapi_extra=BODY,
)
def check(caller: Caller, body: RawBody) -> Response:
    """Check a scenario without storing it."""
    limits = caller.service.settings.limits
    return json_answer({"warnings": check_scenario(read_json(body, limits), limits)})


@router.get("/scenarios", response_model=ScenarioPage)
def list_scenarios(request: Request, caller: Caller, window: TheWindow) -> Response:
    """The workspace's own scenarios, newest first."""
    rows = scenarios.page(caller.service.database, caller.name, window)
    rows, following = split_page(request, caller.service, rows, window)
    return json_answer({"items": list(map(_shown, rows)), "next": following})


@router.get("/scenarios/{id}", response_model=StoredScenario)
def get_scenario(scenario: TheScenario) -> Response:
    """A scenario as it was sent."""
    return json_answer(_shown(scenario) | {"scenario": json.loads(scenario.document)})


@router.delete("/scenarios/{id}", status_code=204, responses=problems(409))
def delete_scenario(
    caller: Caller,
    id: ExactId,
    with_jobs: Annotated[bool, Query(description="Delete its jobs and their results too.")] = False,
) -> None:
    """Delete a scenario to which no job refers."""
    try:
        scenarios.remove(caller.service.database, caller.scenario(id).id, with_jobs=with_jobs)
    except scenarios.ScenarioInUseError:
        detail = "Jobs refer to this scenario. Delete them first, or add ?with_jobs=true."
        raise Refusal(409, detail) from None


@router.get(
    "/schema/scenario.json", response_model=dict[str, Any], dependencies=[Depends(never_changes)]
)
def get_scenario_schema() -> Response:
    """The JSON Schema of a scenario, with which an editor completes and checks one."""
    return json_answer(scenario_json_schema())


def created(caller: Workspace, row: Row[Any], members: dict[str, Any]) -> Response:
    where = caller.service.link(f"/v1/scenarios/{row.id}")
    return json_answer(_shown(row) | members, 201, {"Location": where})


def _shown(row: Row[Any]) -> dict[str, Any]:
    return {
        "id": row.id,
        "title": row.title,
        "parent_id": row.parent_id,
        "created_at": timestamp(row.created_at),
    }
