"""The questions that a model can answer, each with the job that answers it."""

from collections.abc import Iterator
from typing import Annotated, Any, NotRequired

from typing_extensions import TypedDict

from core.analyses import ANALYSES
from core.analyses.budget import MOST_YEARS
from core.analyses.shared.levers import cells_with_ends, lever_names
from core.evaluation.populations import is_one_population
from core.results import doc
from core.runs import can_run
from reports.analyses.shared.against import key_outcomes
from reports.analyses.shared.terms import Terms
from reports.words.catalogue import say

ABOUT = {"outcomes": "outcomes", "psa": "uncertainty"}
DRAWS = (10_000, 2_000, 500)
"""A question takes the most that the limits allow."""
MOST_TO_LEARN_FINELY = 30
"""Each input is a regression, so a model with more starts from fewer draws."""


class Setting(TypedDict):
    """An option that a question lets its asker set."""

    option: Annotated[str, doc("Its name among the analysis's options.")]
    label: Annotated[str, doc("Its name for people.")]
    needed: Annotated[bool, doc("Whether there is no answer without it.")]
    hint: NotRequired[Annotated[str, doc("What it means.")]]
    unit: NotRequired[
        Annotated[str, doc("Of a number. `%` is of a share, which is sent as 0 to 1.")]
    ]
    whole_up_to: NotRequired[Annotated[int, doc("The most, if it is a whole number from 1 up.")]]
    usual: NotRequired[Annotated[float | str, doc("What it is unless it is set.")]]
    answers: NotRequired[Annotated[dict[str, str], doc("Value to label, if it is no number.")]]


class Question(TypedDict):
    """A question that can be asked of a model."""

    id: Annotated[str, doc("The analysis's type, or `outcomes`.")]
    title: Annotated[str, doc("As it is asked.")]
    analysis: Annotated[dict[str, Any], doc("The options of the job that answers it.")]
    about: Annotated[str | None, doc("For that job's `view`.")]
    settings: Annotated[list[Setting], doc("Further options, of which some may be needed.")]
    for_all_groups: Annotated[bool, doc("Whether its answer is the same whichever is chosen.")]


def questions_of(terms: Terms) -> list[Question]:
    """In the order in which a decision is made. One that cannot apply is left out."""
    leads_with_an_outcome = terms.model.scenario.presentation.lead_with
    about = ABOUT | ({"deterministic": "choice"} if leads_with_an_outcome else {})
    return [
        {
            "id": name,
            "title": say(f"{name}.question"),
            "analysis": analysis,
            "about": about.get(name),
            "settings": settings,
            "for_all_groups": name in ("scale_up", "equity"),
        }
        for name, analysis, settings in _candidates(terms)
        if can_run(
            terms.model, analysis | {each["option"]: 1 for each in settings if each["needed"]}
        )
    ]


def analyses_of(terms: Terms) -> list[str]:
    """Every analysis that some options would let this model run."""
    model, group_count = terms.model, len(terms.model.dimensions["group"].summed)
    has_groups = bool(model.scenario.groups) and terms.has_effect
    applies = {
        "psa": model.inputs.uncertain,
        "one_way": cells_with_ends(model),
        "two_way": model.comparisons and len(model.inputs.cells) > 1,
        "threshold": model.comparisons and model.inputs.cells,
        "variants": model.scenario.variants,
        "evppi": model.inputs.uncertain and model.comparisons,
        "evsi": model.inputs.uncertain
        and any(each.threshold is not None for each in model.comparisons.values()),
        "calibration": model.inputs.cells,
        "equity": has_groups and group_count > 1,
        "scale_up": has_groups,
        "budget": model.comparisons,
        "league": has_groups
        and any(each.threshold is not None for each in model.comparisons.values()),
    }
    return [name for name in ANALYSES if applies.get(name, True)]


