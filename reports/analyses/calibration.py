"""Does the model fit what was observed? How well, and the answer after the fit."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from core.analyses.calibration import POOR_FIT
from core.analyses.shared.base_case import base_tables
from core.editing.scenario_patches import patched
from core.evaluation.outcomes import base_case
from core.model.cache import compiled
from core.model.model import Model
from core.problems import AvertedError
from core.results import Row
from reports.analyses.shared.best import base_case_figures, base_case_sentences, claims
from reports.analyses.shared.exhibits import behind_the_answer
from reports.analyses.shared.rankings import both_ends
from reports.analyses.shared.tables import number
from reports.analyses.shared.telling import Exhibit, Finding, Table, Telling
from reports.analyses.shared.terms import Terms
from reports.charts.bars import Bar, Line, bar_chart
from reports.charts.frame import GAIN, PALE, Heading, Spec
from reports.words.catalogue import say
from reports.words.numbers import in_unit, short, signed

MOST_TOLD, EXACT = 2, 0.01
Made = TypeVar("Made")


def after_the_fit(terms: Terms) -> Terms | None:
    """None if the fit cannot be applied. An old job has no fitted tables, so its patch is run once."""
    subject = terms.subject
    if subject.result.get("patch") is None:
        return None
    try:
        model = compiled(
            patched(subject.model.document, subject.result["patch"]).document, subject.model.limits
        )
        stored = {name: subject.table(f"fitted_{name}") for name in ("outcomes", "comparisons")}
        with np.errstate(all="ignore"):
            tables = stored if stored["outcomes"] else base_tables(base_case(model))
    except AvertedError:
        return None
    return Terms(replace(subject, model=model, result={**subject.result, "tables": tables}))


def _gap(row: Row, when: str) -> float:
    return float((row[when] - row["value"]) / row["se"])


def finding(terms: Terms) -> Finding:
    targets, after = terms.subject.table("targets"), after_the_fit(terms)
    missed = sum(abs(_gap(row, "after")) > POOR_FIT for row in targets)
    best = after.choice.best if after and after.strategy else None
    key = "misses" if missed else "meets_best" if best else "meets"
    first = say(
        f"calibration.{key}",
        where=terms.where if key == "meets_best" else None,
        count=len(targets),
        missed=f"{missed:,}",
        best=terms.name(best),
    )
    fitted, moves = terms.subject.table("fitted"), []
    for row in fitted[:MOST_TOLD]:
        name = row["parameter"]
        before, now = (terms.input_value(name, row[column]) for column in ("before", "value"))
        is_still = before == now or (not row["before"] and abs(row["value"]) < 1e-7)
        moves.append(
            say(
                "calibration.stays" if is_still else "calibration.moves",
                input=terms.input_name(name),
                before=before if is_still else terms.input_value(name, row["before"], named=False),
                after=now,
            )
        )
    moves += [say("calibration.more_moves", count=len(fitted) - MOST_TOLD)] * (
        len(fitted) > MOST_TOLD
    )
    if after is None:
        return Finding(
            [first, *moves, say("calibration.unusable")], [], {"best": None, "fits": not missed}
        )
    was = (
        [say("calibration.was_best", best=terms.name(terms.choice.best))]
        if terms.choice.best not in (None, after.choice.best)
        else []
    )
    sentences = [first, *moves, *was, say("calibration.after"), *base_case_sentences(after)]
    return Finding(sentences, base_case_figures(after), claims(after.choice) | {"fits": not missed})


def _target(terms: Terms, row: Row) -> str:
    parts = [terms.label.of("outcome", row["outcome"])]
    parts += [terms.label.of("strategy", row["strategy"])] * (len(terms.model.strategies) > 1)
    return ", ".join(
        [*parts, *[terms.label.of("group", row["group"])] * (row["group"] != "overall")]
    )


def fit_chart(terms: Terms, width: int) -> Spec:
    rows = sorted(terms.subject.table("targets"), key=lambda row: -abs(_gap(row, "after")))
    worst = abs(_gap(rows[0], "after"))

    def bar(row: Row, when: str, colour: str) -> Bar:
        gap = round(_gap(row, when), 2)
        return Bar(gap, signed(gap), colour)

    lines, note = both_ends(
        [
            Line(_target(terms, row), [bar(row, "before", PALE), bar(row, "after", GAIN)])
            for row in rows
        ],
        14,
    )
    title = say(
        "calibration.title_exact"
        if worst < EXACT
        else "calibration.title_misses"
        if worst > POOR_FIT
        else "calibration.title",
        gap=f"{short(worst)} standard errors",
    )
    return bar_chart(
        Heading(title, say("calibration.subtitle"), note),
        lines,
        width,
        key=[("Before the fit", PALE), ("After it", GAIN)],
    )


def targets_table(terms: Terms) -> Table:
    rows = [
        [
            _target(terms, row),
            "In all" if row["basis"] == "total" else "Per person",
            *(number(row[column]) for column in ("value", "se", "before", "after")),
        ]
        for row in terms.subject.table("targets")
    ]
    return Table(
        ["Target", "Basis", "Observed", "Standard error", "Before the fit", "After it"], rows
    )


def fitted_table(terms: Terms) -> Table:
    rows = [
        [
            terms.label.of("parameter", row["parameter"]),
            *(
                in_unit(row[column], terms.input_unit(row["parameter"]), named=True, digits=4)
                for column in ("before", "value")
            ),
        ]
        for row in terms.subject.table("fitted")
    ]
    return Table(["Input", "Before the fit", "After it"], rows)


def _of_the_fit(make: Callable[..., Made]) -> Callable[..., Made]:
    return lambda terms, *more: make(after_the_fit(terms) or terms, *more)


def _is_shown(exhibit: Exhibit, terms: Terms) -> bool:
    return exhibit.is_shown(terms) and after_the_fit(terms) is not None


def exhibits(model: Model) -> dict[str, Exhibit]:
    fitted = {
        name: replace(
            each,
            title=f"After the fit: {each.title[:1].lower()}{each.title[1:]}",
            draw=each.draw and _of_the_fit(each.draw),
            table=each.table and _of_the_fit(each.table),
            is_shown=partial(_is_shown, each),
        )
        for name, each in behind_the_answer(model).items()
    }
    return {
        "fit": Exhibit("The model against its targets", fit_chart, targets_table),
        "fitted": Exhibit("The fitted inputs", table=fitted_table),
        **fitted,
    }


TELLING = Telling(finding=finding, exhibits=exhibits)
