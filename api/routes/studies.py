"""The models that ship. They are the same for everyone, so they need no key."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Response

from api.answers import Limit, json_answer, problems
from api.job_requests import study_or_404
from api.shapes import Page, StudySummary, WholeStudy
from core.studies import Study, list_studies
from core.studies.validation import Figure, standing, validate_study

StudyId = Annotated[
    str, Path(description="The study's id.", openapi_examples={"zap": {"value": "zap"}})
]

router = APIRouter(prefix="/v1/studies", tags=["Studies"], responses=problems(403, 404, 422))


@router.get("", response_model=Page[StudySummary])
def get_studies(
    limit: Limit = 50,
    skip: Annotated[int, Query(ge=0, description="From the `next` of a page.")] = 0,
) -> Response:
    """The published studies, then the small examples to learn from."""
    studies, end = list_studies(), skip + limit
    following = f"/v1/studies?limit={limit}&skip={end}" if end < len(studies) else None
    return json_answer({"items": [_shown(study) for study in studies[skip:end]], "next": following})


@router.get("/{id}", response_model=WholeStudy)
def get_study(id: StudyId) -> Response:
    """A study with its scenario."""
    study = study_or_404(id)
    return json_answer(_shown(study) | {"scenario": study.document})


@router.get("/{id}/validation", response_model=Page[Figure])
def get_validation(id: StudyId) -> Response:
    """Every figure that the study's paper prints, beside what this engine computes."""
    return json_answer({"items": validate_study(study_or_404(id)), "next": None})


def _shown(study: Study) -> dict[str, Any]:
    named = {name: getattr(study, name) for name in ("id", "title", "question", "citation", "kind")}
    return named | {"figures": standing(study)}
