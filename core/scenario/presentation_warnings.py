"""Check that what a scenario's `presentation` names is there."""

from collections.abc import Iterable, Iterator, Mapping

from core.problems import Problem, pointer, unknown
from core.scenario.dimensions import Dimension
from core.scenario.schema import Scenario


def presentation_warnings(scenario: Scenario, dimensions: Mapping[str, Dimension]) -> Iterator[str]:
    """Only warnings, since a patch that removes a group or an outcome must not stop a model."""
    shown = scenario.presentation

    def missing(kind: str, names: Iterable[str], known: Iterable[str], *path: str) -> Iterator[str]:
        there = dict.fromkeys(known)
        for name in names:
            if name not in there:
                yield str(Problem(pointer("presentation", *path), unknown(kind, name, there)))

    for question, options in shown.choices.items():
        named = (name for option in options.values() for name in option.variants)
        yield from missing("variant", named, scenario.variants, "choices", question)
        named = (option.comparison for option in options.values() if option.comparison)
        yield from missing("comparison", named, scenario.comparisons, "choices", question)
    for title, section in shown.sections.items():
        yield from missing("parameter", section.parameters, scenario.parameters, "sections", title)
        yield from missing("dimension", section.only, dimensions, "sections", title)
    for title, tab in shown.tabs.items():
        yield from missing("outcome", tab.outcomes, scenario.outcomes, "tabs", title)
        yield from missing("parameter", tab.maps, scenario.parameters, "tabs", title)
        for name, panel in tab.panels.items():
            at, added = ("tabs", title, "panels", name), panel.patch.get("outcomes")
            outcomes = [*scenario.outcomes, *(added if isinstance(added, dict) else ())]
            yield from missing("outcome", [*panel.outcomes, *panel.costs], outcomes, *at)
            yield from missing("strategy", panel.strategies, scenario.strategies, *at)
            yield from missing("variant", panel.variants, scenario.variants, *at)
    yield from missing("outcome", filter(None, [shown.lead_with]), scenario.outcomes, "lead_with")
    yield from missing("group", filter(None, [shown.group]), scenario.groups, "group")
    yield from missing("dimension", shown.labels, dimensions, "labels")
    yield from missing("strategy", shown.baselines, scenario.strategies, "baselines")
    yield from missing("strategy", filter(None, [shown.strategy]), scenario.strategies, "strategy")
    yield from missing("outcome", shown.key_outcomes, scenario.outcomes, "key_outcomes")
