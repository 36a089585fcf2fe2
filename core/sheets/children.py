"""The scenario that an upload makes from its parent, checked, with all that it changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from core.editing.differences import differences
from core.editing.history import History
from core.editing.origin import origin_of, packed
from core.editing.patching import changes
from core.model.model import Model
from core.results import Change
from core.runs import checked, warnings_of
from core.sheets.kept import Kept


@dataclass(frozen=True)
class Child:
    model: Model
    document: Any
    changes: list[Change]
    since_parent: History
    warnings: list[str]
    kept: Sequence[Kept] = ()
    absent: Sequence[str] = ()
    """The addresses of the cells for which the upload has no row."""


def child_of(parent: Model, document: Any, ancestor: Any = None) -> Child:
    """It carries its origin with it, so that a file of it knows its changes too."""
    found, limits = list(changes(parent.document, document)), parent.limits
    origin = origin_of(parent.document if ancestor is None else ancestor, limits)
    if found and ("origin" not in document or ancestor is not None):
        document = document | {"origin": packed(origin)}
    revision = checked(document, limits, origin)
    revision.remember(parent)
    model, since_parent = revision.model, revision.history
    if origin is not parent.document:
        since_parent = History(
            parent.document, document, model.inputs, differences(parent.inputs, model.inputs)
        )
    # Its variants are its parent's, which were checked with that; and each would be a whole compile.
    return Child(model, document, found, since_parent, warnings_of(revision, of_variants=False))
