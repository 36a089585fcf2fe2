"""A result in a few lines, which can stand beside the same lines of another."""

from typing import Annotated

from typing_extensions import TypedDict

from core.editing.differences import differences
from core.results import doc
from core.scenario.units import is_share
from reports.analyses.shared.against import Against
from reports.analyses.shared.changed_outcomes import main_outcomes
from reports.analyses.shared.tables import outcome_heading
from reports.analyses.shared.terms import Terms
from reports.steps.mending import Mend
from reports.subject import Subject
from reports.words.catalogue import entry, say
from reports.words.numbers import percent, short, signed

MOST_STRATEGIES = 6


class GlanceLine(TypedDict):
    """One figure."""

    label: Annotated[str, doc("What it is, with its unit.")]
    scope: Annotated[str, doc("Per person or in all, and over what time.")]
    strategy: Annotated[str | None, doc("The label of whose level it is. Null for a difference.")]
    value: Annotated[float | None, doc("As it is read, so a share is times 100.")]
    text: Annotated[str, doc("The same, rounded.")]


class Glance(TypedDict):
    """A base case in a few lines."""

    compared: Annotated[str | None, doc("Which strategy is set against which.")]
    cost: Annotated[str | None, doc("What that costs, as a sentence.")]
    lines: Annotated[list[GlanceLine], doc("The main differences between those two.")]
    bars: Annotated[list[GlanceLine], doc("The effect under the comparator, and under the other.")]
    levels: Annotated[list[GlanceLine], doc("Each outcome under each strategy.")]


class JobGlance(TypedDict):
    """A job that has ended, in a few lines."""

    problems: Annotated[list[Mend], doc("Why it failed, if it did.")]
    figures: Annotated[Glance | None, doc("Its base case, if it did not.")]
    fit: Annotated[dict[str, float] | None, doc("Of a calibration: the `values` that apply it.")]


def job_glance(subject: Subject) -> JobGlance:
    """A calibration's figures are those after its fit, as its answer's are."""
    model, patch = subject.model, subject.result.get("patch")
    if patch is None:
        return {"problems": [], "figures": glance_of(Terms(subject)), "fit": None}
    fitted = subject.rerun({"type": "deterministic"}, quickly=False, patch=patch)
    found = differences(model.inputs, fitted.model.inputs)
    fit = {each.address: each.new.value for each in found if each.is_in_value}
    return {"problems": [], "figures": glance_of(Terms(fitted)), "fit": fit}


def glance_of(terms: Terms) -> Glance:
    subject, strategy, main = terms.subject, terms.strategy, main_outcomes(terms)
    plain = [name for name in terms.model.outcomes if subject.elements(name) == [()]]
    levels = [
        _level(terms, name, each) for name in plain for each in terms.foremost(MOST_STRATEGIES)
    ]
    if strategy is None:
        lines = [_level(terms, name, subject.comparator) for name in main]
        return {"compared": None, "cost": None, "lines": lines, "bars": [], "levels": levels}
    effect = subject.comparison and subject.comparison.record.effect
    drawn = [effect] if effect in plain else main[:1]
    against = Against(terms, strategy)
    return {
        "compared": say(
            "basis.compared", strategy=terms.name(strategy), comparator=terms.comparator
        ),
        "cost": against.cost_sentence(terms.where) if subject.comparison else None,
        "lines": [*(_difference(against, name) for name in main), *_ratio(against)],
        "bars": [
            _level(terms, name, each)
            for name in drawn
            if name
            for each in (subject.comparator, strategy)
        ],
        "levels": levels,
    }


def _level(terms: Terms, outcome: str, strategy: str) -> GlanceLine:
    line = _line(terms, outcome, terms.subject.told(outcome, strategy))
    return {**line, "strategy": terms.label.of("strategy", strategy)}


def _difference(against: Against, outcome: str) -> GlanceLine:
    line = _line(against.terms, outcome, against.difference(outcome))
    return {**line, "text": signed(line["value"] or 0, line["text"].replace("%", " points"))}


def _line(terms: Terms, outcome: str, value: float | None) -> GlanceLine:
    record, subject = terms.model.outcomes[outcome].record, terms.subject
    in_per_cent = is_share(record.unit) and not subject.is_total(outcome)
    return {
        "label": terms.label.of("outcome", outcome)
        if in_per_cent
        else outcome_heading(terms, outcome),
        "scope": terms.scope(totals=subject.is_total(outcome)) if record.additive else "",
        "strategy": None,
        "value": value and value * (100 if in_per_cent else 1),
        "text": "" if value is None else percent(value) if in_per_cent else short(value),
    }


def _ratio(against: Against) -> list[GlanceLine]:
    """What is saved for each unit given up is no price, and has no value to set beside one."""
    terms = against.terms
    if not terms.has_effect:
        return []
    price, verdict = against.icer, terms.choice.rows[against.strategy]["verdict"]
    text = entry("steps.verdicts").get(verdict, "") if price is None else short(price)
    if verdict == "less_for_less":
        price, text = None, say("steps.saved", amount=text)
    return [
        {"label": terms.ratio_unit, "scope": "", "strategy": None, "value": price, "text": text}
    ]
