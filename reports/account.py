"""The account of a job: its answer, then tabs of charts and tables, with every figure as text."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Annotated

from typing_extensions import TypedDict

from core.model.model import Model
from core.problems import Problem, refuse, unknown
from core.results import doc
from reports.analyses import exhibits_of
from reports.analyses.shared.exhibits import DIAGRAM
from reports.analyses.shared.telling import Exhibit, KeyFigure, Table
from reports.analyses.shared.terms import Terms
from reports.answer import answer_of, question_of
from reports.assumptions import assumptions
from reports.basis import basis_in_short, basis_sentences, changed_line
from reports.blocks import Block, block, shortened
from reports.caveats import is_of_the_corrected, standing_notes
from reports.changes import CHANGE_HEADINGS, change_rows
from reports.structure import structure_of
from reports.subject import Subject
from reports.tabs import exhibits_by_tab
from reports.words.labels import printable

MOST_CHANGES = 1000
OWN_TABS = ("Findings", "Changes", "Assumptions", "References")


class Account(TypedDict):
    """A job as people read it. The web page and the brief's annex both show this."""

    title: Annotated[str, doc("The scenario's.")]
    subtitle: Annotated[str, doc("The job's label, variants and group.")]
    question: Annotated[
        str, doc("The scenario's own if this job answers it, and else the analysis's.")
    ]
    headline: Annotated[list[str], doc("The answer's sentences.")]
    repeated: Annotated[list[str], doc("Those of them that `basis_in_short` repeats.")]
    figures: Annotated[list[KeyFigure], doc("The answer's.")]
    basis: Annotated[dict[str, str], doc("The lines of the answer's basis.")]
    basis_in_short: Annotated[list[str], doc("The same as a few phrases, but for its `For`.")]
    changed: Annotated[str, doc("How many inputs differ from the original; empty if nothing does.")]
    warnings: Annotated[list[str], doc("The answer's caveats.")]
    doubts: Annotated[
        int, doc("How many of those are about this run, and come before the scenario's notes.")
    ]
    corrected_differs: Annotated[
        bool, doc("Whether the first of those is that the variant `corrected` disagrees.")
    ]
    tabs: Annotated[dict[str, list[Block]], doc("By title.")]


def account_of(subject: Subject, tab: str | None = None) -> Account:
    """With `tab`, the others are not made."""
    answer, changed = answer_of(subject), changed_line(subject.origin)
    terms, notes = Terms(subject), standing_notes(subject)
    return {
        "title": printable(subject.model.scenario.title),
        "subtitle": subtitle_of(subject),
        "question": question_of(subject),
        "headline": answer["sentences"],
        "repeated": basis_sentences(terms, answer["basis"]["group"]),
        "figures": answer["figures"],
        "basis": answer["basis"]["lines"],
        "basis_in_short": basis_in_short(terms, answer["sentences"][0]),
        "changed": changed and f"{changed}.",
        "warnings": answer["caveats"],
        "doubts": len(list(takewhile(lambda each: each not in notes, answer["caveats"]))),
        "corrected_differs": any(is_of_the_corrected(subject, each) for each in answer["caveats"]),
        "tabs": tabs_of(subject, tab),
    }


def subtitle_of(subject: Subject) -> str:
    terms, variants = Terms(subject), subject.result["provenance"]["variants"]
    parts = [
        subject.request.get("label"),
        *(subject.label.of("variant", each) for each in variants),
        terms.where and subject.label.of("group", subject.group),
    ]
    return printable(" \u00b7 ".join(filter(None, parts)))


def tabs_of(subject: Subject, only: str | None = None) -> dict[str, list[Block]]:
    terms = Terms(subject)
    makers: dict[str, Callable[[], Iterable[Block]]] = {
        "Findings": partial(findings_of, subject),
        **{title: partial(_blocks, terms, each) for title, each in own_tabs(subject.model).items()},
        "Changes": lambda: [_changes(subject)],
        "Assumptions": partial(_assumptions, terms),
        "References": partial(references_of, subject),
    }
    if only is not None:
        if only not in makers:
            refuse([Problem("/query/tab", unknown("tab", only, makers))])
        return {only: list(makers[only]())}
    tabs = {title: list(make()) for title, make in makers.items()}
    return {title: blocks for title, blocks in tabs.items() if blocks or title in OWN_TABS}


