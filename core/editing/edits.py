"""An edit: new fields for the cells at an address. Jobs, sheets and fits all come down to these."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from core.problems import Problem, ProblemReport, pointer, refuse
from core.scenario.base import Strict
from core.scenario.cell_index import CellIndex
from core.scenario.cells import Cell
from core.scenario.parameters import Distribution

Spread = Literal["keep", "follow"]
SPREAD_EXPLAINED = (
    "When a value moves and its spread is not given: "
    "`keep` its range and `se`, or have them `follow` it."
)


class CellEdit(Strict):
    """New fields for a cell. Those left out stay, and null removes one."""

    value: float = Field(default=0, description="Its value in the base case.")
    low: float | None = Field(default=None, description="The low end of its range.")
    high: float | None = Field(default=None, description="The high end of its range.")
    se: float | None = Field(default=None, ge=0, description="Its standard error.")
    distribution: Distribution | None = Field(default=None, description="As in a scenario.")
    source: str | None = Field(default=None, description="Where the new figure comes from.")


def _value_kind(value: Any) -> str:
    return "<cell>" if isinstance(value, dict | CellEdit) else "<number>"


Value = Annotated[
    Annotated[float, Tag("<number>")] | Annotated[CellEdit, Tag("<cell>")],
    Discriminator(_value_kind),
]


class Values(Strict):
    """The part of a job that sets cells."""

    values: dict[str, Value] = Field(
        default={}, description="Cell address to its new value, or to its new fields. Applied last."
    )
    spread: Spread = Field(default="keep", description=SPREAD_EXPLAINED)

    @property
    def given_values(self) -> dict[str, Any]:
        """As JSON, with just the fields that were given."""
        return dict(self.model_dump(include={"values"}, exclude_unset=True).get("values", {}))


@dataclass(frozen=True)
class Edit:
    parameter: str
    keys: tuple[str, ...]
    """Elements or `*`, in the order of the grid's `by`. Fewer keys reach more cells."""
    fields: Mapping[str, Any]
    """None removes one."""
    blame: Callable[[str, str], Problem]
    """From a field and what is wrong with it, to the problem at the place where the user gave it."""


def edits_of(values: Mapping[str, float | CellEdit], index: CellIndex) -> list[Edit]:
    report, edits = ProblemReport(), []
    for text, given in values.items():
        at = pointer("values", text)
        with report.gathering():
            parameter, keys = index.find_keys(text, at)
            if isinstance(given, CellEdit):
                fields = given.model_dump(exclude_unset=True)
                edits.append(Edit(parameter.name, keys, fields, partial(_in_field, at)))
            else:
                edits.append(Edit(parameter.name, keys, {"value": given}, partial(_in_number, at)))
    refuse(report.problems)
    return edits


def setting(cells: Iterable[Cell], values: Iterable[float]) -> list[Edit]:
    """The edits that give these cells these values."""
    return [
        Edit(
            cell.parameter,
            cell.leaf.keys,
            {"value": float(value)},
            partial(_in_number, cell.leaf.pointer),
        )
        for cell, value in zip(cells, values, strict=True)
    ]


def _in_field(at: str, field: str, detail: str) -> Problem:
    return Problem(at + pointer(field), detail)


def _in_number(at: str, field: str, detail: str) -> Problem:
    return Problem(at, detail)
