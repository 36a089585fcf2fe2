"""What a run gives back."""

from dataclasses import dataclass, field
from typing import Annotated, Any, NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from core.draws import Draws

Row = dict[str, Any]
Tables = dict[str, list[Row]]


def doc(description: str) -> Any:
    """Describe a table's column, inside `Annotated`, for OpenAPI and the workbook."""
    return Field(description=description)


class Change(TypedDict):
    """A value that a job's patch altered."""

    pointer: Annotated[str, doc("Where in the scenario, as a JSON Pointer.")]
    old: Annotated[Any, doc("The value before; null if the patch added it.")]
    new: Annotated[Any, doc("The value after; null if the patch removed it.")]


class InputChange(TypedDict):
    """A cell that differs from its origin's."""

    address: Annotated[str, doc("Its address in the scenario as it was run.")]
    old: Annotated[dict[str, Any] | None, doc("Its fields in the origin; null if it is new.")]
    new: Annotated[dict[str, Any], doc("Its fields now.")]


class Descent(TypedDict):
    """Every change since the study or first scenario, both taken with the job's variants."""

    title: Annotated[str, doc("Of that study or scenario.")]
    changed_inputs: Annotated[int, doc("How many cells are new, or have a new value or spread.")]
    inputs: Annotated[
        list[InputChange], doc("Those cells, and any with a new label, unit or source.")
    ]
    others: Annotated[list[Change], doc("Changes to anything else, such as groups or formulas.")]
    notes: Annotated[
        list[str], doc("The origin's notes on its own figures, if this model is edited.")
    ]


class Provenance(TypedDict):
    """What it takes to get the same tables again."""

    version: Annotated[str, doc("The version of Averted that ran the model.")]
    scenario_sha256: Annotated[
        str, doc("Of the scenario after variants and patch, as compact UTF-8 JSON, keys sorted.")
    ]
    variants: Annotated[list[str], doc("The variants applied, in order.")]
    changes: Annotated[list[Change], doc("Each value that the job's patch and values altered.")]
    origin: NotRequired[Annotated[Descent, doc("Absent from results of release 0.1.0.")]]
    analysis: Annotated[dict[str, Any], doc("Every option as resolved, the seed included.")]
    steps: NotRequired[Annotated[int, doc("With `rates`: the solver's steps to a cycle.")]]
    seconds: Annotated[float, doc("How long the run took.")]


@dataclass(frozen=True, kw_only=True)
class Result:
    """Tidy tables, each a list of rows that `pandas.DataFrame` takes as it is."""

    tables: Tables = field(repr=False)
    warnings: list[str]
    provenance: Provenance
    patch: dict[str, Any] | None = None
    draws: Draws | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as the API gives it. The draws are not part of that."""
        body = {"tables": self.tables, "warnings": self.warnings, "provenance": self.provenance}
        return body if self.patch is None else {**body, "patch": self.patch}
