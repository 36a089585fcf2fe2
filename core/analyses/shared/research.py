"""What the analyses of the value of information share: whom it serves, and how much evidence there is."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from core.analyses.shared.decision import Decision
from core.analyses.shared.option_checks import problem_with
from core.analyses.shared.simulation import SimulationOptions
from core.arrays import Floats, Indices
from core.evaluation.populations import counts_heads
from core.model.model import Model
from core.problems import listing, refuse
from core.results import doc
from core.scenario.base import Strict, Whole
from core.scenario.cells import Cell

FEW_DRAWS, FEW_ROWS = 1000, 100
ForPopulation = Annotated[float | None, doc("For all whom the option `population` counts.")]


class AffectedPopulation(Strict):
    """Those whom the decision affects."""

    people_per_year: float = Field(gt=0, description="How many face it each year.")
    years: Whole = Field(ge=1, le=1000, description="For how long the information is of use.")
    discount_rate: float = Field(default=0, ge=0, le=1, description="A year, from the second on.")


def is_for_everyone(decision: Decision) -> bool:
    return decision.comparison.record.basis == "total" or counts_heads(decision.model)


def need_figures_per_person(decision: Decision, population: AffectedPopulation | None) -> None:
    if population and is_for_everyone(decision):
        detail = "The comparison is of totals, which count their people already. Remove this."
        refuse([problem_with("population", detail)])


@dataclass(frozen=True)
class SampleRows:
    """Which distinct row of a sample each draw took."""

    name: str
    cells: Sequence[Cell]
    used: Sequence[Cell]
    """Those of its cells that the model rests on."""
    rows: Indices


def sample_rows(model: Model, drawn: Mapping[Cell, Floats]) -> list[SampleRows]:
    """For each sample that the model rests on."""
    found = []
    for sample in model.inputs.samples:
        cells = list(sample.columns)
        if used := [cell for cell in cells if cell.parameter in model.parameters_used]:
            _, rows = np.unique([drawn[cell] for cell in cells], axis=1, return_inverse=True)
            found.append(SampleRows(sample.name, cells, used, rows.ravel()))
    return found


def scant_evidence(options: SimulationOptions, samples: list[SampleRows]) -> Iterator[str]:
    if options.iterations < FEW_DRAWS:
        yield f"With under {FEW_DRAWS:,} draws the regression may miss a parameter's effect."
    elif names := listing(each.name for each in samples if each.rows.max() + 1 < FEW_ROWS):
        yield (
            f"The sample {names} has under {FEW_ROWS} distinct rows, so the regression may miss a "
            "parameter's effect. More iterations do not help: give it more rows."
        )
