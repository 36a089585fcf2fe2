"""A result with its answer, for Python and the command line."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from core import results
from core.draws import Draws
from core.model.model import Model
from core.progress import Progress
from core.runs import Run
from reports.answer import Answer, answer_of
from reports.subject import Subject
from workers.cores import usable_cores


@dataclass(frozen=True, kw_only=True)
class Result(results.Result):
    _model: Model = field(repr=False, compare=False)

    @cached_property
    def answer(self) -> Answer:
        """As `GET /v1/jobs/{id}/answer` gives it."""
        return answer_of(subject_of(self))

    def __getstate__(self) -> dict[str, Any]:
        """A compiled model cannot be pickled, so a copy takes its answer along in its place."""
        return {**vars(self), "answer": self.answer, "_model": None}


def execute(run: Run, progress: Progress | None) -> Result:
    return Result(**vars(run.execute(progress, cores=usable_cores())), _model=run.model)


def subject_of(result: Result, request: dict[str, Any] | None = None) -> Subject:
    first_draws = (
        result.draws and request is not None and Draws.from_block(next(result.draws.blocks()))
    )
    return Subject(result._model, result.to_dict(), request or {}, first_draws or None)
