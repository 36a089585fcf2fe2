"""The check that the probabilities of leaving a place are sound."""

from collections.abc import Mapping

import numpy as np

from core.arrays import Flags, Floats
from core.formulas.checks import SOUND, Check
from core.formulas.elementwise import TOLERANCE
from core.formulas.graph import Graph, Node, Operation
from core.problems import Problem, pointer


def check_branches(
    graph: Graph, branches: Mapping[str, Node], rest: str | None, counted: Node, at: str, name: str
) -> Check:
    """That the probabilities of leaving a place lie in 0..1 and sum to 1."""

    def describe(values: Mapping[str, float], place: str) -> Problem:
        given = {target: p for target, p in values.items() if target != rest}
        listed = ", ".join(f"'{target}' {p:.12g}" for target, p in given.items())
        for target, p in given.items():
            if not -TOLERANCE <= p <= 1 + TOLERANCE:
                found = f"The probability of going from {name} to '{target}' is {p:.12g} {place}."
                return Problem(at + pointer(target), f"{found} It must lie in 0 to 1{_mend(p, at)}")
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


def _mend(p: float, at: str) -> str:
    if p < 0:
        return ". If it is the gap between two risks or curves that cross, write max(0, ...) around it."
    if at == "/markov/start":
        return ": give shares here, and the number of people in 'population'."
    return ": write 12% as 0.12, and convert a rate with rate_to_prob."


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
