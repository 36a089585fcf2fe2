"""Read a job's body and prepare its run, finding every problem at once."""

import json
from dataclasses import dataclass
from typing import Any

from api.context import Workspace
from api.errors import Refusal
from api.shapes import JobRequest
from core.problems import InvalidInput, Problem, Report, listing, refuse
from core.runs import Run, prepare
from core.scenario.shape import validate
from core.studies import Study, find_study

SOURCES = ("study", "scenario_id", "scenario")


@dataclass(frozen=True)
class Order:
    request: JobRequest
    run: Run
    document: Any
    """Before variants and patch."""


def read_order(body: Any, caller: Workspace, *, preview: bool = False) -> Order:
    report = Report()
    with report.gathering():
        request = validate(JobRequest, body)
    if report.problems:
        # Go on with the fields that are sound, unless the model itself is in doubt.
        faulty = {problem.pointer.split("/")[1] for problem in report.problems if problem.pointer}
        if not faulty or not faulty.isdisjoint((*SOURCES, "patch", "variants")):
            refuse(report.problems)
        request = JobRequest(
            **{key: body[key] for key in JobRequest.model_fields.keys() - faulty if key in body}
        )
    with report.gathering():
        document = _document(request, caller)
        run = prepare(
            document,
            variants=request.variants,
            patch=request.patch,
            analysis=request.analysis,
            limits=caller.service.settings.limits,
            preview=preview,
        )
    refuse(report.problems)
    return Order(request, run, document)


def _document(request: JobRequest, caller: Workspace) -> Any:
    given = [name for name in SOURCES if getattr(request, name) is not None]
    if len(given) != 1:
        detail = f"Give just one of {listing(SOURCES)}; found {listing(given) or 'none'}."
        raise InvalidInput([Problem("", f'{detail} For example: {{"study": "zap"}}.')])
    if request.scenario_id is not None:
        return json.loads(caller.scenario(request.scenario_id).document)
    return request.scenario if request.study is None else study_or_404(request.study).document


def study_or_404(study_id: str) -> Study:
    try:
        return find_study(study_id)
    except InvalidInput as error:
        raise Refusal(404, error.problems[0].detail, problems=error.problems) from None
