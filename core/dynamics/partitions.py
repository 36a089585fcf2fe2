"""Partitioned survival: curves give the share in each state at each time, and nobody is followed."""

from collections.abc import Mapping

from core.dynamics.carries import Loop
from core.dynamics.chain import Chain
from core.dynamics.motion import Motion, at_the_end, in_a_cycle
from core.dynamics.probabilities import faults_in, mix_of, with_the_rest
from core.formulas import algebra
from core.formulas.checks import Check
from core.formulas.elementwise import TOLERANCE
from core.formulas.graph import Node
from core.formulas.scope import Scope
from core.problems import Problem, pointer

SHARES = "the shares in the states"


def by_curves(chain: Chain, scope: Scope, loop: Loop) -> Motion:
    graph, mix = scope.graph, mix_of(chain, scope, loop)

    def people_in(moment: Scope) -> dict[str, Node]:
        shares = with_the_rest(chain.start, moment, SHARES)
        return {name: algebra.multiply(graph, mix, shares[name]) for name in chain.states}

    loop.checks.append(_check_shares(chain, scope))
    following = scope.given(scope.clock_at(algebra.call(graph, "+", loop.cycle, 1)))
    last = scope.given(scope.clock_at(graph.number(loop.horizon.cycles)))
    now, then, left = map(people_in, (scope, following, last))
    visits = []
    for name, state in chain.states.items():
        visits += [
            *in_a_cycle(state, now[name], then[name], scope),
            at_the_end(state, left[name], last),
        ]
    return Motion(people=now, everyone=graph.number(1), visits=visits)


def _check_shares(chain: Chain, scope: Scope) -> Check:
    rest, shares = chain.start.rest, with_the_rest(chain.start, scope, SHARES)

    def describe(values: Mapping[str, float], place: str) -> Problem:
        given = {name: share for name, share in values.items() if name != rest}
        listed = ", ".join(f"'{name}' {share:.6g}" for name, share in given.items())
        crossing = "the curves cross: keep one below the other, as in min(pfs, os)"
        for name, share in given.items():
            if not -TOLERANCE <= share <= 1 + TOLERANCE:
                mend = f". If it is a gap, {crossing}." if share < 0 else ": write 80% as 0.8."
                detail = (
                    f"The share in '{name}' is {share:.6g} {place}. It must lie in 0 to 1{mend}"
                )
                return Problem(pointer("markov", "states", name, "share"), detail)
        if rest is None:
            return Problem(
                "/markov/states",
                f"The shares sum to {sum(given.values()):.12g} {place} ({listed}), but must sum to 1. "
                "Write one as 'rest'.",
            )
        mend = (
            "A survival curve is the share who are alive, so the dead are 1 less it"
            if values[rest] < -1 + TOLERANCE
            else f"So {crossing}"
        )
        return Problem(
            pointer("markov", "states", rest, "share"),
            f"The shares leave {values[rest]:.6g} for '{rest}' {place} ({listed}). {mend}.",
        )

    faults = faults_in(scope.graph, chain.start, shares, scope.graph.number(1))
    return Check(faults, shares, SHARES, describe, in_cohort=True, closes=True)
