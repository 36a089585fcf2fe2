"""The answer to a job's own question, for people and for programs."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, NotRequired

from typing_extensions import TypedDict

from core.problems import AvertedError
from core.results import doc
from core.scenario.dimensions import OVERALL
from reports.analyses import TELLINGS
from reports.analyses.shared.choice import Choice
from reports.analyses.shared.telling import KeyFigure
from reports.analyses.shared.terms import Terms
from reports.basis import basis_lines, basis_sentences
from reports.caveats import caveats_of
from reports.subject import FOR_ALL_GROUPS, Subject
from reports.words.catalogue import say
from reports.words.labels import printable
from reports.words.plainly import plainly

BASE_CASES = ("deterministic", "psa")
Names = list[str]


class Decision(TypedDict):
    """What the sentences claim. Each analysis has `best`, and its own few of the others."""

    best: Annotated[str | None, doc("The best strategy; null with no threshold and no dominance.")]
    dominated: NotRequired[
        Annotated[Names, doc("Strategies that are dominated, simply or extendedly.")]
    ]
    probability: NotRequired[Annotated[float | None, doc("`psa`: that `best` is the best.")]]
    decisive: NotRequired[
        Annotated[Names, doc("`one_way`: the inputs that can change the choice.")]
    ]
    changing: NotRequired[Annotated[Names, doc("`variants`: those that change the choice.")]]
    worth_learning: NotRequired[
        Annotated[Names, doc("`evppi`: the sets clearly worth more than 0, most first.")]
    ]
    best_size: NotRequired[
        Annotated[
            int | None,
            doc(
                "`evsi`: the size with the highest net gain; null if none pays, or that is not known."
            ),
        ]
    ]
    fits: NotRequired[Annotated[bool, doc("`calibration`: whether every target is met.")]]
    failed: NotRequired[Annotated[Names, doc("`audit`: the checks that failed, gravest first.")]]
    break_even_aversion: NotRequired[
        Annotated[float | None, doc("`equity`: above which the choice changes.")]
    ]
    funded: NotRequired[
        Annotated[Names, doc("`scale_up`, `league`: the groups that leave the comparator.")]
    ]
    total: NotRequired[Annotated[float, doc("`budget`: the extra spending over all the years.")]]
    strategy: NotRequired[
        Annotated[str | None, doc("`budget`: the strategy whose spending that is.")]
    ]


class Basis(TypedDict):
    """What the answer is about."""

    analysis: Annotated[str, doc("The job's type.")]
    comparison: Annotated[str | None, doc("Null if the scenario has none.")]
    group: Annotated[str, doc("A group, or `overall`.")]
    threshold: Annotated[float | None, doc("Money per unit of effect; null with none.")]
    changed_inputs: Annotated[int, doc("Since the study or first scenario of its line.")]
    lines: Annotated[
        dict[str, str], doc("The same in words: for whom, whose costs, over what time.")
    ]


class Answer(TypedDict):
    """A job's answer to its own question."""

    question: Annotated[str, doc("What this analysis asks.")]
    sentences: Annotated[
        list[str], doc("The finding first, in at most 30 words unless labels are long.")
    ]
    figures: Annotated[
        list[KeyFigure], doc("The base case's, with intervals where there are draws.")
    ]
    decision: Annotated[Decision, doc("For programs.")]
    basis: Annotated[Basis, doc("What it is about.")]
    caveats: Annotated[list[str], doc("The warnings that bear on this view, gravest first.")]


def answer_of(subject: Subject) -> Answer:
    kind, terms = subject.analysis["type"], Terms(subject)
    telling = TELLINGS[kind]
    finding = telling.finding(terms)
    is_for_all = kind in FOR_ALL_GROUPS and OVERALL in subject.model.groups
    group = OVERALL if is_for_all else subject.group
    best = Choice(subject.base_comparisons(group), terms.past).best
    decision: Any = {"best": best, **finding.decision}
    closing = [] if kind == "audit" else basis_sentences(terms, group)
    return {
        "question": asked_by(kind, subject.view),
        "sentences": [
            *_alarms(subject),
            *_threshold_held(terms),
            *finding.sentences,
            *_own_answer(subject),
            *closing,
        ],
        "figures": list(finding.figures),
        "decision": decision,
        "basis": {
            "analysis": kind,
            "comparison": subject.comparison.name if subject.comparison else None,
            "group": group,
            "threshold": subject.analysis.get("threshold", terms.threshold),
            "changed_inputs": subject.origin["changed_inputs"],
            "lines": basis_lines(terms, group),
        },
        "caveats": caveats_of(terms, finding),
    }


def asked_by(kind: str, view: Mapping[str, Any]) -> str:
    """The question of a type of analysis."""
    is_about_outcomes = (kind, view.get("about")) == ("deterministic", "outcomes")
    return say(f"{'outcomes' if is_about_outcomes else kind}.question")


def question_of(subject: Subject) -> str:
    """The scenario's own question, if this run is the one that answers it."""
    scenario, kind = subject.model.scenario, subject.analysis["type"]
    own = scenario.presentation.opens_with
    is_answered = (kind == own if own else kind in BASE_CASES) and not subject.view.get("strategy")
    return (
        printable(scenario.question)
        if is_answered and scenario.question and not subject.view.get("about")
        else asked_by(kind, subject.view)
    )


def _own_answer(subject: Subject) -> list[str]:
    """Where a scenario's question takes another analysis, a plain run gives that finding too."""
    own = subject.model.scenario.presentation.opens_with
    is_plain = subject.analysis["type"] in BASE_CASES and not subject.view.get("about")
    if own in TELLINGS and own not in BASE_CASES and is_plain:
        with suppress(AvertedError):
            return list(
                TELLINGS[own or ""].finding(Terms(subject.rerun({"type": own}))).sentences[:1]
            )
    return []


def _alarms(subject: Subject) -> list[str]:
    """The first sentence of each note that an edit has made the model misbehave."""
    scenario = subject.model.scenario
    names = (
        name
        for name, each in scenario.presentation.notes.items()
        if each.if_edited and each.if_edited.worsening
    )
    texts = (
        text for name in names if (text := scenario.notes.get(name)) in subject.result["warnings"]
    )
    return [
        plainly(subject.label, text or "").partition(". ")[0].rstrip(".") + "." for text in texts
    ]


def _threshold_held(terms: Terms) -> list[str]:
    """Sweeping the input that sets the threshold seems to show that the threshold does not matter."""
    options = terms.subject.analysis
    spans = [options, options.get("x", {}), options.get("y", {})]
    if terms.threshold is None or options.get("target") == "cost":
        return []
    return [
        say(
            "caveats.threshold_held",
            input=terms.input_name(name),
            threshold=terms.ratio(terms.threshold),
        )
        for name in (each.get("parameter", "") for each in spans)
        if name.partition("[")[0] in terms.comparison.threshold_uses
    ][:1]
