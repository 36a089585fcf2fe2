"""A model's inputs in sections, led by those that matter most."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Annotated

from typing_extensions import TypedDict

from core.analyses.shared.levers import cells_with_ends
from core.model.model import Model
from core.problems import AvertedError
from core.results import doc
from core.scenario.cells import Cell, Parameter
from core.scenario.units import SWITCHES, is_money, is_share
from reports.analyses.shared.terms import Terms
from reports.steps.draft import Draft
from reports.steps.grids import GridDimension, InputGrid, dimension_of, grid_of
from reports.steps.questions import tornado_of
from reports.subject import Subject
from reports.words.catalogue import say
from reports.words.labels import Labels, words

FEW_CELLS, MOST_KEY_INPUTS, MOST_KEY_CELLS, MOST_NUDGED = 8, 6, 6, 200
KINDS = ("by_group", "costs", "shares", "others")
NUDGE = 0.1
"""How far each input is moved to rank it, in a model that has no ranges."""


class SectionPart(TypedDict):
    """A parameter, or some of its rows."""

    name: Annotated[str, doc("The parameter's.")]
    only: Annotated[dict[str, list[str]], doc("Dimension to the elements to show.")]


class InputSections(TypedDict):
    """Every input of a model, before any of the request's `values`."""

    dimensions: Annotated[dict[str, GridDimension], doc("By name.")]
    inputs: Annotated[dict[str, InputGrid], doc("By name.")]
    titles: Annotated[list[str], doc("Of the sections, in order.")]
    sections: Annotated[dict[str, list[SectionPart]], doc("By title. Together they have it all.")]
    ranked: Annotated[bool, doc("Whether the first is of those that move the answer most.")]
    baselines: Annotated[list[str], doc("The strategies that were calibrated.")]


def sections_of(draft: Draft) -> InputSections:
    model = draft.unedited
    label, terms = Labels(model), Terms(draft.unrun(model))
    is_small = len(model.inputs.cells) <= FEW_CELLS and not model.scenario.presentation.sections
    key = [] if is_small else _key_inputs(terms)
    sections: dict[str, list[SectionPart]] = defaultdict(list)
    if key:
        sections[say("steps.key_inputs")] = key
    for title, part in _placed(terms):
        sections[say("steps.inputs") if is_small else title].append(part)
    return {
        "dimensions": {name: dimension_of(label, each) for name, each in model.dimensions.items()},
        "inputs": {name: grid_of(label, each) for name, each in model.inputs.parameters.items()},
        "titles": list(sections),
        "sections": sections,
        "ranked": bool(key),
        "baselines": model.scenario.presentation.baselines,
    }


def _placed(terms: Terms) -> Iterator[tuple[str, SectionPart]]:
    """In the scenario's own sections; and what those leave out, by its kind."""
    parameters, shown = terms.model.inputs.parameters, defaultdict(list)
    for title, section in terms.model.scenario.presentation.sections.items():
        for name in filter(parameters.__contains__, section.parameters):
            by = [each.name for each in parameters[name].grid.by]
            only = {
                dimension: names for dimension, names in section.only.items() if dimension in by
            }
            shown[name].append(only)
            yield title, {"name": name, "only": only}
    left_out = {name: _left_out(each, shown.get(name, ())) for name, each in parameters.items()}
    kinds = {name: _kind(terms.model, parameters[name]) for name in parameters}
    are_few = 2 * len(shown) > len(parameters)
    for name in sorted(parameters, key=lambda name: KINDS.index(kinds[name])):
        if (rest := left_out[name]) is not None:
            title = say(
                f"steps.{'others' if are_few else kinds[name]}", groups=words(terms.group_noun)
            )
            yield title, {"name": name, "only": rest}


def _kind(model: Model, parameter: Parameter) -> str:
    unit = parameter.record.unit
    if len(model.groups) > 1 and any(each.name == "group" for each in parameter.grid.by):
        return "by_group"
    if is_money(unit, model.scenario.currency) or (not unit and "cost" in parameter.name):
        return "costs"
    return "shares" if is_share(unit) else "others"


