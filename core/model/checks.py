"""What must hold when a model runs. Each check is a node of the graph that flags where it fails."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from core.arrays import Flags, Floats
from core.formulas.elementwise import TOLERANCE
from core.formulas.graph import Graph, Node, Operation
from core.problems import Problem, pointer

SOUND: Flags = np.zeros((1, 1, 1), dtype=bool)
"""What a check gives, without a flag for each number, when a quick look finds nothing wrong."""

Describe = Callable[[Mapping[str, float], str], Problem]


@dataclass(frozen=True)
class Check:
    faults: Node
    subjects: Mapping[str, Node]
    name: str
    """What a message calls the subjects, where one of them is undefined."""
    describe: Describe | None = None
    """Given the subjects' values and the place, says what else is wrong."""
    in_cohort: bool = False
    closes: bool = False
    """Whether it also holds when the last cycle has ended."""


def check_defined(
    graph: Graph,
    value: Node,
    name: str,
    counted: Node | None = None,
    *,
    closes: bool = False,
) -> Check:
    """`counted` is 1 at the cycles and tunnel steps of a cohort at which the value matters."""
    faults = graph.each(Operation("undefined", _undefined), counted or graph.number(1), value)
    return Check(faults, {"": value}, name, in_cohort=counted is not None, closes=closes)


def check_that(graph: Graph, holds: Node, value: Node, name: str, describe: Describe) -> Check:
    """That `holds` is 1, where `value` is what a message should show."""
    return Check(graph.each(Operation("fails", _fails), holds), {"": value}, name, describe)


def check_branches(
    graph: Graph, branches: Mapping[str, Node], rest: str | None, counted: Node, at: str, name: str
) -> Check:
    """That the probabilities of leaving a place lie in 0..1 and sum to 1."""

    def describe(values: Mapping[str, float], place: str) -> Problem:
        given = {target: p for target, p in values.items() if target != rest}
        listed = ", ".join(f"'{target}' {p:.12g}" for target, p in given.items())
        for target, p in given.items():
            if not -TOLERANCE <= p <= 1 + TOLERANCE:
                return Problem(
                    at + pointer(target),
                    f"The probability of going from {name} to '{target}' is {p:.12g} {place}. It "
                    "must lie in 0 to 1: if it is a rate, convert it with rate_to_prob.",
                )
        mend = (
            "Write one as 'rest'"
            if rest is None
            else f"That leaves {values[rest]:.12g} for '{rest}'"
        )
        return Problem(
            at,
            f"The probabilities of leaving {name} sum to {sum(given.values()):.12g} {place} "
            f"({listed}), but must sum to 1. {mend}; competing risks can be taken in turn, through "
            "events.",
        )

    operation = (
        Operation("negative", _negative) if rest is not None else Operation("unsummed", _unsummed)
    )
    faults = graph.each(operation, counted, *branches.values())
    return Check(faults, branches, f"the probabilities of leaving {name}", describe, in_cohort=True)


def _undefined(counted: Floats, value: Floats) -> Flags:
    return np.isnan(value) & (counted != 0) if np.isnan(value.min()) else SOUND


def _fails(holds: Floats) -> Flags:
    return SOUND if holds.min() == 1 else np.not_equal(holds, 1)


def _negative(counted: Floats, *branches: Floats) -> Flags:
    """Of probabilities that sum to 1, none is above 1 unless another is below 0."""
    faults = SOUND
    for p in branches:
        if not np.minimum.reduce(p, axis=None) >= -TOLERANCE:
            faults = faults | (~(p >= -TOLERANCE) & (counted != 0))
    return faults


def _unsummed(counted: Floats, *branches: Floats) -> Flags:
    faults = _negative(counted, *branches)
    error = np.abs(sum(branches[1:], branches[0] - 1))
    return faults if error.max() <= TOLERANCE else faults | (~(error <= TOLERANCE) & (counted != 0))
