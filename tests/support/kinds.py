"""Small models of each kind, with groups, draws and a decision."""

from tests.support.models import grid, scenario

GROUPS = {"north": {}, "south": {}}


def uniform(value, low, high):
    return {"value": value, "low": low, "high": high, "distribution": "uniform"}


def with_markov(markov, outcomes=("x",), **parts):
    return scenario(markov=markov, outcomes={name: {} for name in outcomes}) | parts


def _decision(markov, **parts):
    parameters = {
        "harm": uniform(0.3, 0.2, 0.4),
        "effect": uniform(0.6, 0.3, 0.9),
        "price": uniform(30, 20, 40),
        "local": grid("group", {"north": 1, "south": 1.5}),
        "frailty": grid("age", [1, 1.5]),
    }
    return scenario(
        groups=GROUPS,
        dimensions={"age": ["young", "old"], "other": ["old", "young"]},
        parameters=parameters,
        formulas={"risk": "harm * local * frailty * if(strategy.new, effect, 1)"},
        markov={"cycles": 4, "by": ["age"]} | markov,
        outcomes={"cost": {"better": "lower", "discount": 0.03}, "qalys": {"discount": 0.03}},
        comparisons={
            "payer": {"cost": "cost", "effect": "qalys", "comparator": "old", "threshold": 400}
        },
        variants={"dear": {"patch": {"parameters": {"price": {"value": 35}}}}},
        analyses={"equity": {"baseline": grid("group", {"north": 60, "south": 50})}},
        **parts,
    )


WELL, ILL = {"cost": "price * strategy.new", "qalys": 1}, {"cost": 20, "qalys": 0.5}
KINDS = {
    "curves": _decision(
        {
            "mix": 0.5,
            "states": {
                "well": {"share": "weibull_survival(1.2, 1 / risk, time)", "rewards": WELL},
                "ill": {"share": "rest", "rewards": ILL},
                "dead": {"share": "1 - weibull_survival(1.2, 3 / risk, time)"},
            },
        },
        population=1000,
    ),
    "rates": _decision(
        {
            "start": {"well": 495, "ill": 5},
            "inflow": {"well": "10 * age.young"},
            "ageing": {"along": "age", "rate": 0.02},
            "states": {
                "well": {
                    "rates": {
                        "infection": "risk * sum(rename(people.ill, age, other), other) / 200"
                    },
                    "rewards": WELL,
                },
                "ill": {"rates": {"well": 0.3, "dead": 0.1}, "rewards": ILL},
                "dead": {},
            },
            "events": {"infection": {"rewards": {"cost": 100}, "next": {"ill": 1}}},
        }
    ),
    "history": _decision(
        {
            "mix": 0.5,
            "start": {"well": 1},
            "clocks": {"ill_time": {"states": ["ill", "worse"], "max": 3}},
            "counters": {"attacks": {"events": ["attack"], "max": 2}},
            "states": {
                "well": {
                    "next": {"attack": "risk * (1 + attacks / 20)", "well": "rest"},
                    "rewards": WELL,
                },
                "ill": {"next": {"well": 0.4, "worse": 0.2, "ill": "rest"}, "rewards": ILL},
                "worse": {
                    "next": {"dead": "0.1 + 0.1 * ill_time", "worse": "rest"},
                    "rewards": ILL,
                },
                "dead": {},
            },
            "events": {"attack": {"rewards": {"cost": 100}, "next": {"ill": 1}}},
        },
        population=1000,
    ),
}
