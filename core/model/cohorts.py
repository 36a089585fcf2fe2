"""Build a `markov` block of any kind: how its people move, and what they earn."""

from collections.abc import Iterator

from core.dynamics.carries import Loop
from core.dynamics.chain import Chain
from core.dynamics.cohort import by_chances
from core.dynamics.continuous import by_rates
from core.dynamics.history import History
from core.dynamics.horizon import Horizon
from core.dynamics.integrals import Integrals
from core.dynamics.partitions import by_curves
from core.dynamics.rewards import Earning, Ledger
from core.dynamics.stand_ins import first_reading
from core.formulas import algebra
from core.formulas.checks import Check
from core.formulas.graph import size_of
from core.formulas.scope import Scope
from core.model.model import CompiledCohort
from core.problems import Problem, pointer
from core.scenario.markov import Correction
from core.scenario.schema import Scenario


def build_cohort(
    scenario: Scenario, chain: Chain, scope: Scope, horizon: Horizon | None, checks: list[Check]
) -> CompiledCohort | None:
    """None if the scenario has any problem. Its checks are added to `checks`."""
    markov, reading = chain.markov, first_reading(chain, scope)
    corrections = {
        name: each.correction or markov.correction
        for name, each in scenario.outcomes.items()
        if each.formula is None
    }
    if horizon:
        scope.report.add(_too_few_cycles(scenario, chain, horizon))
    if horizon is None or scope.report.problems:
        return None
    history = History(chain, horizon.cycles, reading.pasts)
    scope.report.add(_too_much_history(chain, scope, history))
    if scope.report.problems:
        return None
    loop = Loop(scope.graph, horizon, checks=checks, counters=markov.counters)
    if markov.movement == "share":
        motion = by_curves(chain, scope, loop)
    elif markov.movement == "rates":
        motion = by_rates(chain, scope, loop, history)
    else:
        motion = by_chances(chain, scope, loop, history, reads_people=reading.reads_people)
    rates = {name: reading.nodes[each.origin.pointer] for name, each in chain.discounts.items()}

    def earnings(outcome: str, correction: Correction) -> list[Earning]:
        visits = [each for each in motion.visits if outcome in each.rewards]
        if motion.solver:
            return Integrals(motion.solver, scope, chain.discounts).earnings(visits, outcome)
        return Ledger(markov, loop, rates).earnings(visits, outcome, correction)

    return CompiledCohort(
        chain=chain,
        horizon=horizon,
        carries=loop.carries,
        motion=motion,
        reading=reading,
        membership={
            name: algebra.summed(scope.graph, each) for name, each in motion.people.items()
        },
        earnings=[each for pair in corrections.items() for each in earnings(*pair)],
        discount_rates=rates,
    )


def _too_few_cycles(scenario: Scenario, chain: Chain, horizon: Horizon) -> Iterator[Problem]:
    markov = chain.markov
    if horizon.cycles == 0 and markov.movement != "next":
        yield Problem(
            "/markov/cycles",
            f"A model with '{markov.movement}' needs time to pass. Give it one cycle or more.",
        )
    own = {
        pointer("outcomes", name): each.correction
        for name, each in scenario.outcomes.items()
        if each.formula is None
    }
    for at, correction in {"/markov": markov.correction, **own}.items():
        if correction == "simpson" and horizon.cycles == 1:
            yield Problem(
                f"{at}/correction",
                "The correction 'simpson' needs two cycles or more. Use 'half_cycle'.",
            )


def _too_much_history(chain: Chain, scope: Scope, history: History) -> Iterator[Problem]:
    markov, axes = (
        chain.markov,
        (*chain.by, scope.dimensions["strategy"], scope.dimensions["group"]),
    )
    if (
        section := "clocks"
        if markov.clocks
        else "counters"
        if markov.counters
        else markov.by and "by"
    ):
        size = sum(size_of((*axes, *history.held_in(name).dimensions)) for name in chain.states)
        mend = "Clocks, counters and 'by' multiply each other: lower a 'max', or use fewer."
        yield from scope.graph.limits.judge(
            "max_numbers", size, "kinds of people", f"/markov/{section}", mend
        )
