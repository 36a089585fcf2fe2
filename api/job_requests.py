"""Read a job's body and prepare its run, finding every problem at once."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row

from api.context import Workspace
from api.errors import Refusal
from api.shapes import JobRequest
from core.problems import InvalidInput, Problem, ProblemReport, listing, refuse, unknown
from core.runs import Run, prepare
from core.scenario.shape_problems import validate
from core.studies import Study, find_study

SOURCES = ("study", "scenario_id", "scenario")


@dataclass(frozen=True)
class Order:
    request: JobRequest
    run: Run
    document: Any
    """Before variants and patch."""


def read_order(body: Any, caller: Workspace, *, preview: bool = False) -> Order:
    report, limits = ProblemReport(), caller.service.settings.limits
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
        document, ancestor = documents_of(request, caller)
        run = prepare(
            document,
            variants=request.variants,
            patch=request.patch,
            values=request.given_values,
            spread=request.spread,
            ancestor=ancestor,
            analysis=request.analysis,
            limits=limits,
            preview=preview,
        )
        report.add(_view_problems(request, run))
    refuse(report.problems)
    return Order(request, run, document)


def _view_problems(request: JobRequest, run: Run) -> Iterator[Problem]:
    model = run.model
    for kind, known in (
        ("comparison", model.comparisons),
        ("group", model.groups),
        ("strategy", model.strategies),
    ):
        if (name := getattr(request.view, kind)) not in (None, *known):
            yield Problem(f"/view/{kind}", unknown(kind, name, known))


def documents_of(request: JobRequest, caller: Workspace) -> tuple[Any, Any]:
    """The scenario, and its first ancestor if it was saved from one."""
    given = [name for name in SOURCES if getattr(request, name) is not None]
    if len(given) != 1:
        detail = f"Give just one of {listing(SOURCES)}; found {listing(given) or 'none'}."
        raise InvalidInput([Problem("", f'{detail} For example: {{"study": "zap"}}.')])
    if request.scenario_id is not None:
        stored = caller.scenario(request.scenario_id)
        return json.loads(stored.document), ancestor_of(stored)
    return request.scenario if request.study is None else study_or_404(request.study).document, None


def ancestor_of(scenario: Row[Any]) -> Any:
    return scenario.ancestor and json.loads(scenario.ancestor)


def study_or_404(study_id: str) -> Study:
    try:
        return find_study(study_id)
    except InvalidInput as error:
        raise Refusal(404, error.problems[0].detail, problems=error.problems) from None
