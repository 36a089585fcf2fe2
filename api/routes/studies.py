"""The models that ship. They are the same for everyone, so they need no key."""

from functools import cache, partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request, Response

from api.caching import never_changes
from api.context import TheService
from api.file_queue import FileOrder
from api.job_requests import study_or_404
from api.paging import USUAL_LIMIT, Limit
from api.responses import SVG, a_file, file_answer, json_answer, problems
from api.routes.reports import Width
from api.shapes import FigurePage, StudyPage, WholeStudy
from core.limits import DEFAULT_LIMITS
from core.studies import Study, list_studies
from core.studies.validation import standing, validate_study
from reports.answer import Answer, answer_of
from reports.charts.frame import USUAL_WIDTH
from reports.steps.first_look import first_chart, plain_run, standing_in_words

StudyId = Annotated[
    str, Path(description="The study's id.", openapi_examples={"zap": {"value": "zap"}})
]

router = APIRouter(
    prefix="/v1/studies",
    tags=["Studies"],
    responses=problems(403, 404, 422),
    dependencies=[Depends(never_changes)],
)


@router.get("", response_model=StudyPage)
def get_studies(
    service: TheService,
    limit: Limit = USUAL_LIMIT,
    skip: Annotated[int, Query(ge=0, description="From the `next` of a page.")] = 0,
) -> Response:
    """The published studies, then the small examples to learn from."""
    studies, end = list_studies(), skip + limit
    following = (
        service.link(f"/v1/studies?limit={limit}&skip={end}") if end < len(studies) else None
    )
    return json_answer({"items": [_shown(study) for study in studies[skip:end]], "next": following})


@router.get("/{id}", response_model=WholeStudy)
def get_study(id: StudyId) -> Response:
    """A study with its scenario."""
    study = study_or_404(id)
    return json_answer(_shown(study) | {"scenario": study.document})


@router.get("/{id}/validation", response_model=FigurePage)
def get_validation(id: StudyId) -> Response:
    """Every figure that the study's paper prints, beside what this engine computes."""
    return json_answer({"items": validate_study(study_or_404(id)), "next": None})


@router.get("/{id}/answer", response_model=Answer)
def get_study_answer(id: StudyId) -> Response:
    """A study's answer as it ships, with no job."""
    return json_answer(_answer(study_or_404(id).id))


@router.get("/{id}/chart.svg", **a_file(SVG))
async def get_study_chart(
    request: Request, service: TheService, id: StudyId, width: Width = USUAL_WIDTH
) -> Response:
    """The chart that leads its brief."""
    study = study_or_404(id)
    order = FileOrder(
        owner_id=study.id,
        name="chart.svg",
        options=str(width),
        source_bytes=lambda: len(study.text),
        recipe=lambda: partial(first_chart, study.document, DEFAULT_LIMITS, width),
    )
    return file_answer(request, await service.files.file(request, order), SVG)


@cache
def _answer(study_id: str) -> Answer:
    return answer_of(plain_run(study_or_404(study_id).document, DEFAULT_LIMITS))


def _shown(study: Study) -> dict[str, Any]:
    named = {name: getattr(study, name) for name in ("id", "title", "question", "citation", "kind")}
    figures = standing(study)
    return named | {
        "figures": figures,
        "standing": standing_in_words(figures),
        "trust": study.trust,
        "featured": study.featured,
    }
