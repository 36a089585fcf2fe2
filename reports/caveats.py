"""The warnings that bear on one view of a result, gravest first."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from core.editing.history import is_wording
from core.problems import AvertedError
from core.scenario.dimensions import OVERALL
from reports.analyses import TELLINGS
from reports.analyses.shared.against import Against
from reports.analyses.shared.best import base_case_sentences, best_sentence
from reports.analyses.shared.telling import Finding
from reports.analyses.shared.terms import Terms
from reports.changes import has_new_figures
from reports.form import in_baseline
from reports.subject import FOR_ALL_GROUPS, Subject
from reports.words.catalogue import say
from reports.words.labels import printable
from reports.words.plainly import plainly

CORRECTED = "corrected"
"""The name that a scenario gives the variant which mends its source's errors."""
FOR_PROGRAMS = re.compile(r" To see why, run it with .*")
SLIGHT = re.compile("The draws were not kept|.* is a position: |.* also sets the threshold|In '")
QUICKLY: dict[str, Any] = {"iterations": 0, "steps": 2}


def caveats_of(terms: Terms, finding: Finding) -> list[str]:
    subject = terms.subject
    scenario = subject.model.scenario
    notes = {
        text: name
        for texts in (scenario.notes, scenario.presentation.study_notes)
        for name, text in texts.items()
    }
    told = re.compile(TELLINGS[subject.analysis["type"]].findings_among_warnings)
    warnings = [
        each
        for each in subject.result["warnings"]
        if (_bears_on(subject, notes[each]) if each in notes else not told.match(each))
    ]
    # A doubt of the engine's is about this very run, where a note is about the model at large.
    bearings = subject.model.scenario.presentation.notes
    of_edits = {
        text for text, name in notes.items() if name in bearings and bearings[name].if_edited
    }
    warnings.sort(
        key=lambda each: (
            0 if each in of_edits else 1 if each in notes else 2 if SLIGHT.match(each) else 0
        )
    )
    return [
        *_corrected_disagrees(terms, finding),
        *_baseline_edited(subject),
        *(
            [say("caveats.bygones", names=terms.names(sorted(kept)))]
            if (kept := terms.bygones - terms.past)
            else ()
        ),
        *finding.caveats,
        *(plainly(subject.label, FOR_PROGRAMS.sub("", each)) for each in warnings),
    ]


def standing_notes(subject: Subject) -> set[str]:
    """The scenario's notes as caveats word them, but for those that only an edit calls for."""
    scenario = subject.model.scenario
    bearings = scenario.presentation.notes
    return {
        plainly(subject.label, text)
        for texts in (scenario.notes, scenario.presentation.study_notes)
        for name, text in texts.items()
        if not (name in bearings and bearings[name].if_edited)
    }


def is_of_the_corrected(subject: Subject, caveat: str) -> bool:
    """Whether it is the one that says that the corrected model gives another answer."""
    variant = subject.label.quoted("variant", CORRECTED)
    keys = ("corrected", "corrected_choice", "corrected_figures")
    return caveat.startswith(
        tuple(say(f"caveats.{key}", variant=variant, sentence="") for key in keys)
    )


def _bears_on(subject: Subject, note: str) -> bool:
    if (bearing := subject.model.scenario.presentation.notes.get(note)) is None:
        return True
    comparison, kind = subject.comparison and subject.comparison.name, subject.analysis["type"]
    group = OVERALL if kind in FOR_ALL_GROUPS else subject.group
    wanted = ((group, bearing.groups), (comparison, bearing.comparisons), (kind, bearing.analyses))
    return group not in bearing.except_groups and all(
        name in names for name, names in wanted if names
    )


def _corrected_disagrees(terms: Terms, finding: Finding) -> Iterator[str]:
    subject, kind = terms.subject, terms.subject.analysis["type"]
    is_open = (
        CORRECTED in subject.model.scenario.variants
        and CORRECTED not in subject.result["provenance"]["variants"]
    )
    if not is_open or subject.comparison is None or kind in ("audit", "variants"):
        return
    same_choice, variant = TELLINGS[kind].same_choice, subject.label.quoted("variant", CORRECTED)
    quick = {name: value for name, value in QUICKLY.items() if name in subject.analysis}
    own = _corrected(subject, subject.analysis | quick) if same_choice else None
    if own and same_choice and not same_choice(finding, other := TELLINGS[kind].finding(own)):
        yield say("caveats.corrected", variant=variant, sentence=other.sentences[0])
        return
    base = None if kind == "equity" else _corrected(subject, {"type": "deterministic"})
    if base is None:
        return
    is_reversed = base.choice.best != terms.choice.best and base.threshold is not None
    if is_reversed:
        is_asked = kind in ("deterministic", "psa") and not subject.is_about_outcomes
        key = "caveats.corrected" if is_asked else "caveats.corrected_choice"
        yield say(key, variant=variant, sentence=best_sentence(base, base.choice, base.where))
    elif base.choice.best != terms.choice.best or _has_other_figures(terms, base):
        told = (
            Against(base, base.strategy).at_a_price(base.where)
            if base.strategy
            else base_case_sentences(base)
        )
        yield say("caveats.corrected_figures", variant=variant, sentence=told[0])


def _has_other_figures(published: Terms, corrected: Terms) -> bool:
    """A gain that is over twice or under half as large; or, with no threshold, another ICER."""
    if published.strategy is None or published.strategy != corrected.strategy:
        return False
    ours, theirs = (Against(each, published.strategy) for each in (published, corrected))
    if (
        published.threshold is None
        and ours.icer
        and theirs.icer
        and not 0.8 < ours.icer / theirs.icer < 1.25
    ):
        return True
    return bool(ours.gain and not 0.5 < theirs.gain / ours.gain < 2)


def _corrected(subject: Subject, options: dict[str, Any]) -> Terms | None:
    """None if it cannot be run, or would take longer than a preview may."""
    with suppress(AvertedError):
        return Terms(subject.rerun(options, variants=[CORRECTED]))
    return None


def edits_a_baseline(subject: Subject) -> bool:
    """A change that is not to one cell, such as to a formula, touches every strategy."""
    model, origin = subject.model, subject.origin
    if not model.scenario.presentation.baselines:
        return False
    cells = (
        model.inputs.cell_at(each["address"])
        for each in origin["inputs"]
        if each["old"] and has_new_figures(each)
    )
    is_structural = any(
        not is_wording(each) and not each["pointer"].startswith(("/strategies/", "/comparisons/"))
        for each in origin["others"]
    )
    return is_structural or any(cell is None or in_baseline(model, cell) for cell in cells)


def _baseline_edited(subject: Subject) -> Iterator[str]:
    if not edits_a_baseline(subject):
        return
    if reason := subject.view.get("reason"):
        yield say("caveats.baseline_because", reason=printable(reason))
    else:
        is_adapted = subject.origin["title"] != subject.model.scenario.title
        yield say("caveats.baseline_of_original" if is_adapted else "caveats.baseline")
