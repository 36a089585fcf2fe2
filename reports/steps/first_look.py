"""A scenario's plain answer and one chart, with no job."""

from collections.abc import Mapping
from typing import Any

from core.limits import Limits
from core.problems import Problem, refuse
from reports.account import findings_of
from reports.drawing import chart_svg
from reports.steps.draft import Draft
from reports.subject import Subject
from reports.words.catalogue import say


def plain_run(document: Any, limits: Limits) -> Subject:
    draft = Draft(document=document, limits=limits, values={}, view={})
    return draft.told(draft.run(preview=True))


def first_chart(document: Any, limits: Limits, width: int, *, diagram: bool = False) -> bytes:
    """The one that leads its brief. `diagram` prefers that of its states, if it has any."""
    subject = plain_run(document, limits)
    if diagram and subject.model.cohort:
        return chart_svg(subject, "diagram", width).encode()
    names = [each["chart"] for each in findings_of(subject) if each["chart"]]
    refuse([] if names else [Problem("", "This model has no states to draw, and no chart.")])
    return chart_svg(subject, names[0], width).encode()


def standing_in_words(figures: Mapping[Any, int]) -> str:
    """From how many of a study's published figures have each status."""
    total = sum(figures.values())
    if figures["reproduced"] == total:
        return say("trust.all_reproduced", all=total) if total else ""
    return " ".join(
        say(f"trust.{status}", count=figures[status], all=total)
        for status in ("reproduced", "fitted", "not_reproduced")
        if figures[status]
    )
