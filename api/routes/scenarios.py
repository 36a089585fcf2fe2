"""Scenarios: check, store, list and delete them."""

import json
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from sqlalchemy import Row

from api.answers import Before, Limit, json_answer, json_body, page_answer, problems
from api.context import Caller, ExactId, RawBody, TheScenario
from api.errors import Refusal
from api.shapes import Checked, NewScenario, Page, ScenarioSummary, StoredScenario, timestamp
from core.runs import check_scenario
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
    responses=problems(413),
    openapi_extra=BODY,
)
def store_scenario(
    caller: Caller,
    body: RawBody,
    parent_id: Annotated[str | None, Query(description="What it was derived from.")] = None,
) -> Response:
    """Check a scenario and store it. It will never change."""
    database, limits = caller.service.database, caller.service.settings.limits
    parent_id = caller.scenario(parent_id).id if parent_id else None
    document = read_json(body, limits)
    warnings = check_scenario(document, limits)
    with database.writing() as connection:
        title, text = document["title"], decode(body)
        row = scenarios.add(database, connection, caller.name, title, text, parent_id=parent_id)
    return json_answer(
        shown_scenario(row) | {"warnings": warnings}, 201, {"Location": f"/v1/scenarios/{row.id}"}
    )


@router.post(
    "/scenarios/check", response_model=Checked, responses=problems(413), openapi_extra=BODY
)
def check(caller: Caller, body: RawBody) -> Response:
    """Check a scenario without storing it."""
    limits = caller.service.settings.limits
    return json_answer({"warnings": check_scenario(read_json(body, limits), limits)})


@router.get("/scenarios", response_model=Page[ScenarioSummary])
def list_scenarios(
    request: Request, caller: Caller, limit: Limit = 50, before: Before = None
) -> Response:
    """The workspace's own scenarios, newest first."""
    rows = scenarios.page(caller.service.database, caller.name, limit + 1, before)
    return page_answer(request, rows, limit, shown_scenario)


@router.get("/scenarios/{id}", response_model=StoredScenario)
def get_scenario(scenario: TheScenario) -> Response:
    """A scenario as it was sent."""
    return json_answer(shown_scenario(scenario) | {"scenario": json.loads(scenario.document)})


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


@router.get("/schema/scenario.json", response_model=dict[str, Any])
def get_scenario_schema() -> Response:
    """The JSON Schema of a scenario, with which an editor completes and checks one."""
    return json_answer(scenario_json_schema())


def shown_scenario(row: Row[Any]) -> dict[str, Any]:
    return {
        "id": row.id,
        "title": row.title,
        "parent_id": row.parent_id,
        "created_at": timestamp(row.created_at),
    }
