"""Slips in models whose people affect each other, or move in continuous time."""

from collections.abc import Iterator

import numpy as np

from core.doubts.measuring import is_small
from core.doubts.terms import multiplies_by
from core.evaluation.outcomes import OutcomeEvaluator
from core.evaluation.pace import people_at_the_start
from core.evaluation.program import computed
from core.evaluation.switches import JUMPS, at_times
from core.formulas.graph import Node, in_order, resting_on
from core.model.model import CompiledCohort, Model
from core.problems import listing, some_of


def people_mix(model: Model) -> Iterator[str]:
    cohort = model.cohort
    if cohort is None or not cohort.reading.reads_people:
        return
    if found := some_of(_sums_with_no_rename(model, cohort)):
        yield (
            f"A sum over contacts reads only each element's own people ({found}), so the elements do not "
            "infect each other. Put people.X on the summed dimension, as in rename(people.I / size, age, other)."
        )
    if model.solver is None:
        return
    if found := some_of(
        parsed.origin.name
        for name, state in cohort.chain.states.items()
        for parsed in state.branches.values()
        if multiplies_by(parsed, "people", name)
    ):
        yield (
            f"A rate is multiplied by the people in its own state ({found}). Rates are per person, so "
            "those people are counted twice. Leave that factor out."
        )
    if names := listing(_read_but_empty(model, cohort)):
        yield f"Nobody is ever in {names}, so nothing spreads from there. Put the first cases in 'start'."


def newcomers_have_an_age(model: Model) -> Iterator[str]:
    cohort = model.cohort
    if cohort is None or (ageing := cohort.chain.markov.ageing) is None:
        return
    if found := some_of(
        parsed.origin.name
        for parsed in cohort.chain.inflow.branches.values()
        if not parsed.is_zero and not cohort.reading.nodes[parsed.origin.pointer].has(ageing.along)
    ):
        along = model.dimensions[ageing.along]
        yield (
            f"Each of the {len(along)} elements of '{along.name}' gets the whole inflow ({found}). For births, "
            f"multiply it by a test of the first, {along.name}.'{along.names[0]}'."
        )


def instants_are_not_tested(model: Model) -> Iterator[str]:
    if model.cohort is None or model.solver is None:
        return
    flowing = {model.scope.node("time").key}
    nodes = in_order(
        model.cohort.reading.nodes[parsed.origin.pointer]
        for place in (*model.cohort.chain.states.values(), model.cohort.chain.inflow)
        for parsed in (*place.branches.values(), *place.rewards.values())
    )
    for node in nodes:
        is_stepped = node.operation.name in JUMPS and node.operation.name != "mod"
        if not is_stepped and any(each.key in flowing for each in node.arguments):
            flowing.add(node.key)
    guards = {
        each.arguments[0].key
        for each in nodes
        if each.operation.name == "if" and each.arguments[2].key in flowing
    }
    tests = flowing - guards  # a guard, as in if(time == 0, 0, 1 / time), is sound
    if found := some_of(
        each.origin.name for each in nodes if each.operation.name == "==" and each.key in tests
    ):
        yield (
            f"'time' is tested with == ({found}), but an instant has no length, so it counts for nothing. Test a "
            "span, as in time < 1; or for a cost at the outset, lead 'start' through an event."
        )


def _sums_with_no_rename(model: Model, cohort: CompiledCohort) -> Iterator[str]:
    formulas = cohort.reading.nodes.values()
    people = [each for each in model.scope.people.values() if each]
    peopled, own = resting_on(people, formulas), people[0].dimensions
    for node in in_order(formulas):
        along = node.operation.along
        if node.operation.name != "sum" or node.key not in peopled or along is None or along in own:
            continue
        is_a_twin = any(set(each.names) == set(along.names) for each in own)
        if is_a_twin and not any(
            each.operation.name in ("rename", "sum") and each.key in peopled
            for each in in_order(node.arguments)
        ):
            yield node.origin.name


def _read_but_empty(model: Model, cohort: CompiledCohort) -> Iterator[str]:
    """Only a rate that reads people and starts at 0 is worth a run."""
    rates = [
        cohort.reading.nodes[parsed.origin.pointer]
        for state in cohort.chain.states.values()
        for parsed in state.branches.values()
    ]
    people = {name: each for name, each in model.scope.people.items() if each}
    peopled, start = resting_on(people.values(), rates), people_at_the_start(model)
    idle: list[Node] = [
        each
        for each in rates
        if each.key in peopled and is_small(each, cohort)
        if not computed([each], start | at_times(model, np.zeros((1, 1, 1, 1))))[0].any()
    ]
    read = {each.key for each in in_order(idle)}
    suspects = [
        name for name, each in people.items() if each.key in read and not start[each.key].any()
    ]
    if not suspects:
        return
    _, traces = OutcomeEvaluator(
        model, recorded=[cohort.membership[name] for name in suspects]
    ).base_case()
    yield from (name for name, trace in zip(suspects, traces, strict=True) if not trace.any())
