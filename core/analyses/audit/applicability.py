"""How a check says that it has nothing to look at."""

from collections.abc import Callable, Iterator

from core.doubts import OF_A_COHORT, OF_CURVES, OF_RATES
from core.model.model import Model


class NotApplicableError(Exception):
    """The model has nothing for this check to look at. The text says what it lacks."""


def where_it_applies(doubt: Callable[[Model], Iterator[str]], model: Model) -> Iterator[str]:
    markov = model.scenario.markov
    if doubt in OF_A_COHORT and markov is None:
        raise NotApplicableError("The model has no 'markov' block.")
    for doubts, movement in ((OF_RATES, "rates"), (OF_CURVES, "share")):
        if doubt in doubts and not (markov and markov.movement == movement):
            raise NotApplicableError(f"The model's states have no '{movement}'.")
    return doubt(model)
