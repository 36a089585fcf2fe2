"""Clocks, counters and `by`, against individuals who are followed one at a time."""

import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings

from core.studies import find_study
from tests.support.cohorts import MIX, models_with_a_past, with_a_past
from tests.support.doubts import only_warning
from tests.support.kinds import with_markov
from tests.support.models import column, run, value_of


def mean_over_every_life(markov, size):
    """Follows one person down every path, with their past as plain numbers."""

    def value(formula, person):
        return eval(formula, {}, person)

    def onward(branches, person, source, hits):
        chances = {to: value(p, person) for to, p in branches.items() if p != "rest"}
        chances |= {to: 1 - sum(chances.values()) for to, p in branches.items() if p == "rest"}
        return sum(chance * arriving(to, person, source, hits) for to, chance in chances.items())

    def arriving(name, person, source, hits):
        if event := markov["events"].get(name):
            hits += name in markov["counters"]["hits"]["events"]
            return value(event["rewards"]["x"], person) + onward(
                event["next"], person, source, hits
            )
        now = {
            "size": size,
            "cycle": person["cycle"] + (source is not None),
            "hits": min(hits, markov["counters"]["hits"]["max"]),
            "state_time": (person["state_time"] + 1) * (name == source),
        }
        for clock, each in markov["clocks"].items():
            now[clock] = min(person[clock] + 1, each["max"]) * (
                {name, source} <= set(each["states"])
            )
        if (key := (name, *now.values())) not in known:
            state = markov["states"][name]
            later = (
                value(state["rewards_at_end"]["x"], now)
                if now["cycle"] == markov["cycles"]
                else onward(state["next"], now, name, now["hits"])
            )
            known[key] = value(state["rewards"]["x"], now) + later
        return known[key]

    known = {}
    return onward(
        markov["start"],
        dict.fromkeys(["cycle", "hits", "state_time", "spell", "other"], 0) | {"size": size},
        None,
        0,
    )


@settings(max_examples=30)
@given(models_with_a_past())
def test_random_pasts_give_the_exact_mean_over_every_life(markov):
    model = with_a_past(markov)
    expected = sum(share * mean_over_every_life(markov, size) for size, share in MIX.items())
    assert value_of(run(model), "x") == pytest.approx(expected, rel=1e-12)


def test_sick_sicker_with_memory_meets_its_source_and_a_simulation_of_individuals():
    """Krijkamp et al. (2018) simulate 100,000 people, so their figures are given three standard errors."""
    document = find_study("sick-sicker-history").document
    rows = run(document).tables["comparisons"]
    assert len(document["markov"]["states"]) == 4
    assert column(rows, "cost") == [pytest.approx(62667, abs=360), pytest.approx(117455, abs=700)]
    assert column(rows, "effect") == pytest.approx([15.28, 15.79], abs=0.055)
    assert rows[1]["icer"] == pytest.approx(107988.18, abs=0.01)  # a separate exact calculation

    chance = random.Random(1)

    def qalys_of_one_treated_life():
        state, ill, total, response = "well", 0, 0, chance.uniform(0.95, 1.05)
        for year in range(31):
            total += {"well": 1, "sick": response * (0.95 - 0.03 * ill), "sicker": 0.5}[
                state
            ] / 1.03**year
            ratio = {"well": 1, "sick": 3 * (1.2 + 0.2 * ill), "sicker": 10 * (1.2 + 0.2 * ill)}[
                state
            ]
            moves = Counter(
                {"well": {"sick": 0.15}, "sick": {"well": 0.5, "sicker": 0.105}, "sicker": {}}[
                    state
                ]
            )
            moves["dead"] = 1 - 0.995**ratio
            moves[state] = 1 - moves.total()
            (following,) = chance.choices(list(moves), list(moves.values()))
            if following == "dead":
                break
            state, ill = following, (ill + 1) * ("well" not in (state, following))
        return total

    lives = [qalys_of_one_treated_life() for _ in range(3000)]
    assert rows[1]["effect"] == pytest.approx(np.mean(lives), abs=3 * np.std(lives) / 3000**0.5)


def test_people_are_read_as_each_cycle_starts_and_flows_say_who_moved():
    states = {
        "S": {"next": {"I": "0.5 * people.I", "S": "rest"}},
        "I": {"rewards": {"x": "state_time"}},
    }
    result = run(
        with_markov({"cycles": 2, "start": {"S": 0.8, "I": 0.2}, "states": states, "flows": True})
    )
    infected = column(result.tables["flows"], "people", strategy="new", to="I", **{"from": "S"})
    assert infected == pytest.approx([0.8 * 0.1, 0.72 * 0.14])


def test_a_name_of_the_scenarios_own_wins_over_people():
    states = {"S": {"rewards": {"x": "sum(people.S * key(step), people)"}}}
    dimensions = {"people": ["S", "T"], "step": {"from": 0.1, "to": 0.3, "step": 0.1}}
    markov = {"cycles": 1, "start": {"S": 1}, "states": states, "by": ["step"], "mix": "1 / 3"}
    assert value_of(run(with_markov(markov, dimensions=dimensions)), "x") == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("reward", "clock", "mention"),
    [
        (1, {"states": ["a"]}, "No state or event uses 'spell'"),
        ("spell", {"states": ["b"]}, "where it is always 0"),
        ("1 + (spell > 3)", {"states": ["a"], "max": 3}, "'spell' stops at 3"),
    ],
)
def test_a_clock_that_does_nothing_is_warned_of(reward, clock, mention):
    states = {"a": {"rewards": {"x": reward}, "next": {"b": 0.1, "a": "rest"}}, "b": {}}
    markov = {
        "cycles": 9,
        "correction": "start",
        "start": {"a": 1},
        "states": states,
        "clocks": {"spell": clock},
    }
    assert mention in only_warning(with_markov(markov))
