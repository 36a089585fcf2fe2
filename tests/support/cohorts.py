"""Random cohorts, with events, tunnels and groups."""

from hypothesis import strategies as st

from tests.support.models import grid, run, scenario

RISKS = [
    0.1,
    "p",
    "p / (1 + cycle)",
    "0.3 / (1 + state_time)",
    "p / (1 + cycle + state_time)",
    "local",
    "p * dose",
]


REWARDS = [0, 1, "10 * p", "cycle + local", "state_time * p", "cycle * state_time", "dose * cycle"]
LOCAL = {"east": 0.05, "west": 0.3, "north": 0.2}


@st.composite
def cohorts(draw):
    def pick(choices):
        return draw(st.sampled_from(choices))

    def branches(targets):
        rest, *others = draw(
            st.lists(st.sampled_from(targets), min_size=1, max_size=4, unique=True)
        )
        return {target: pick(RISKS) for target in others} | {rest: "rest"}

    def place(targets):
        return {"rewards": {"x": pick(REWARDS)}, "next": branches(targets)}

    states, events = ["a", "b", "c"], ["e", "f", "g"]
    stops = [{}, {}, {"max_state_time": 0}, {"max_state_time": 2}]
    markov = {
        "cycles": draw(st.integers(2, 5)),
        "cycle_years": pick([1, 0.25]),
        "correction": pick(["half_cycle", "start", "end", "life_table", "simpson"]),
        "event_timing": pick(["start", "middle", "end"]),
        "start": branches(states + events),
        "states": {name: place(states + events) | pick(stops) for name in states},
        "events": {name: place(states + events[index + 1 :]) for index, name in enumerate(events)},
    }
    uncertain = {"value": 0.2, "low": 0.1, "high": 0.3, "distribution": "uniform"}
    return scenario(
        strategies={"old": {}, "twin": {}, "new": {}},
        groups={name: {} for name in LOCAL},
        parameters={
            "p": uncertain,
            "local": grid("group", LOCAL),
            "dose": grid("strategy", {"new": 0.5, "*": 1}),
        },
        markov=markov,
        outcomes={"x": {"discount": pick([0, 0.1, "p", "local / (1 + cycle)"])}},
    )


def draws_by_name(model, iterations=7):
    draws = run(model, "psa", iterations=iterations).draws
    return dict(zip(draws.columns, draws.values.tolist(), strict=True))


STATES, EVENTS, MIX = ["a", "b", "c"], ["e", "f"], {1: 0.25, 2: 0.75}
RISKS_WITH_A_PAST = [
    "0.1",
    "0.1 * size",
    "0.3 / (1 + spell)",
    "0.3 / (1 + hits)",
    "0.3 / (1 + state_time + cycle)",
    "0.3 / (1 + spell + hits + other)",
]
REWARDS_WITH_A_PAST = [
    "1",
    "size * spell",
    "hits * hits",
    "state_time + other * cycle",
    "hits * spell",
]


@st.composite
def models_with_a_past(draw):
    def some(names, most=3):
        return draw(st.lists(st.sampled_from(names), min_size=1, max_size=most, unique=True))

    def place(targets):
        rest, *others = some(targets, 4)
        branches = {target: draw(st.sampled_from(RISKS_WITH_A_PAST)) for target in others} | {
            rest: "rest"
        }
        return {"rewards": {"x": draw(st.sampled_from(REWARDS_WITH_A_PAST))}, "next": branches}

    return {
        "cycles": 4,
        "correction": "all",
        "by": ["kind"],
        "mix": "mix",
        "start": place(STATES + EVENTS)["next"],
        "clocks": {
            name: {"states": some(STATES), "max": draw(st.integers(1, 5))}
            for name in ("spell", "other")
        },
        "counters": {"hits": {"events": some(EVENTS), "max": draw(st.integers(1, 3))}},
        "states": {
            name: place(STATES + EVENTS)
            | {"rewards_at_end": {"x": draw(st.sampled_from(REWARDS_WITH_A_PAST))}}
            for name in STATES
        },
        "events": {name: place(STATES + EVENTS[at + 1 :]) for at, name in enumerate(EVENTS)},
    }


def with_a_past(markov, size="key(kind)", **parameters):
    parameters["mix"] = grid("kind", list(MIX.values()))
    return scenario(
        markov=markov,
        outcomes={"x": {}},
        dimensions={"kind": list(MIX)},
        parameters=parameters,
        formulas={"size": size},
    )