def _left_out(
    parameter: Parameter, shown: Sequence[dict[str, list[str]]]
) -> dict[str, list[str]] | None:
    """What no section shows of a parameter, or more. None if they show it all."""
    if {} in shown:
        return None
    for dimension in parameter.grid.by:
        if shown and all(only.keys() == {dimension.name} for only in shown):
            named = {name for only in shown for name in only[dimension.name]}
            rest = [name for name in dimension.names if name not in named]
            return {dimension.name: rest} if rest else None
    return {}


def _key_inputs(terms: Terms) -> list[SectionPart]:
    model, cells = terms.model, defaultdict(list)
    presentation = model.scenario.presentation
    stated = filter(None, map(model.inputs.cell_at, presentation.key_inputs))
    for cell in (*stated, *_by_swing(terms)):
        by = [each.name for each in model.inputs.parameters[cell.parameter].grid.by]
        if "strategy" in by or not _builds_a_future(terms):  # any other would move the baseline too
            cells[cell.parameter].append(cell)
    return [
        {"name": name, "only": _rows_of(terms, some[:MOST_KEY_CELLS])}
        for name, some in islice(cells.items(), MOST_KEY_INPUTS)
    ]


def _builds_a_future(terms: Terms) -> bool:
    return bool(terms.subject.chosen and terms.is_of_a_future)


def _rows_of(terms: Terms, cells: Sequence[Cell]) -> dict[str, list[str]]:
    """The rows that hold these cells; and of the groups, the one in view, or else all."""
    by, only = terms.model.inputs.parameters[cells[0].parameter].grid.by, {}
    rows = next((at for at, each in enumerate(by) if not each.built_in), None)
    if rows is not None and all(rows < len(cell.leaf.positions) for cell in cells):
        places = {at for cell in cells for at in cell.leaf.positions[rows]}
        only[by[rows].name] = [by[rows].names[at] for at in sorted(places)]
    if any(each.name == "group" and terms.subject.group in each.names for each in by):
        only["group"] = [terms.subject.group]
    return only


def _by_swing(terms: Terms) -> Iterator[Cell]:
    """As the tornado ranks them. None if that is more work than a preview may be."""
    model, options = terms.model, tornado_of(terms)
    if _builds_a_future(terms) and terms.has_effect:
        options["outcome"] = terms.comparison.record.effect  # a future is built for its effect
    with suppress(AvertedError):
        told = terms.subject.rerun(options, values=_nudges(model))
        for row in _bars(told):
            whole = model.inputs.parameters.get(row)
            yield from whole.cells[:1] if whole else filter(None, [model.inputs.cell_at(row)])


def _bars(told: Subject) -> list[str]:
    """A future that is still like its baseline has none, so it takes those of the others."""
    rows = [row for row in told.table("tornado") if row["swing"]]
    own = [row for row in rows if row["strategy"] == Terms(told).strategy]
    return list(dict.fromkeys(row["parameter"] for row in own or rows))


def _nudges(model: Model) -> dict[str, dict[str, float]]:
    """Ranges for the cells that have none, where too few inputs have one to fill the section."""
    ranged = set(cells_with_ends(model))
    if len({cell.parameter for cell in ranged}) >= MOST_KEY_INPUTS:
        return {}
    found = {}
    for parameter in model.inputs.parameters.values():
        for cell in parameter.cells:
            unit = parameter.unit_of(cell)
            is_free = cell not in ranged and cell not in model.horizon_cells
            if is_free and cell.value and unit not in SWITCHES:
                low, high = sorted(cell.value * (1 + side * NUDGE) for side in (-1, 1))
                found[cell.address] = {"low": low, "high": min(high, 1) if is_share(unit) else high}
    return dict(islice(found.items(), MOST_NUDGED))
