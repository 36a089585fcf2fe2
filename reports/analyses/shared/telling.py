"""What each analysis must have, to be told: its finding, and the tables and charts that show it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from typing_extensions import TypedDict

from core.model.model import Model
from core.results import doc
from reports.analyses.shared.terms import Terms
from reports.charts.frame import Spec
from reports.words.catalogue import say
from reports.words.numbers import short


class KeyFigure(TypedDict):
    """A number to show large."""

    label: Annotated[
        str, doc("What follows the number. It carries the direction: `more`, `saved`.")
    ]
    value: Annotated[float, doc("In full precision.")]
    low: Annotated[float | None, doc("The low end of its interval, if it has one.")]
    high: Annotated[float | None, doc("The high end.")]
    text: Annotated[str, doc("The number as people read it.")]
    note: Annotated[str, doc("A line for beneath it: its interval in words, or what it is of.")]


def figure(
    label: str,
    value: float,
    interval: Sequence[float] | None = None,
    *,
    text: str | None = None,
    note: str = "",
) -> KeyFigure:
    low, high = (
        sorted(interval) if interval and short(interval[0]) != short(interval[1]) else (None, None)
    )
    if low is not None and high is not None:
        note = say("range", low=short(low), high=short(high))
    return {
        "label": label,
        "value": value,
        "low": low,
        "high": high,
        "text": text or short(value),
        "note": note,
    }


@dataclass(frozen=True)
class Finding:
    sentences: Sequence[str]
    """The first is the answer."""
    figures: Sequence[KeyFigure] = ()
    decision: Mapping[str, Any] = field(default_factory=dict)
    """What the sentences claim. Without `best`, that is the base case's."""
    caveats: Sequence[str] = ()
    """Its own, in place of warnings that it tells better."""


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    note: str = ""


def always(model: Model, options: Mapping[str, Any]) -> bool:
    return True


@dataclass(frozen=True)
class Exhibit:
    """A chart, a table, or a chart with its figures."""

    title: str
    draw: Callable[[Terms, int], Spec] | None = None
    """It takes the width in pixels."""
    table: Callable[[Terms], Table] | None = None
    applies: Callable[[Model, Mapping[str, Any]], bool] = always
    """Judged before the job has run, from its options."""
    is_shown: Callable[[Terms], bool] = lambda _: True
    """Whether it has anything to say in this view."""
    draw_several: Callable[[Mapping[str, Terms], int], Spec] | None = None
    """For several runs on one chart, by their names."""
    table_of_several: Callable[[Mapping[str, Terms]], Table] | None = None

    def unless(self, is_hidden: Callable[[Terms], bool]) -> "Exhibit":
        return replace(self, is_shown=lambda terms: not is_hidden(terms) and self.is_shown(terms))


@dataclass(frozen=True, kw_only=True)
class Telling:
    finding: Callable[[Terms], Finding]
    exhibits: Callable[[Model], Mapping[str, Exhibit]]
    """By name, which is also that of the chart's file. The first that is shown leads the brief."""
    findings_among_warnings: str = "(?!)"
    """A pattern for the result's warnings that the sentences tell, and that are no caveats."""
    same_choice: Callable[[Finding, Finding], bool] | None = None
    """If it makes a choice of its own, whether two models agree on that."""
