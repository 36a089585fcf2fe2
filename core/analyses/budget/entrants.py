"""How many people join each year, in each group."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from core.analyses.shared.option_checks import problem_with, unknown_names
from core.arrays import Floats, ordered_sum
from core.evaluation.populations import heads, is_one_population
from core.model.model import Model
from core.problems import Problem, listing, pointer
from core.scenario.dimensions import OTHERS

People = Annotated[float, Field(ge=0)]
EachYear = People | list[People]
Entrants = EachYear | dict[str, EachYear] | None


def length_problems(option: str, given: object, years: int) -> Iterator[Problem]:
    if isinstance(given, list) and len(given) != years:
        values = "1 value" if len(given) == 1 else f"{len(given)} values"
        span = "1 year" if years == 1 else f"{years} years"
        yield problem_with(option, f"'{option}' has {values} for {span}. Give one a year.")


def entrants_problems(model: Model, given: Entrants, years: int) -> Iterator[Problem]:
    yield from length_problems("entrants", given, years)
    if isinstance(given, dict):
        groups = model.dimensions["group"].names
        for group, each in given.items():
            at = "entrants" + pointer(group)
            yield from length_problems(at, each, years)
            yield from unknown_names("group", [None if group == OTHERS else group], groups, at)
        if OTHERS not in given and (
            missing := listing(each for each in groups if each not in given)
        ):
            detail = f"No entrants are given for {missing}. Give each group its own, or '*' for all others."
            yield problem_with("entrants", detail)


def enter_once(model: Model, given: Entrants, entering: str) -> bool:
    """Whether only the first year's entrants count."""
    return entering == "once" or (given is None and is_one_population(model))


def entrants(
    model: Model, population: Floats, given: Entrants, comparator: int, years: int
) -> Floats:
    """(strategy, group, year, draw), from `population` as (strategy, group, draw), were every year to count.

    What is given is for the comparator. Other strategies keep their population's ratio to its.
    """
    groups = model.dimensions["group"]
    people = (population[:, : len(groups)] * heads(model))[:, :, None] * np.ones((years, 1))
    if given is None:
        return people
    if isinstance(given, dict):
        counts = [
            np.broadcast_to(given.get(name, given.get(OTHERS, 0)), years) for name in groups.names
        ]
        usual = people[comparator]
        ratio = np.where(usual > 0, people / np.where(usual > 0, usual, 1), 1)
        return np.asarray(ratio * np.array(counts)[..., None])
    everyone = (ordered_sum(people, -3, groups.summed) if len(groups.summed) else people)[
        comparator
    ]
    return np.asarray(
        people / np.where(everyone > 0, everyone, np.inf) * np.reshape(given, (-1, 1))
    )
