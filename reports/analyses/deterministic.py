"""Is it worth it? The best of all the strategies in the base case; or, if asked, what changes."""

from dataclasses import replace

from core.doubts.deaths import states_of_death
from core.evaluation.populations import counts_heads
from core.model.model import Model
from reports.analyses.shared import changed_outcomes
from reports.analyses.shared.against import with_pronouns
from reports.analyses.shared.best import base_case_figures, base_case_sentences, claims
from reports.analyses.shared.exhibits import of_the_base_case
from reports.analyses.shared.telling import Exhibit, Finding, Telling
from reports.analyses.shared.terms import Terms
from reports.analyses.shared.traces import (
    epidemic_chart,
    spreading_state,
    survival_chart,
    survival_differs,
    trace_chart,
)

OF_THE_CHOICE = ("plane", "strategies", "ranking", "group_plane")


def finding(terms: Terms) -> Finding:
    if terms.subject.is_about_outcomes:
        return replace(changed_outcomes.finding(terms), decision=claims(terms.choice))
    sentences = with_pronouns(base_case_sentences(terms), terms.name(terms.strategy))
    return Finding(sentences, base_case_figures(terms), claims(terms.choice))


def exhibits(model: Model) -> dict[str, Exhibit]:
    found = {"changes": changed_outcomes.CHANGES, **of_the_base_case(model)}
    for name in OF_THE_CHOICE:
        found[name] = found[name].unless(lambda terms: terms.subject.is_about_outcomes)
    found["outcomes"] = found["outcomes"].unless(changed_outcomes.is_charted)
    if model.cohort:
        has_cycles = model.cohort.horizon.cycles > 0
        if model.cohort.reading.reads_people:
            found["epidemic"] = Exhibit(
                "Those who affect others, over time",
                epidemic_chart,
                is_shown=lambda terms: bool(spreading_state(terms)),
            )
        is_a_cohort = not (model.cohort.chain.inflow.branches or counts_heads(model))
        if has_cycles and is_a_cohort and states_of_death(model.cohort.chain):
            found["survival"] = Exhibit(
                "Survival under each strategy", survival_chart, is_shown=survival_differs
            )
        found["trace"] = Exhibit("The cohort over time", trace_chart, is_shown=lambda _: has_cycles)
    return found


TELLING = Telling(finding=finding, exhibits=exhibits)
