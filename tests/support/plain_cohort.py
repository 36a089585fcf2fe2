"""A cohort done the slow, plain way, to check the engine against. It follows one (state, time in
state) at a time, and reads formulas that are also Python."""

from collections import Counter
from math import sqrt


def weights(correction, cycles):
    if correction == "simpson":
        by_hand = {
            2: [8, 32, 8],
            3: [9, 27, 27, 9],
            4: [8, 32, 16, 32, 8],
            5: [8, 32, 17, 27, 27, 9],
        }
        return [each / 24 for each in by_hand[cycles]]
    ends = {"half_cycle": (0.5, 0.5), "start": (1, 0), "end": (0, 1), "life_table": (1, 0)}[
        correction
    ]
    return [ends[0], *[1] * (cycles - 1), ends[1]]


def total(markov, discount, **names):
    """Of the reward `x`."""

    def value(formula, cycle, state_time):
        return eval(str(formula), {"cycle": cycle, "state_time": state_time, **names})

    def move(branches, people, origin, cycle, clock, into):
        given = {to: value(p, cycle, clock) for to, p in branches.items() if p != "rest"}
        earned = 0
        for target in branches:
            share = people * given.get(target, 1 - sum(given.values()))
            if event := markov["events"].get(target):
                earned += share * value(event["rewards"]["x"], cycle, clock)
                earned += move(event["next"], share, origin, cycle, clock, into)
            else:
                stop = markov["states"][target].get("max_state_time", 10**6)
                into[target, min(clock + 1, stop) if target == origin else 0] += share
        return earned

    cycles, trace, factors = markov["cycles"], [Counter()], [1]
    earned = move(markov["start"], 1, None, 0, 0, trace[0])
    for cycle in range(cycles):
        trace.append(Counter())
        now, then = (
            factors[-1],
            factors[-1] / (1 + value(discount, cycle, None)) ** markov["cycle_years"],
        )
        factors.append(then)
        factor = {"start": now, "middle": sqrt(now * then), "end": then}[markov["event_timing"]]
        for (state, clock), people in trace[cycle].items():
            earned += factor * move(
                markov["states"][state]["next"], people, state, cycle, clock, trace[-1]
            )
    for cycle, weight in enumerate(weights(markov["correction"], cycles)):
        counted = [trace[cycle]]
        if markov["correction"] == "life_table" and weight:
            counted.append(trace[cycle + 1])
        for members in counted:
            for (state, clock), people in members.items():
                reward = value(markov["states"][state]["rewards"]["x"], cycle, clock)
                earned += weight * factors[cycle] * people * reward / len(counted)
    return earned
