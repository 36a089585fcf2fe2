"""Small scenarios, and short ways to run them."""

import json
from pathlib import Path

import pytest

from core.problems import AvertedError
from core.runs import prepare


def scenario(**parts):
    return {"format": 1, "title": "Test", "strategies": {"old": {}, "new": {}}} | parts


def formula(text, **parts):
    return scenario(outcomes={"x": {"formula": text}}, **parts)


def grid(by, values, **more):
    return {"by": by.split(), "values": values, **more}


def normal(mean, sd, **more):
    return {"value": mean, "se": sd, "distribution": "normal", **more}


def decision(cost, effect, threshold=100, **parts):
    """`new` costs and gains this much more than `old`."""
    payer = {"cost": "cost", "effect": "health", "comparator": "old", "threshold": threshold}
    outcomes = {
        "cost": {"formula": f"strategy.new * ({cost})", "better": "lower"},
        "health": {"formula": f"strategy.new * ({effect})"},
    }
    return scenario(outcomes=outcomes, comparisons={"payer": payer}, **parts)


def dying(risk=0.2, cycles=3, **parts):
    alive = {"rewards": {"years": 1}, "next": {"dead": risk, "alive": "rest"}}
    markov = {"cycles": cycles, "start": {"alive": 1}, "states": {"alive": alive, "dead": {}}}
    return scenario(markov=markov, outcomes={"years": {}}) | parts


def long_job(cycles=300, iterations=1_000_000):
    """Seconds of work, with little to store."""
    risk = "rate_to_prob(sum(exp(-rate * time * key(cause)), cause) / 1000)"
    model = dying(
        risk, cycles, parameters={"rate": normal(0.01, 0.001)}, dimensions={"cause": list(range(8))}
    )
    return {
        "scenario": model,
        "analysis": {"type": "psa", "iterations": iterations, "keep_draws": False},
    }


def split_job():
    """About the least work that workers share out in parts."""
    body = long_job(iterations=500_000) | {
        "scenario": dying("rate", 10_000, parameters={"rate": normal(0.001, 0.0001)})
    }
    assert prepare(body["scenario"], analysis=body["analysis"]).part_count > 1
    return body


def run(document, type="deterministic", **options):
    return prepare(document, analysis={"type": type, **options}).execute()


def rows(table, **where):
    return [each for each in table if all(each[key] == value for key, value in where.items())]


def row(table, **where):
    (only,) = rows(table, **where)
    return only


def column(table, name, **where):
    return [each[name] for each in rows(table, **where)]


def problems(document, type="deterministic", **options):
    """What the run is refused or fails with, by pointer."""
    with pytest.raises(AvertedError) as raised:
        run(document, type, **options)
    return {problem.pointer: problem.detail for problem in raised.value.problems}


def span(value, low, high):
    return {"value": value, "low": low, "high": high}


LINEAR = decision(
    "price", "gain", parameters={"price": span(100, 50, 400), "gain": span(2, -1, 3), "idle": 1}
)


def two_groups(cost=120):
    """Poor and Rich gain 900 and 100 in all, for 120,000. The expected figures were worked by hand."""
    parameters = {"cost_each": cost} | {
        name: grid("group", {"Poor": poor, "Rich": rich})
        for name, (poor, rich) in {
            "people": (600, 400),
            "life": (50, 70),
            "gain": (1.5, 0.25),
        }.items()
    }
    return decision(
        "cost_each",
        "gain",
        groups={"Rich": {}, "Poor": {}},
        population="people",
        parameters=parameters,
    )


def case(name, patch=None, **options):
    """A job from `cases/jobs`, run; and what is right for it, with how that was worked out."""
    kept = json.loads((Path(__file__).parents[1] / f"cases/jobs/{name}.json").read_bytes())
    request = kept["request"]
    variants, analysis = options.pop("variants", ()), request.get("analysis", {})
    analysis = options if "type" in options else analysis | options
    return prepare(
        request["scenario"],
        variants=variants,
        patch=patch,
        values=request.get("values"),
        analysis=analysis,
    ).execute(), kept["right"]


def choice(threshold=100, **strategies):
    """Each strategy is (cost, effect). The first is the comparator."""
    model = decision(0, 0, threshold, strategies={name: {} for name in strategies})
    for at, outcome in enumerate(model["outcomes"].values()):
        outcome["formula"] = grid("strategy", {name: each[at] for name, each in strategies.items()})
    model["comparisons"]["payer"]["comparator"] = next(iter(strategies))
    return model


def earning(rewards, cycles=5, risk=0, key="rewards", **markov):
    """A cohort whose living earn `cost` and `qalys`."""
    model = dying(risk, cycles, outcomes={name: {} for name in rewards})
    model["markov"] |= markov
    model["markov"]["states"]["alive"] |= {"rewards": {}, key: rewards}
    return model


def value_of(result, outcome, strategy="new", column="value"):
    return row(result.tables["outcomes"], outcome=outcome, strategy=strategy, group="overall")[
        column
    ]


def dirichlet(size, over="stage"):
    return {"type": "dirichlet", "over": over, "size": size}
