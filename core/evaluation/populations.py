"""Whom a model follows: one person who stands for many, or a whole population."""

import numpy as np

from core.arrays import Floats
from core.evaluation.program import computed
from core.model.model import Model

SEVERAL = 2


def starting_amount(model: Model) -> Floats:
    """(strategy, group, 1), in the base case. It is 1, unless the model has `rates`."""
    everyone = model.cohort.motion.everyone if model.cohort else model.scope.graph.number(1)
    shape = (len(model.strategies), len(model.dimensions["group"]), 1)
    return np.broadcast_to(computed([everyone])[0], shape)


def counts_heads(model: Model) -> bool:
    """Whether its `start` is numbers of people, so that an outcome's value is for all of them."""
    return bool(model.solver and not 0 < starting_amount(model).max() < SEVERAL)


def heads(model: Model) -> Floats:
    """How many people each unit of `population` stands for, as (strategy, group, 1)."""
    amount = starting_amount(model)
    return np.where(amount > 0, amount, 1) if counts_heads(model) else np.ones(amount.shape)


def is_one_population(model: Model) -> bool:
    """Whether its people belong together, and are no cohort of which another starts each year."""
    cohort = model.cohort
    return bool(
        cohort
        and (cohort.reading.reads_people or cohort.chain.inflow.branches or counts_heads(model))
    )
