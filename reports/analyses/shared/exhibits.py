"""The tables and charts that every result has, as all rest on a base case."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from core.model.model import Model
from reports.analyses.shared.diagrams import diagram
from reports.analyses.shared.model_charts import change_chart, outcome_chart
from reports.analyses.shared.planes import group_plane_chart, plane_chart
from reports.analyses.shared.rankings import groups_chart, ranking_chart
from reports.analyses.shared.tables import (
    groups_table,
    outcome_table,
    outcomes_table,
    strategies_table,
)
from reports.analyses.shared.telling import Exhibit
from reports.analyses.shared.terms import Terms
from reports.words.labels import words


def has_comparison(model: Model, options: Mapping[str, Any]) -> bool:
    return bool(model.comparisons)


def has_effect(model: Model, options: Mapping[str, Any]) -> bool:
    """In the job's comparison, or in any if a view may turn to it."""
    own = model.comparisons.get(options.get("comparison", ""))
    return any(each.record.effect for each in ([own] if own else model.comparisons.values()))


def has_groups(model: Model, options: Mapping[str, Any]) -> bool:
    return bool(model.comparisons and model.scenario.groups)


def _ranks_groups(terms: Terms) -> bool:
    return len(terms.model.dimensions["group"].summed) > 1 and terms.strategy is not None


def _has_prices(terms: Terms) -> bool:
    rows = (
        terms.subject.rows("comparisons", group, strategy=terms.strategy) for group in terms.groups
    )
    return (
        _ranks_groups(terms)
        and terms.has_effect
        and any(row["verdict"] == "more_for_more" for some in rows for row in some)
    )


STRATEGIES = Exhibit(
    "The strategies, in order of cost", table=strategies_table, applies=has_comparison
)
OUTCOMES = Exhibit("Outcomes side by side", table=outcomes_table)
PLANE = Exhibit(
    "Cost against effect",
    plane_chart,
    strategies_table,
    has_effect,
    lambda terms: terms.has_effect and terms.strategy is not None,
)
RANKING = Exhibit(
    "The groups, by cost per unit of health", ranking_chart, groups_table, has_groups, _has_prices
)
GROUPS = Exhibit("The groups side by side", groups_chart, groups_table, has_groups, _ranks_groups)
GROUP_PLANE = Exhibit(
    "The groups on one plane",
    group_plane_chart,
    applies=lambda model, options: has_groups(model, options) and has_effect(model, options),
    is_shown=lambda terms: _ranks_groups(terms) and terms.has_effect,
)
DIAGRAM = Exhibit("The model", diagram, applies=lambda model, _: model.cohort is not None)


def of_the_base_case(model: Model) -> dict[str, Exhibit]:
    """The one that says most comes first."""
    kept = [
        name
        for name in model.scenario.presentation.key_outcomes
        if name in model.outcomes and model.outcomes[name].by
    ]
    changes = {
        f"change-{name}": Exhibit(
            _label(model, name), partial(change_chart, name), partial(outcome_table, name)
        )
        for name in kept
    }
    groups = {
        "ranking": RANKING,
        "groups": replace(
            GROUPS, is_shown=lambda terms: _ranks_groups(terms) and not _has_prices(terms)
        ),
    }
    first = (
        {}
        if model.comparisons
        else {f"outcome-{name}": outcome_exhibit(model, name) for name in list(model.outcomes)[:1]}
    )
    return {
        **changes,
        **first,
        "plane": PLANE,
        "strategies": replace(STRATEGIES, is_shown=lambda terms: not PLANE.is_shown(terms)),
        **groups,
        "outcomes": OUTCOMES,
        "group_plane": GROUP_PLANE,
    }


def behind_the_answer(model: Model) -> dict[str, Exhibit]:
    """For an analysis with a question of its own: the base case's tables, with its charts on request."""
    unshown = {
        name: replace(each, is_shown=lambda _: False)
        for name, each in of_the_base_case(model).items()
    }
    return unshown | {"strategies": STRATEGIES, "outcomes": OUTCOMES}


def outcome_exhibit(model: Model, name: str) -> Exhibit:
    return Exhibit(_label(model, name), partial(outcome_chart, name), partial(outcome_table, name))


def _label(model: Model, outcome: str) -> str:
    return model.outcomes[outcome].record.label or words(outcome)
