"""A model as someone is working on it: its choices and edits may not all fit together yet."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from core.limits import Limits
from core.model.model import Model
from core.problems import InvalidInput
from core.revisions import Revision
from core.runs import Run, prepare
from reports.subject import Subject


@dataclass(frozen=True, kw_only=True)
class Draft:
    document: Any
    limits: Limits
    ancestor: Any = None
    variants: Sequence[str] = ()
    patch: Mapping[str, Any] | None = None
    values: Mapping[str, Any]
    spread: str = "follow"
    view: Mapping[str, Any]

    @property
    def unedited(self) -> Model:
        """With its variants and patch, but not its values."""
        return self._without_values.model

    @cached_property
    def revision(self) -> Revision:
        """It has no values while one of them is at fault."""
        if self.applicable:
            with suppress(InvalidInput):
                return self.run().revision
        return self._without_values

    @cached_property
    def _without_values(self) -> Revision:
        return self.run(values={}).revision

    @cached_property
    def applicable(self) -> dict[str, Any]:
        """The values whose cells exist under these variants."""
        found = {}
        for address, value in self.values.items():
            with suppress(InvalidInput):
                self.unedited.inputs.find_keys(address, "")
                found[address] = value
        return found

    @cached_property
    def known_view(self) -> dict[str, Any]:
        """Without any name that this model lacks."""
        model = self.unedited
        known = {
            "comparison": model.comparisons,
            "group": model.groups,
            "strategy": model.strategies,
        }
        view = {kind: name for kind, name in self.view.items() if name in known.get(kind, [name])}
        groups = model.dimensions["group"]
        # A total of one group is that group, which has a name and inputs of its own.
        if len(groups.summed) == 1 and not model.scenario.presentation.group:
            view.setdefault("group", groups.names[groups.summed[0]])
        return view

    def run(
        self,
        analysis: Mapping[str, Any] | None = None,
        *,
        values: Mapping[str, Any] | None = None,
        preview: bool = False,
    ) -> Run:
        return prepare(
            self.document,
            variants=self.variants,
            patch=self.patch,
            values=self.applicable if values is None else values,
            spread=self.spread,
            ancestor=self.ancestor,
            analysis=analysis,
            limits=self.limits,
            preview=preview,
        )

    def told(self, run: Run) -> Subject:
        return Subject(run.model, run.execute().to_dict(), {"view": self.known_view})

    def unrun(self, model: Model) -> Subject:
        """It knows its comparison, group and words, but has no table."""
        provenance = {"analysis": {"type": "deterministic"}}
        return Subject(model, {"provenance": provenance, "tables": {}}, {"view": self.known_view})
