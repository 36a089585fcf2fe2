"""The models that ship. They are the same for everyone, so they need no key."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Response

from api.caching import never_changes
from api.context import TheService
from api.job_requests import study_or_404
from api.paging import USUAL_LIMIT, Limit
from api.responses import json_answer, problems
from api.shapes import FigurePage, StudyPage, WholeStudy
from core.studies import Study, list_studies
from core.studies.validation import standing, validate_study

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


def _shown(study: Study) -> dict[str, Any]:
    named = {name: getattr(study, name) for name in ("id", "title", "question", "citation", "kind")}
    return named | {"figures": standing(study)}
