"""The reference model done three other ways. Each takes (parameter, draw), in the file's order, and
gives (strategy, cost or QALYs, draw). The epidemic is done one other way."""

import ctypes
import subprocess
import tempfile
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.models import REFERENCE
from core.arrays import Floats

NAMES, STRATEGIES, CYCLES = list(REFERENCE["parameters"]), list(REFERENCE["strategies"]), 75
DEATH_RATES = 0.0001 * np.exp(0.085 * (25 + np.arange(CYCLES)))


def sample(draws: int) -> Floats:
    generator = np.random.default_rng(0)
    families = (cell["distribution"].values() for cell in REFERENCE["parameters"].values())
    return np.array([getattr(generator, family)(*numbers, draws) for family, *numbers in families])


@cache
def _kernel() -> Any:
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-O3", "-march=native", "-ffast-math", "-fPIC"]
        subprocess.run(
            ["cc", *flags, "-c", Path(__file__).with_name("limit.c"), "-o", f"{folder}/limit.o"],
            check=True,
        )
        subprocess.run(
            ["cc", "-shared", f"{folder}/limit.o", "-o", f"{folder}/limit.so", "-lm"], check=True
        )
        return ctypes.CDLL(f"{folder}/limit.so").run


def special_purpose_c(values: Floats) -> Floats:
    """It takes whole blocks of 256 draws."""
    draws = values.shape[1]
    padded = np.ascontiguousarray(
        np.pad(values, ((0, 0), (0, -draws % 256)), mode="edge") if draws % 256 else values
    )
    out = np.empty((4, 2, padded.shape[1]))
    _kernel()(
        ctypes.c_long(padded.shape[1]),
        ctypes.c_void_p(padded.ctypes.data),
        ctypes.c_void_p(out.ctypes.data),
    )
    return out[..., :draws]


def _transitions(p: Any, strategy: str, death_rate: Any) -> Floats:
    """(from, to, ...), for many draws or for many cycles."""
    well, sick, sicker = np.broadcast_arrays(
        *(np.exp(-death_rate * ratio) for ratio in (1, p["hr_S1"], p["hr_S2"]))
    )
    falls, mends = 1 - np.exp(-p["r_HS1"]), 1 - np.exp(-p["r_S1H"])
    worsens = 1 - np.exp(-p["r_S1S2"] * (p["hr_B"] if "B" in strategy else 1))
    matrix = np.zeros((4, 4, len(sick)))
    matrix[0, 0], matrix[0, 1], matrix[0, 3] = well * (1 - falls), well * falls, 1 - well
    matrix[1] = sick * mends, sick * (1 - mends - worsens), sick * worsens, 1 - sick
    matrix[2, 2], matrix[2, 3], matrix[3, 3] = sicker, 1 - sicker, 1
    return matrix


def _rewards(p: Any, strategy: str) -> Floats:
    drugs, none = p["c_A"] * ("A" in strategy) + p["c_B"] * ("B" in strategy), 0 * p["c_H"]
    utilities = [p["u_H"], p["u_A" if "A" in strategy else "u_S1"], p["u_S2"], none]
    return np.array([[p["c_H"], p["c_S1"] + drugs, p["c_S2"] + drugs, none], utilities])


def dense_numpy(values: Floats) -> Floats:
    p, totals = dict(zip(NAMES, values, strict=True)), []
    for strategy in STRATEGIES:
        people = np.zeros((4, values.shape[1]))
        people[0] = 1
        years = people / 2
        for cycle, rate in enumerate(DEATH_RATES, start=1):
            people = np.einsum("id,ijd->jd", people, _transitions(p, strategy, rate))
            years += people * (0.5 if cycle == CYCLES else 1) / 1.03**cycle
        totals.append((_rewards(p, strategy) * years).sum(axis=1))
    return np.array(totals)


def heormodel(values: Floats) -> Floats:
    import pandas as pd
    from heormodel.models.markov import CohortSpec, MarkovModel

    def describe(row: Any, strategy: str) -> Any:
        p = dict(zip(NAMES, row.to_numpy(), strict=True))
        return CohortSpec(
            np.moveaxis(_transitions(p, strategy, DEATH_RATES), -1, 0), *_rewards(p, strategy)
        )

    model = MarkovModel(
        states=("H", "S1", "S2", "D"),
        interventions=STRATEGIES,
        transitions_and_rewards=describe,
        n_cycles=CYCLES,
        cycle_correction="half_cycle",
    )
    table = model.evaluate(pd.DataFrame(values.T, columns=NAMES).rename_axis("iteration")).data
    return np.array([table.loc[strategy][["cost", "qaly"]].to_numpy().T for strategy in STRATEGIES])


def heormodel_epidemic(drawn: Mapping[str, Floats]) -> Floats:
    """seir-vaccination, from the draws of its uncertain cells, with heormodel's own tolerances."""
    import pandas as pd
    from heormodel.models.ode import ODEModel, ODESpec

    def describe(row: Any, strategy: str) -> Any:
        p = row.to_dict()
        contact, uptake = (
            p["r0"] * p["recovery_rate"] / 1e5,
            p["vaccination_rate"] * (strategy == "vaccine"),
        )

        def events(_: float, y: Floats) -> Floats:
            return np.array([contact * y[2] * y[0], uptake * y[0]])

        def slopes(_: float, y: Floats) -> Floats:
            infected, vaccinated = contact * y[2] * y[0], uptake * y[0]
            infectious, recovered = p["onset_rate"] * y[1], p["recovery_rate"] * y[2]
            return np.array(
                [
                    -infected - vaccinated,
                    infected - infectious,
                    infectious - recovered,
                    recovered,
                    vaccinated,
                ]
            )

        start, utilities = np.array([99_990, 0, 10, 0, 0]), np.array([1, 1, p["utility_ill"], 1, 1])
        return ODESpec(
            slopes,
            start,
            np.zeros(5),
            utilities,
            events,
            np.array([p["infection_cost"], p["dose_cost"]]),
            np.zeros(2),
        )

    strategies = ["none", "vaccine"]
    model = ODEModel(
        states=tuple("SEIRV"), interventions=strategies, dynamics_and_rewards=describe, horizon=10
    )
    table = model.evaluate(pd.DataFrame(drawn).rename_axis("iteration")).data
    return np.array([table.loc[strategy][["cost", "qaly"]].to_numpy().T for strategy in strategies])


PEERS = {"C": special_purpose_c, "dense NumPy": dense_numpy, "heormodel": heormodel}
