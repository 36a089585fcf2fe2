"""Which keys of a `markov` block go together, and what to write in place of one that does not."""

from collections.abc import Iterator

from core.problems import Problem, pointer, unknown
from core.scenario.markov import Markov, Movement
from core.scenario.schema import Scenario

ONLY_WITH_RATES = "It is for models with 'rates'."
NO_PAST_IN_RATES = "People in continuous time have no past. Use a chain of states, or 'next'."
NO_PAST_IN_CURVES = "Curves say who is where, but not who moved. Use 'next' for that."
NO_CYCLES_IN_RATES = "Rewards are integrated in continuous time, and discounted as they come."

REFUSED: dict[Movement, dict[str, str]] = {
    "next": {
        "inflow": f"{ONLY_WITH_RATES} For new cohorts each year, run a 'budget' analysis.",
        "ageing": f"{ONLY_WITH_RATES} Here a person's age is their age at the start + time.",
        "steps": ONLY_WITH_RATES,
    },
    "rates": {
        "correction": NO_CYCLES_IN_RATES,
        "event_timing": NO_CYCLES_IN_RATES,
        "mix": "'start' gives the amount in each element.",
        "clocks": NO_PAST_IN_RATES,
        "counters": NO_PAST_IN_RATES,
        "max_state_time": NO_PAST_IN_RATES,
        "rewards_at_start": "Earn a one-off amount in an event, to which 'start' may lead too.",
    },
    "share": {
        "start": "The shares at time 0 are the start.",
        "events": f"{NO_PAST_IN_CURVES} Earn a one-off amount in 'rewards_at_start'.",
        "event_timing": "There are no events.",
        "flows": NO_PAST_IN_CURVES,
        "clocks": NO_PAST_IN_CURVES,
        "counters": NO_PAST_IN_CURVES,
        "max_state_time": NO_PAST_IN_CURVES,
        "inflow": ONLY_WITH_RATES,
        "ageing": ONLY_WITH_RATES,
        "steps": ONLY_WITH_RATES,
    },
}
MEANS = {"next": "a chance in each cycle", "rates": "a rate per year", "share": "a survival curve"}


def misplaced_keys(scenario: Scenario, markov: Markov, gone: set[str]) -> Iterator[Problem]:
    """`gone` has the pointers of what was taken out for its shape, and so is not missing."""
    movement = markov.movement
    records = {"/markov": markov} | {
        pointer("markov", "states", name): each for name, each in markov.states.items()
    }
    for at, record in records.items():
        for key, why in REFUSED[movement].items():
            if key in record.model_fields_set and getattr(record, key) not in (None, {}, False):
                yield Problem(f"{at}/{key}", f"A model with '{movement}' takes no '{key}'. {why}")
    if movement != "share" and markov.start is None and "/markov/start" not in gone:
        yield Problem("/markov/start", "'start' is missing. Add it.")
    yield from _of_states(markov, gone)
    yield from _of_differences(scenario, markov, gone)
    yield from _of_history(markov, gone)
    if movement == "rates":
        yield from _of_rewards(scenario, markov)


def _of_states(markov: Markov, gone: set[str]) -> Iterator[Problem]:
    movement = markov.movement
    for name, state in markov.states.items():
        at = pointer("markov", "states", name)
        strays = [key for key in MEANS if key != movement and getattr(state, key) is not None]
        for key in strays:
            yield Problem(
                f"{at}/{key}",
                f"This model has '{movement}' ({MEANS[movement]}), so no state can have '{key}' "
                f"({MEANS[key]}). Use one of the two in every state.",
            )
        if movement == "share" and state.share is None and not strays and f"{at}/share" not in gone:
            yield Problem(
                f"{at}/share",
                f"Every state needs a 'share', as others have one. Give '{name}' a formula or 'rest'.",
            )
        if name in (state.rates or ()):
            yield Problem(
                f"{at}/rates{pointer(name)}",
                f"A rate from '{name}' to itself moves nobody. Remove it; or to count something that "
                "happens there, lead it through an event.",
            )


def _of_differences(scenario: Scenario, markov: Markov, gone: set[str]) -> Iterator[Problem]:
    for position, name in enumerate(markov.by):
        at = pointer("markov", "by", position)
        if name in ("group", "strategy"):
            yield Problem(at, f"Each {name} is kept apart already. Remove this.")
        elif name in markov.by[:position]:
            yield Problem(at, f"'{name}' is listed twice. Keep just one.")
        elif name not in scenario.dimensions and name not in gone:
            yield Problem(at, unknown("dimension", name, scenario.dimensions))
    if not gone.isdisjoint(("/markov/by", "/markov/mix")):
        return
    if markov.movement == "rates":
        if markov.ageing and (along := markov.ageing.along) not in markov.by:
            detail = f"People are not kept apart by '{along}', so they cannot age along it. Add it to 'by'."
            yield Problem("/markov/ageing/along", detail)
    elif markov.by and markov.mix is None:
        yield Problem(
            "/markov/mix",
            "'mix' is missing. Give the share of people in each element of 'by', as a formula that sums to 1.",
        )
    elif markov.mix is not None and not markov.by:
        yield Problem(
            "/markov/mix", "'mix' shares people out among the elements of 'by'. Add 'by'."
        )


def _of_history(markov: Markov, gone: set[str]) -> Iterator[Problem]:
    named = [
        *(("clocks", name, "state", each.states) for name, each in markov.clocks.items()),
        *(("counters", name, "event", each.events) for name, each in markov.counters.items()),
    ]
    for section, name, kind, places in named:
        known = getattr(markov, f"{kind}s")
        for position, place in enumerate(places):
            at = pointer("markov", section, name, f"{kind}s", position)
            if kind == "event" and place in markov.states:
                yield Problem(
                    at,
                    f"'{place}' is a state, but a counter counts events. Put one on the way there.",
                )
            elif place not in known and place not in gone:
                yield Problem(at, unknown(kind, place, known))


def _of_rewards(scenario: Scenario, markov: Markov) -> Iterator[Problem]:
    if markov.rewards_per == "cycle" and "rewards_per" in markov.model_fields_set:
        yield Problem(
            "/markov/rewards_per",
            "With 'rates', rewards are per year. Remove this, and give a year's amounts.",
        )
    for name, outcome in scenario.outcomes.items():
        if outcome.correction and outcome.formula is None:
            detail = f"A model with 'rates' takes no 'correction'. {NO_CYCLES_IN_RATES}"
            yield Problem(pointer("outcomes", name, "correction"), detail)
