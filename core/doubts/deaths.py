"""States of death, and what is earned in them for ever."""

import re
from collections.abc import Iterator

import numpy as np

from core.doubts.measuring import outcomes_behind
from core.doubts.probe import Probe
from core.doubts.wording import HARM, HEALTH, MONEY, plain_words, words_of
from core.dynamics.chain import Chain
from core.formulas.parameter_nodes import parameters_in
from core.model.model import Model
from core.problems import some_of

DEATH = re.compile(
    r"(?<!\bno )(?<!\bnot )\b(dead|deaths?|died|dies|deceased)\b(?! (aver|avoi|free))"
)
A_LOSS = re.compile(
    r"\b(lost|loss|losses|for?e?gone|productiv\w+|output|wages?|earnings|income|indirect|gdp|burden)\b"
)


def states_of_death(chain: Chain) -> list[str]:
    """Those that nobody leaves, and that are named or labelled as death."""
    return [
        name
        for name, state in chain.markov.states.items()
        if DEATH.search(plain_words(name, state.label))
        and chain.after(chain.states[name])[1] == {name}
    ]


def dead_earn_nothing(model: Model) -> Iterator[str]:
    """Years of life and output are rightly lost in every cycle, so only the audit asks of those."""
    if found := some_of(
        text for text, may_be_meant in earned_by_the_dead(model) if not may_be_meant
    ):
        once = (
            "in 'rewards_at_start' of the living states, times the risk of dying in the cycle"
            if model.cohort and model.cohort.chain.markov.movement == "share"
            else "in an event on the way there"
        )
        yield (
            f"The dead go on earning in every cycle ({found}). Earn it once, {once}. "
            "If it is meant, as with lost output, put 'lost' in the label of its parameter or outcome."
        )


def earned_by_the_dead(model: Model) -> Iterator[tuple[str, bool]]:
    """Each reward that feeds a comparison, and whether it may be meant: as a loss, or a mere count."""
    cohort = model.cohort
    if cohort is None or (cohort.horizon.cycles < 2 and not model.solver):
        return
    chain, probe = cohort.chain, Probe(model, cohort)
    records = [each.record for each in model.comparisons.values()]
    compared = [name for each in records for name in (each.cost, each.effect) if name]
    feeding = outcomes_behind(model, compared or model.outcomes)
    for state in states_of_death(chain):
        for place in (chain.states[state], *chain.after(chain.states[state])[0]):
            for outcome, parsed in (*place.rewards.items(), *place.rewards_at_start.items()):
                if outcome not in feeding:
                    continue
                # Read long after death, so that a cost paid once, on dying, is no finding.
                node = probe.node(parsed, chain.markov.states[state].max_state_time)
                if np.nan_to_num(probe.values(node)[-1]).any():
                    words = words_of(outcome, model.outcomes[outcome].record)
                    inputs = (words_of(each.name, each.record) for each in parameters_in([node]))
                    said = " ".join([words, plain_words(*parsed.uses), *inputs])
                    through = "" if place.name == state else f", through the event '{place.name}'"
                    is_a_loss = bool(HARM.search(words) or A_LOSS.search(said))
                    is_judged = compared or HEALTH.search(words) or MONEY.search(words)
                    yield f"'{outcome}' in '{state}'{through}", is_a_loss or not is_judged
