"""Set each figure that a paper prints beside what the engine computes now.

A study's `published.csv` lists the figures, and `figure_rules` computes them.
"""

import csv
from collections import Counter
from functools import cache
from typing import Annotated, Literal

from typing_extensions import TypedDict

from core.results import doc
from core.studies import Study
from core.studies.figure_rules import compute_figures

Status = Literal["reproduced", "fitted", "not_reproduced"]


class Figure(TypedDict):
    """A published figure, and the same figure as the engine computes it now."""

    table: Annotated[str, doc("Where the paper prints it.")]
    quantity: Annotated[str, doc("What it is.")]
    group: Annotated[str, doc("Its group; empty for a statistic over the groups.")]
    strategy: Annotated[str, doc("Its strategy, or two whose difference it is.")]
    published: Annotated[float, doc("As printed.")]
    computed: Annotated[float | None, doc("Null where the paper does not give the inputs.")]
    tolerance: Annotated[float | None, doc("The gap allowed; null if it is known not to be met.")]
    status: Annotated[Status, doc("`fitted` is met, but by inputs that were chosen to meet it.")]
    note: Annotated[str, doc("What it rests on, or why it is not met.")]


def published(study: Study) -> list[dict[str, str]]:
    """Empty for an example."""
    path = study.folder / "published.csv"
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def standing(study: Study) -> dict[Status, int]:
    """How many figures have each status, as last recorded. The tests hold the engine to it."""
    counts = Counter(row["status"] for row in published(study))
    return {status: counts[status] for status in ("reproduced", "fitted", "not_reproduced")}


@cache
def validate_study(study: Study) -> list[Figure]:
    rows = published(study)
    computed = compute_figures(study, rows) if rows else {}
    return [_judged(row, computed.get(index)) for index, row in enumerate(rows)]


def _judged(row: dict[str, str], computed: float | None) -> Figure:
    printed, tolerance = (
        float(row["published"]),
        float(row["tolerance"]) if row["tolerance"] else None,
    )
    status: Status = "not_reproduced"
    note = row["note"]
    if tolerance is not None and computed is not None and abs(computed - printed) <= tolerance:
        status = "reproduced" if row["status"] == "reproduced" else "fitted"
    elif tolerance is not None:
        note = f"Outside its tolerance. {note}".strip()
    return {
        "table": row["table"],
        "quantity": row["quantity"],
        "group": row["group"],
        "strategy": row["strategy"],
        "published": printed,
        "computed": computed,
        "tolerance": tolerance,
        "status": status,
        "note": note,
    }
