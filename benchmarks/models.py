"""The scenarios that are measured."""

import json
from pathlib import Path
from typing import Any

from core.editing.patching import merge_patch
from core.studies import find_study

REFERENCE = json.loads(Path(__file__).with_name("sick-sicker.json").read_bytes())


def districts(count: int) -> Any:
    """The reference model, with its own risk of falling sick in each district."""
    names = [f"District {number}" for number in range(count)]
    local = {
        "by": ["group"],
        "values": {name: 0.5 + number / count for number, name in enumerate(names)},
    }
    falls_sick = {"H": {"next": {"S1": "(1 - p_HD) * rate_to_prob(r_HS1 * local_risk)"}}}
    patch = {
        "groups": {name: {} for name in names},
        "parameters": {"local_risk": local},
        "markov": {"states": falls_sick},
    }
    return merge_patch(REFERENCE, patch)


def monthly_tunnel() -> Any:
    """Sixty years of months, through 19 living stages, the first of which is a 60-month tunnel."""
    states: dict[str, Any] = {"dead": {}}
    for stage in range(19):
        moves = {"dead": f"p_death * {1 + stage / 10}", f"stage {stage}": "rest"}
        moves |= (
            {f"stage {stage + 1}": "progression * if(strategy.new, ratio, 1)"} if stage < 18 else {}
        )
        rewards = {
            "cost": f"price * strategy.new + {10 * stage}",
            "qalys": f"{1 - stage / 30} / 12",
        }
        states[f"stage {stage}"] = {"rewards": rewards, "next": moves}
    states["stage 0"]["max_state_time"] = 59
    states["stage 0"]["next"]["stage 1"] += " * (1 + state_time / 60)"
    means = {"progression": 0.02, "ratio": 0.7, "price": 50, "frailty": 1}
    return {
        "format": 1,
        "title": "Monthly, with a tunnel",
        "strategies": {"old": {}, "new": {}},
        "parameters": {
            name: {"value": mean, "se": mean / 10, "distribution": "gamma"}
            for name, mean in means.items()
        },
        "formulas": {"p_death": "rate_to_prob(frailty * 0.001 * exp(0.08 * time), cycle_years)"},
        "markov": {"cycles": 720, "cycle_years": "1/12", "start": {"stage 0": 1}, "states": states},
        "outcomes": {"cost": {"discount": 0.03}, "qalys": {"discount": 0.03}},
        "comparisons": {
            "payer": {"cost": "cost", "effect": "qalys", "comparator": "old", "threshold": 5000}
        },
    }


def named(name: str) -> Any:
    if name.endswith(" districts"):
        return districts(int(name.split()[0]))
    made = {"reference": REFERENCE, "monthly tunnel": monthly_tunnel()}
    made["750 cycles"] = merge_patch(REFERENCE, {"markov": {"cycles": 750, "cycle_years": 0.1}})
    return made.get(name) or find_study(name).document
