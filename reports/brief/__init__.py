"""The brief: a page with the answer, a page with what it rests on, and an annex."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from babel.dates import format_date

from reports.account import findings_of
from reports.analyses.shared.against import basis_sentence
from reports.analyses.shared.terms import Terms
from reports.answer import Answer, answer_of, question_of
from reports.blocks import Block, block, shortened
from reports.brief.annex import annex_of
from reports.changes import CHANGE_HEADINGS, change_rows
from reports.drawing import chart_svg
from reports.subject import Subject
from reports.words.labels import printable
from reports.words.numbers import LOCALE

CHART_WIDTH = 680
MOST_FIGURES, MOST_CAVEATS, MOST_CHARTS = 5, 3, 2
ROWS = (40, 30, 16)
"""A table is shown at the first of these lengths that fits."""
LEAD_LETTERS, CAVEAT_LETTERS = 480, 330
"""What page 1 has room for. The rest follows on page 2."""


def brief_pdf(subject: Subject, others: Sequence[Subject] = (), *, annex: bool = True) -> bytes:
    """`others` are further jobs on the same model, whose answers join page 2."""
    import typst

    answer, findings = answer_of(subject), findings_of(subject)
    charts = [each["chart"] for each in findings if each["chart"]][: 1 + MOST_CHARTS * (not others)]
    scenario, (finding, *rest) = subject.model.scenario, answer["sentences"]
    rest = [
        each
        for each in rest
        if each not in basis_sentence(Terms(subject), answer["basis"]["group"])
    ]  # the basis has its own lines
    told, gravest = _fitting(rest, LEAD_LETTERS), answer["caveats"][:MOST_CAVEATS]
    is_long = sum(map(len, gravest)) > MOST_CAVEATS * CAVEAT_LETTERS
    caveats = [_cut(each, CAVEAT_LETTERS) if is_long else each for each in gravest]
    lines = dict(answer["basis"]["lines"])
    compared = lines.pop("Compared", "")
    data = {
        "title": printable(scenario.title),
        "subtitle": printable(subject.request.get("label") or ""),
        "date": format_date(subject.day, "d MMMM y", locale=LOCALE),
        "question": question_of(subject),
        "finding": finding,
        "lead": rest[:told],
        "further": rest[told:],
        "figures": answer["figures"][:MOST_FIGURES],
        "compared": compared if len(subject.model.strategies) > 2 else "",
        "chart": chart_svg(subject, charts[0], CHART_WIDTH) if charts else None,
        "caveats": caveats,
        "further_caveats": [each for each in answer["caveats"] if each not in caveats],
        "basis": list(lines.items()),
        "others": list(_others(others, answer)),
        "support": _support(subject, findings, charts[1:]),
        "annex": annex_of(subject, CHART_WIDTH) if annex else [],
    }
    template = Path(__file__).with_name("brief.typ").read_bytes()
    document: Any = typst.compile(
        template, font_paths=_fonts(), sys_inputs={"data": json.dumps(data, ensure_ascii=False)}
    )
    return bytes(document)


def _support(
    subject: Subject, findings: list[Block], charts: Sequence[str]
) -> list[dict[str, Any]]:
    """In order of need: the page takes those that fit, and the annex has every table."""
    tables = [
        {"lengths": [shortened(each, most) for most in ROWS]} for each in findings if each["rows"]
    ]
    pictures = [{"chart": chart_svg(subject, name, CHART_WIDTH)} for name in charts]
    if len(tables) > 1 and (findings[0]["chart"] or "").startswith("change-"):
        tables.append(tables.pop(0))  # its chart on page 1 has those figures already
    changes = block("What was changed", CHANGE_HEADINGS, change_rows(subject.model, subject.origin))
    edits = [{"lengths": [shortened(changes, most) for most in (8, 3)]}] if changes["rows"] else []
    return [*edits, *tables[:1], *pictures[:1], *tables[1:2], *pictures[1:], *tables[2:]]


def _others(subjects: Sequence[Subject], first: Answer) -> Iterator[dict[str, Any]]:
    """Each caveat is told once, and the basis is on page 1."""
    told = set(first["caveats"])
    for subject in subjects:
        answer = answer_of(subject)
        chart = next((each["chart"] for each in findings_of(subject) if each["chart"]), None)
        caveats = [each for each in answer["caveats"] if each not in told][:MOST_CAVEATS]
        told.update(caveats)
        is_for_the_same = all(
            answer["basis"]["lines"].get(each) == first["basis"]["lines"].get(each)
            for each in ("For", "Costs")
        )
        basis = list(basis_sentence(Terms(subject), first["basis"]["group"])) * is_for_the_same
        yield {
            "question": answer["question"],
            "sentences": [each for each in answer["sentences"] if each not in basis],
            "chart": chart and chart_svg(subject, chart, CHART_WIDTH),
            "caveats": caveats,
        }


def _fitting(sentences: Sequence[str], letters: int) -> int:
    """How many of them fit. A little more is allowed, if that leaves none over."""
    if sum(map(len, sentences)) <= 1.3 * letters:
        return len(sentences)
    count = 0
    while count < len(sentences) and (letters := letters - len(sentences[count]) - 1) >= 0:
        count += 1
    return count


def _cut(text: str, letters: int) -> str:
    """At the end of a sentence, if there is one."""
    if len(text) <= letters:
        return text
    whole, stop, _ = text[:letters].rpartition(". ")
    return (
        f"{whole}. See page 2."
        if stop
        else f"{text[:letters].rpartition(' ')[0] or text[:letters]}\u2026 See page 2."
    )


@cache
def _fonts() -> Any:
    """Finding the system's fonts takes longer than setting a brief."""
    import typst

    return typst.Fonts()
