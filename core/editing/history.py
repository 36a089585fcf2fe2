"""Every change between a model and the study or first scenario that it descends from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from core.editing.citing import with_old_sources
from core.editing.conversion import unconverted
from core.editing.differences import Difference
from core.editing.patching import changes
from core.editing.study_notes import with_caveats
from core.results import Change, Descent
from core.scenario.cells import Cell
from core.scenario.inputs import Inputs

UNCITED = "Changed; no source was given"
NOT_OF_THE_MODEL = ("$schema", "origin", "variants", "samples", "parameters")
WORDING = ("title", "question", "description", "references", "notes", "presentation", "analyses")
TEXTS = ("label", "description", "unit", "source")


@dataclass(frozen=True)
class History:
    origin: Any
    """With the variants that the model has too."""
    document: Any
    inputs: Inputs
    differences: Sequence[Difference] | None
    """None if the origin can no longer be compiled, as under lower limits."""
    latest: Sequence[Difference] = ()
    """Those that a job made to a scenario that was edited before."""

    @cached_property
    def others(self) -> list[Change]:
        """To anything but cells."""
        if self.origin is self.document:
            return []
        with_cells = self.differences is None
        old, new = (_outline(each, with_cells) for each in (self.origin, self.document))
        return list(changes(old, new, whole=("/dimensions/",)))

    @property
    def changed_inputs(self) -> int:
        return sum(each.is_in_figures for each in self.differences or ())

    @cached_property
    def is_edited(self) -> bool:
        """Whether its figures may differ from its origin's."""
        return self.changed_inputs > 0 or not all(map(is_wording, self.others))

    @cached_property
    def uncited(self) -> set[Cell]:
        """Cells with a new value and the source of the old one."""
        return with_old_sources([*(self.differences or ()), *self.latest])

    def sorted_warnings(self, warnings: Sequence[str]) -> tuple[list[str], list[str]]:
        """Those that hold for this model, and the notes that quote its origin's own figures."""
        if not self.is_edited:
            return list(warnings), []
        held, notes = with_caveats(warnings, self.origin, self.document)
        return [*held, *self._money_left_behind()], notes

    def as_json(self, notes: list[str]) -> Descent:
        return {
            "title": str(self.origin.get("title")),
            "changed_inputs": self.changed_inputs,
            "inputs": [
                {
                    "address": each.address,
                    "old": each.old.as_json() if each.old else None,
                    "new": self._cited(each),
                }
                for each in self.differences or ()
            ],
            "others": self.others,
            "notes": notes,
        }

    def _cited(self, each: Difference) -> dict[str, Any]:
        return each.new.as_json() | ({"source": UNCITED} if each.new.cell in self.uncited else {})

    def _money_left_behind(self) -> Iterator[str]:
        old, new = (each.get("currency") for each in (self.origin, self.document))
        if isinstance(old, str) and new and old != new and self.differences is not None:
            yield from unconverted(self.differences, self.inputs, old, new)


def is_wording(change: Change) -> bool:
    keys = change["pointer"].split("/")
    return keys[1] in WORDING or (len(keys) > 3 and keys[-1] in TEXTS)


def _outline(document: Any, with_cells: bool) -> dict[str, Any]:
    """With of each parameter just that it is there, and what a grid says of all its cells."""
    outline = {key: each for key, each in document.items() if key not in NOT_OF_THE_MODEL}
    parameters = document.get("parameters", {})
    if not with_cells:
        parameters = {name: _of_all_cells(each) for name, each in parameters.items()}
    return outline | {"parameters": parameters}


def _of_all_cells(written: Any) -> dict[str, Any]:
    is_grid = isinstance(written, dict) and "by" in written
    return {key: written[key] for key in ("by", "together", *TEXTS) if is_grid and key in written}