def _candidates(terms: Terms) -> Iterator[tuple[str, dict[str, Any], list[Setting]]]:
    model, comparison = terms.model, terms.subject.comparison
    is_a_choice = comparison is not None and len(model.strategies) > 1
    compared = {"comparison": comparison.name} if comparison else {}
    decided = compared | {"group": terms.subject.group}
    if is_a_choice:
        yield "deterministic", {"type": "deterministic"}, []
    yield "outcomes", {"type": "deterministic"}, []
    if is_a_choice and len(model.dimensions["group"].summed) > 1:
        plan = {"type": "scale_up", **compared}
        yield "scale_up", plan, list(_plan_settings(terms, plan))
        yield "equity", {"type": "equity", **compared}, []
    if comparison:
        yield "budget", {"type": "budget", **compared}, list(_budget_settings(terms))
    if model.inputs.uncertain:
        yield "psa", _with_draws(terms, {"type": "psa"}, DRAWS), []
    if cells_with_ends(model):
        yield "one_way", tornado_of(terms), []
    # It would value the choice among all the strategies, and a period that is past is no choice.
    if is_a_choice and model.inputs.uncertain and not terms.past:
        is_long = len(lever_names(model, model.inputs.uncertain)) > MOST_TO_LEARN_FINELY
        yield "evppi", _with_draws(terms, {"type": "evppi", **decided}, DRAWS[is_long:]), []
        if "evsi" in model.scenario.analyses:
            yield "evsi", _with_draws(terms, {"type": "evsi", **decided}, DRAWS), []


def tornado_of(terms: Terms) -> dict[str, Any]:
    """Of the decision; or of an outcome, where no cost is set against an effect."""
    model, comparison = terms.model, terms.subject.comparison
    options = {"type": "one_way", "group": terms.subject.group}
    if comparison is None:
        plain = (name for name in key_outcomes(terms) if not model.outcomes[name].by)
        return options | {"outcome": next(plain, None)}
    options["comparison"] = comparison.name
    if len(model.strategies) > 1 and terms.has_effect:
        return options
    return options | {"outcome": comparison.record.cost}


def _with_draws(terms: Terms, options: dict[str, Any], counts: tuple[int, ...]) -> dict[str, Any]:
    if "iterations" in terms.model.scenario.analyses.get(options["type"], {}):
        return options
    tries = [options | {"iterations": count} for count in counts]
    return next((each for each in tries if can_run(terms.model, each)), options)


def _plan_settings(terms: Terms, plan: dict[str, Any]) -> Iterator[Setting]:
    own = terms.model.scenario.analyses.get("scale_up", {})
    budget: Setting = {
        "option": "budget",
        "label": say("steps.budget"),
        "needed": "budget" not in own,
        "unit": terms.money.unit,
        "hint": say(
            "steps.budget_hint", comparator=terms.comparator, scope=terms.scope(totals=True)
        ),
    }
    yield {**budget, "usual": own["budget"]} if "budget" in own else budget
    if can_run(terms.model, plan | {"budget": 1, "objective": "equity"}):
        yield {
            "option": "objective",
            "label": say("steps.aim"),
            "needed": False,
            "usual": own.get("objective", "health"),
            "answers": {name: say(f"steps.{name}") for name in ("health", "equity")},
        }


def _budget_settings(terms: Terms) -> Iterator[Setting]:
    own = terms.model.scenario.analyses.get("budget", {})
    is_whole = is_one_population(terms.model)
    if terms.model.scenario.population == 1 and "entrants" not in own and not is_whole:
        yield {
            "option": "entrants",
            "label": say("steps.entrants"),
            "needed": True,
            "unit": "",
            "hint": say("steps.entrants_hint"),
        }
    if any(isinstance(each, list | dict) for each in own.values()):
        return  # it has a figure for each of its years
    years: Setting = {"option": "years", "label": say("steps.years"), "needed": False, "unit": ""}
    yield {**years, "usual": own.get("years", 5), "whole_up_to": MOST_YEARS}
    if terms.horizon and not is_whole:
        yield {
            "option": "entering",
            "label": say("steps.entering"),
            "needed": False,
            "usual": own.get("entering", "each_year"),
            "answers": {name: say(f"steps.{name}") for name in ("each_year", "once")},
        }
    if not is_whole:
        uptake: Setting = {
            "option": "uptake",
            "label": say("steps.uptake"),
            "needed": False,
            "unit": "%",
        }
        yield {**uptake, "usual": own.get("uptake", 1)}
