"""What a scenario's own tabs hold, and so every chart that a job has."""

from collections.abc import Mapping
from functools import partial
from itertools import islice
from typing import Any

from core.model.model import Model
from reports.analyses import exhibits_of
from reports.analyses.shared.exhibits import DIAGRAM, outcome_exhibit
from reports.analyses.shared.model_charts import map_chart
from reports.analyses.shared.telling import Exhibit
from reports.panels import panel_exhibit

MOST_PANELS = 12
"""In a tab. Each may run the model again."""


def exhibits_by_tab(model: Model) -> dict[str, dict[str, Exhibit]]:
    parameters, found = model.inputs.parameters, {}
    for title, tab in model.scenario.presentation.tabs.items():
        panels = islice(tab.panels.items(), MOST_PANELS)
        found[title] = {
            **{f"panel-{name}": panel_exhibit(each) for name, each in panels},
            **{
                f"outcome-{name}": outcome_exhibit(model, name)
                for name in tab.outcomes
                if name in model.outcomes
            },
            **{
                f"map-{name}": Exhibit(
                    parameters[name].record.label or name, partial(map_chart, name)
                )
                for name in tab.maps
                if name in parameters
            },
        }
    return found


def charts_of(model: Model, options: Mapping[str, Any]) -> dict[str, Exhibit]:
    """Every chart that a job has, whether or not its account shows it."""
    found = exhibits_of(model, options) | {"diagram": DIAGRAM}
    for exhibits in exhibits_by_tab(model).values():
        found |= exhibits
    return {
        name: each for name, each in found.items() if each.draw and each.applies(model, options)
    }
