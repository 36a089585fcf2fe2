"""People who are not counted as their author may think, in continuous time."""

from collections.abc import Iterator

import numpy as np

from core.evaluation.pace import pace_of
from core.evaluation.populations import counts_heads, starting_amount
from core.evaluation.program import computed
from core.evaluation.settling import settled
from core.model.model import Model

NEARLY_ONE, WORTH_TELLING = 0.011, 1e-5


def people_counted_once(model: Model) -> Iterator[str]:
    if model.solver is None:
        return
    amount = starting_amount(model)
    if not counts_heads(model):
        if (off := abs(amount - 1) > NEARLY_ONE).any():
            yield (
                f"'start' sums to {amount[off][0]:.3g}, so outcomes are for that many people, though they are told "
                "as per person. Make it sum to 1, or give numbers of people."
            )
    elif (people := computed(model.population[:1])[0].max()) > 1:
        yield (
            f"'start' counts {amount.max():,.0f} people, and totals multiply them again by a 'population' of "
            f"{people:,.0f}. Unless there are that many such places, remove 'population'."
        )


def solved_closely(model: Model) -> Iterator[str]:
    if (
        model.cohort is None
        or model.solver is None
        or (found := settled(model)).error <= WORTH_TELLING
    ):
        return
    moved = (
        f"by {100 * found.error:.2g}%"
        if np.isfinite(found.error)
        else "so far that some draws are unstable"
    )
    if model.cohort.chain.markov.steps:
        mend = "Raise 'steps', or leave it out."
    elif np.isfinite(found.error):
        mend = "If a rate jumps when the people or the draw say so, smooth it with expit; or set 'steps' higher."
    else:
        mend = f"The fastest is {pace_of(model).origin.name}. Narrow its distributions, or set 'steps' higher."
    yield f"The solver takes {found.steps:,} steps to a cycle, and twice as many move a result {moved}. {mend}"
