"""What must hold of rates, and of the solver's steps."""

from collections.abc import Mapping

import numpy as np

from core.arrays import Flags, Floats
from core.formulas import algebra
from core.formulas.checks import SOUND, Check
from core.formulas.elementwise import TOLERANCE
from core.formulas.graph import Graph, Node, Operation, Origin
from core.problems import Problem, pointer

MOST_EXITS_IN_A_STEP = 2
"""Rate x step. The method is stable up to 2.78."""
MOST_OVERSHOOT = 1e-6
TOO_FAST = (
    "A rate is per person: divide people.I by the size of the population, and leave out the state's own people. "
    "If it is meant, raise 'steps', or pass people through so brief a stay as an event. If a number of "
    "people is divided by a state that runs empty, cap the rate, as in doses / max(people.S, doses / 12)."
)


def check_not_negative(graph: Graph, value: Node, origin: Origin) -> Check:
    def describe(values: Mapping[str, float], place: str) -> Problem:
        name = origin.name[0].upper() + origin.name[1:]
        return Problem(
            origin.pointer,
            f"{name} is {values['']:.6g} {place}. It cannot be below 0: a flow the other way needs "
            "a rate of its own, and a gap that can close needs max(0, ...).",
        )

    faults = graph.each(BELOW, value, graph.number(-TOLERANCE))
    return Check(faults, {"": value}, origin.name, describe, in_cohort=True)


def check_not_too_fast(graph: Graph, exits: Mapping[Origin, Node], step: Node) -> Check:
    """`exits` are all the rates out of one state."""
    origins = {each.pointer: each for each in exits}

    def describe(values: Mapping[str, float], place: str) -> Problem:
        fastest = origins[max(origins, key=values.__getitem__)]
        return Problem(
            fastest.pointer,
            f"The model is too stiff to solve: {fastest.name} is {values[fastest.pointer]:.3g} a year {place}, "
            f"which is too fast for steps of {values['']:.3g} years. {TOO_FAST}",
        )

    fastest_allowed = algebra.call(graph, "/", MOST_EXITS_IN_A_STEP, step)
    faults = graph.each(BELOW, fastest_allowed, algebra.add(graph, exits.values()))
    subjects = {"": step} | {origin.pointer: rate for origin, rate in exits.items()}
    return Check(faults, subjects, "the rates", describe, in_cohort=True, is_of_the_solver=True)


def check_not_overshot(graph: Graph, people: Mapping[str, Node], everyone: Node) -> Check:
    """No true solution is below 0, so one that is has become unstable."""

    def describe(values: Mapping[str, float], place: str) -> Problem:
        state = min(values, key=values.__getitem__)
        return Problem(
            pointer("markov", "states", state, "rates"),
            f"The solution is unstable: the step {place} leaves {values[state]:.3g} people in '{state}'. "
            f"Its rates change too fast for the step. {TOO_FAST}",
        )

    least = algebra.call(graph, "*", everyone, -MOST_OVERSHOOT)
    faults = graph.each(BELOW, algebra.call(graph, "min", *people.values()), least)
    return Check(faults, people, "the solution", describe, in_cohort=True, is_of_the_solver=True)


def _below(value: Floats, least: Floats) -> Flags:
    """Or undefined."""
    return SOUND if value.min() >= least.max() else np.logical_not(value >= least)


BELOW = Operation("below", _below)