def own_tabs(model: Model) -> dict[str, dict[str, Exhibit]]:
    """The scenario's, under titles that the report does not use itself."""
    tabs = {}
    for title, exhibits in exhibits_by_tab(model).items():
        name = title
        while name in OWN_TABS or name in tabs:
            name += " (this model)"
        tabs[name] = exhibits
    return tabs


def _assumptions(terms: Terms) -> Iterator[Block]:
    yield from _blocks(terms, {"diagram": DIAGRAM})
    yield from map(shortened, assumptions(terms.subject))
    yield from map(shortened, structure_of(terms.subject))


def findings_of(subject: Subject) -> list[Block]:
    return list(_blocks(Terms(subject), exhibits_of(subject.model, subject.analysis)))


def _blocks(terms: Terms, exhibits: Mapping[str, Exhibit]) -> Iterator[Block]:
    for name, each in exhibits.items():
        if each.applies(terms.model, terms.subject.analysis) and each.is_shown(terms):
            table = each.table(terms) if each.table else Table([], [])
            if not table.rows:
                table = replace(table, header=[], note="")
            if table.rows or each.draw:
                yield shortened(
                    block(
                        each.title,
                        table.header,
                        table.rows,
                        name if each.draw else None,
                        table.note,
                    )
                )


def _changes(subject: Subject) -> Block:
    rows = [
        [printable(f"Variant: {label}"), "", printable(description)]
        for label, description in subject.model.scenario.presentation.built_in.items()
    ]
    for name in subject.result["provenance"]["variants"]:
        variant = subject.model.scenario.variants.get(name)
        rows.append(
            [
                f"Variant: {subject.label.of('variant', name)}",
                "",
                printable((variant and variant.description) or ""),
            ]
        )
    rows += change_rows(subject.model, subject.origin)
    source = "published study" if subject.request.get("study") else "original"
    return shortened(
        block(f"Changes from the {source}", CHANGE_HEADINGS, rows, note="" if rows else "None."),
        MOST_CHANGES,
    )


def references_of(subject: Subject) -> Iterator[Block]:
    """What an adapted model has not rewritten is about its original."""
    scenario, origin = subject.model.scenario, subject.origin
    texts = {"/question": scenario.question, "/description": scenario.description}
    texts |= {f"/references/{at}": text for at, text in enumerate(scenario.references)}
    own = dict(texts)
    if origin["title"] != scenario.title:
        rewritten = {each["pointer"]: each["old"] for each in origin["others"]}
        earlier = rewritten.get("/references", scenario.references) or ()
        own = {
            at: text
            for at, text in texts.items()
            if at in rewritten or (at.startswith("/references") and text not in earlier)
        }
    if rows := [[printable(text)] for text in own.values() if text]:
        yield block("The model and its sources", [], rows)
    inherited = [text for at, text in texts.items() if text and at not in own]
    if rows := [[printable(text)] for text in (*inherited, *origin["notes"])]:
        note = "Any figures here are the original's, and not this model's."
        yield block(f"About the original: {printable(origin['title'])}", [], rows, note=note)
    yield _rerun(subject)


def _rerun(subject: Subject) -> Block:
    provenance = subject.result["provenance"]
    body = {
        key: subject.request[key]
        for key in ("study", "scenario_id", "patch", "values", "spread")
        if subject.request.get(key) not in (None, {}, "keep")
    }
    body |= {
        "variants": provenance["variants"],
        "analysis": {key: each for key, each in subject.analysis.items() if each is not None},
    }
    rows = [
        ["Version of Averted", provenance["version"]],
        ["SHA-256 of the scenario as run", provenance["scenario_sha256"]],
        ["The job, for POST /v1/jobs", json.dumps(body, ensure_ascii=False)],
    ]
    return block("To run it again", [], rows)
