"""Every chart, defined once. The page, the files and the PDF all draw these."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from core.analyses import ANALYSES
from core.model.model import Model
from reports.decision_charts import (
    budget_chart,
    ceac_chart,
    curve_chart,
    equity_plane_chart,
    expansion_chart,
    grid_chart,
    groups_chart,
    information_chart,
    plane_chart,
    tornado_chart,
    welfare_chart,
)
from reports.diagram import diagram
from reports.marks import Spec
from reports.model_charts import map_chart, outcome_chart, trace_chart
from reports.subject import Subject


@dataclass(frozen=True)
class Chart:
    title: str
    table: str
    """The result's table that holds its figures."""
    draw: Callable[[Subject], Spec]


OF_TABLES: dict[str, tuple[str, Callable[[Subject], Spec]]] = {
    "tornado": ("What moves the answer most", tornado_chart),
    "curve": ("The answer along each input", curve_chart),
    "grid": ("The best strategy at each pair of values", grid_chart),
    "evppi": ("What it would be worth to know each input", partial(information_chart, "evppi")),
    "equity_plane": ("Health against equity", equity_plane_chart),
    "welfare": ("The choice as concern for equity grows", welfare_chart),
    "expansion": ("What each budget can buy", expansion_chart),
    "budget": ("Budget impact by year", budget_chart),
    "ceac": ("How sure the choice is", ceac_chart),
    "evpi": ("What it would be worth to be certain", partial(information_chart, "evpi")),
    "trace": ("The cohort over time", trace_chart),
}


def charts_of(model: Model, analysis: Mapping[str, Any]) -> dict[str, Chart]:
    """By name, those of its own analysis first."""
    tables = ANALYSES[analysis["type"]].tables
    comparison = model.comparisons.get(analysis.get("comparison", "")) or next(
        iter(model.comparisons.values()), None
    )
    has_effect = comparison and comparison.record.effect
    applies = {"trace": model.cohort, "tornado": True, "curve": analysis.get("steps")}
    applies |= dict.fromkeys(("ceac", "evpi", "evppi"), has_effect)  # these run along the threshold
    found = {
        name: Chart(title, name, draw)
        for name, (title, draw) in OF_TABLES.items()
        if name in tables and applies.get(name, model.comparisons)
    }
    if has_effect:
        found["plane"] = Chart("Cost against effect", "comparisons", plane_chart)
    if model.comparisons and model.scenario.groups:
        found["groups"] = Chart("The groups side by side", "comparisons", groups_chart)
    if model.cohort:
        found["diagram"] = Chart("The model", "", diagram)
    for tab in model.scenario.presentation.tabs.values():
        found |= {
            f"outcome-{name}": Chart("", "", partial(outcome_chart, name))
            for name in tab.outcomes
            if name in model.outcomes
        }
        found |= {
            f"map-{name}": Chart("", "", partial(map_chart, name))
            for name in tab.maps
            if name in model.inputs.parameters
        }
    return found
