"""The answer so far: what a draft's edits do, or why they cannot be run."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any

from typing_extensions import TypedDict

from core.problems import AvertedError, InvalidInput
from core.results import doc
from reports.analyses.shared.terms import Terms
from reports.answer import Answer, answer_of
from reports.caveats import edits_a_baseline, is_of_the_corrected, standing_notes
from reports.steps.draft import Draft
from reports.steps.glance import Glance, glance_of
from reports.steps.grids import InputGrid, grid_of
from reports.steps.mending import Mend, blamed_on, mends_of
from reports.subject import Subject
from reports.words.catalogue import say
from reports.words.labels import Labels, quoted
from reports.words.plainly import plainly


class SoFar(TypedDict):
    """What a request's `values` do to the answer."""

    problems: Annotated[list[Mend], doc("Why the request would fail, if it would.")]
    inputs: Annotated[dict[str, InputGrid], doc("The parameters that are edited, as they are now.")]
    answer: Annotated[Answer | None, doc("Null with problems, or if it is too much for a preview.")]
    now: Annotated[Glance | None, doc("Its figures.")]
    before: Annotated[
        Glance | None, doc("Those of the same strategy with no values or patch, if there are any.")
    ]
    finding_before: Annotated[str | None, doc("The first sentence with no values.")]
    reversal: Annotated[str | None, doc("A sentence, if the values change which is the best.")]
    new_caveats: Annotated[list[str], doc("Those that the values bring.")]
    caveats_by_address: Annotated[
        dict[str, str], doc("Those of them that are about an edit, by its address.")
    ]
    needs_reason: Annotated[bool, doc("Whether a calibrated baseline is edited.")]


def so_far(draft: Draft, analysis: Mapping[str, Any] | None) -> SoFar:
    model = draft.revision.model
    names = {model.inputs.find_keys(address, "")[0].name for address in draft.applicable}
    found: SoFar = {
        "problems": [],
        "inputs": {name: grid_of(Labels(model), model.inputs.parameters[name]) for name in names},
        "answer": None,
        "now": None,
        "before": None,
        "finding_before": None,
        "reversal": None,
        "new_caveats": [],
        "caveats_by_address": {},
        "needs_reason": False,
    }
    try:
        now = _previewed(draft, analysis, draft.applicable)
    except AvertedError as error:
        return {**found, "problems": _mends(draft, analysis, error)}
    if now is None:
        return found
    found["answer"], found["now"] = answer_of(now), glance_of(Terms(now))
    if draft.applicable or draft.patch:
        found["needs_reason"] = edits_a_baseline(now)
        _add_before(found, draft, analysis, now)
        found["caveats_by_address"] = _at_their_cells(draft, found["new_caveats"])
    return found


def _mends(draft: Draft, analysis: Mapping[str, Any] | None, error: AvertedError) -> list[Mend]:
    """A fault that shows only once the model runs names no input, so its edit is searched for."""
    first, *others = mends_of(draft.unedited, error.problems, draft.applicable)
    if first["address"] or first["option"] is not None or not draft.applicable:
        return [first, *others]
    edits = list(draft.applicable.items())

    def has_the_fault(count: int) -> bool:
        try:
            _previewed(draft, analysis, dict(edits[:count]))
        except AvertedError as found:
            return found.problems[0] == error.problems[0]
        return False

    if count := bisect_left(range(len(edits)), True, key=has_the_fault):
        first = blamed_on(draft.unedited, error.problems[0], *edits[count - 1])
    return [first, *others]


def _at_their_cells(draft: Draft, caveats: Sequence[str]) -> dict[str, str]:
    """Each at the first edit that it names. A warning of the edits that names none stands at the last."""
    labels, found = Labels(draft.revision.model), dict[str, str]()
    names = {}
    for address in draft.applicable if caveats else ():
        parameter, keys = labels.model.inputs.find_keys(address, "")
        names[address] = [quoted(labels.part(parameter, each)) for each in (keys, ())]
    of_edits = {plainly(labels, each) for each in draft.revision.warnings()} if caveats else ()
    for caveat in caveats:
        named = [address for at in (0, 1) for address, own in names.items() if own[at] in caveat]
        if named or (names and caveat in of_edits):
            found.setdefault((named or list(names)[-1:])[0], caveat)
    return found


def _previewed(
    draft: Draft, analysis: Mapping[str, Any] | None, values: Mapping[str, Any]
) -> Subject | None:
    """None if it is sound, but too much work for a preview."""
    try:
        run = draft.run(analysis, values=values, preview=True)
    except InvalidInput:
        draft.run(analysis, values=values)
        return None
    return draft.told(run)


def _add_before(
    found: SoFar, draft: Draft, analysis: Mapping[str, Any] | None, now: Subject
) -> None:
    try:
        before = _previewed(replace(draft, patch=None), analysis, {})
    except AvertedError:  # the edits mend the model
        return
    if before and found["answer"]:
        answer = answer_of(before)
        found["finding_before"] = answer["sentences"][0]
        found["before"], found["now"] = _glances(before, now)
        was, best = (each["decision"]["best"] for each in (answer, found["answer"]))
        if was and was != best and not Terms(now).is_of_a_future:
            found["reversal"] = say("steps.reversed", best=Terms(before).name(was))
        # A study's own notes are reworded once it is edited, but they are nothing new.
        old = {*answer["caveats"], *standing_notes(before)}
        found["new_caveats"] = [
            each
            for each in found["answer"]["caveats"]
            if each not in old and not is_of_the_corrected(now, each)
        ]


def _glances(before: Subject, now: Subject) -> tuple[Glance, Glance]:
    """Both of one strategy: the one now in question, unless the edits moved just the one that was."""
    pairs = []
    for strategy in dict.fromkeys(Terms(each).strategy for each in (now, before)):
        old, new = (
            glance_of(Terms(replace(each, request={"view": each.view | {"strategy": strategy}})))
            for each in (before, now)
        )
        pairs.append((old, new))
    return next(((old, new) for old, new in pairs if old["lines"] != new["lines"]), pairs[0])
