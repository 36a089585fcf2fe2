"""A scenario as a job has it: its variants, patch and values applied, and all that they changed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from core.editing import sense
from core.editing.bounds import unlikely_values
from core.editing.building_in import built_in
from core.editing.clashes import clashes, other_answers
from core.editing.conversion import unrepriced, was_money
from core.editing.differences import Difference, differences
from core.editing.editor import Edited, Editor
from core.editing.edits import Edit, Values, edits_of
from core.editing.history import History, is_wording
from core.editing.new_units import new_units, other_moneys, other_scales
from core.editing.origin import origin_of, packed
from core.editing.patching import changes, merge_patch, one_after_another
from core.editing.scenario_patches import patched, with_variants
from core.editing.variant_hints import naming_variants
from core.evaluation.idle_edits import idle_edits, unused_additions
from core.evaluation.negative_outcomes import turned_negative
from core.evaluation.note_conditions import uncalled_for
from core.limits import Limits
from core.model.cache import compiled
from core.model.model import Model
from core.problems import InvalidInput, Problem, listing, refuse
from core.results import Change
from core.scenario.shape_problems import validate

JOINT = ("samples", "correlations")
HOLD_FORMULAS = ("formulas", "markov", "outcomes", "population", "comparisons")


@dataclass(frozen=True, kw_only=True)
class Revision:
    model: Model
    stored: Any
    origin: Any
    variants: Sequence[str] = ()
    base: Any
    """The stored scenario with the variants."""
    steps: Sequence[Edited] = ()
    """The patch, and then the values."""
    _models: dict[int, tuple[Any, Model | None]] = field(default_factory=dict)
    """By the identity of a document, which is kept so that no other can take its place."""

    @property
    def document(self) -> Any:
        return self.steps[-1].document if self.steps else self.base

    @property
    def changes(self) -> list[Change]:
        return one_after_another(*(changes(each.before, each.document) for each in self.steps))

    @cached_property
    def history(self) -> History:
        document, origin = self.document, self.base
        if self.origin is not self.stored:
            origin = self.origin
            for name in self.variants:
                with suppress(InvalidInput):  # it is not one of the origin's
                    origin = with_variants(origin, [name])
        found = [] if origin is document else self.differences(origin, document)
        is_chain = self.steps and self.origin is not self.stored
        latest = self.differences(self.base, document) if is_chain else None
        return History(origin, document, self.model.inputs, found, latest or ())

    def to_save(self, title: str | None = None) -> tuple[Any, Any]:
        """As a scenario of its own, and its origin. Both have the variants built in."""
        origin = built_in(self.history.origin, self.origin, self.variants)
        document = built_in(self.document, self.stored, self.variants)
        if "origin" in document:
            document = document | {"origin": packed(origin)}
        return document | ({"title": title} if title else {}), origin

    def remember(self, model: Model) -> None:
        """So that its document is not compiled again. The cache keeps few large ones."""
        self._models[id(model.document)] = model.document, model

    def differences(self, old: Any, new: Any) -> list[Difference] | None:
        before, after = self._compiled(old), self._compiled(new)
        return differences(before.inputs, after.inputs) if before and after else None

    def warnings(self, options: Any = None) -> Iterator[str]:
        """Of the job's own edits. Those of a stored scenario were given when it was made.

        But a value that makes no sense spoils every result, so that is told each time.
        """
        patches = {name: self.stored["variants"][name]["patch"] for name in self.variants}
        clashing = list(clashes(patches))
        for earlier, later, place in clashing:
            yield (
                f"The variants '{earlier}' and '{later}' exclude each other: both set '{place[:2][-1]}', "
                f"and there '{later}' wins. Choose one of them."
            )
        told = {(earlier, later) for earlier, later, _ in clashing}
        for *pair, question in other_answers(self.variants, self.model.scenario.presentation):
            if tuple(pair) not in told:
                yield (
                    f"The variants {listing(pair)} exclude each other, as answers to one question: "
                    f"{question.rstrip('?')}. Choose one of them."
                )
        if self.base.get("parameters") is not self.stored.get("parameters"):
            yield from self._variant_warnings()
        yield from unused_additions(self.model, self.stored, options)
        for step in self.steps:
            yield from step.warnings
        if self.steps:
            yield from self.warnings_since(self.base, options)
        if self.origin is not self.stored:
            yield from self._senseless_since_origin()

    def sorted_warnings(self, warnings: Sequence[str]) -> tuple[list[str], list[str]]:
        """Those that hold for this model, and the notes that quote its origin's own figures."""
        idle = uncalled_for(self.model, self.history.differences or ())
        return self.history.sorted_warnings([each for each in warnings if each not in idle])

    def warnings_since(self, earlier: Any, options: Any = None) -> Iterator[str]:
        if before := self._compiled(earlier):
            yield from edit_warnings(
                before, self.model, differences(before.inputs, self.model.inputs), options
            )

    def _senseless_since_origin(self) -> Iterator[str]:
        history = self.history
        told = {each.new.cell for each in history.latest}
        stored = [each for each in history.differences or () if each.new.cell not in told]
        yield from unlikely_values(stored, self.model.scenario.currency)
        if any(each.is_in_value for each in stored) and (origin := self._compiled(history.origin)):
            yield from turned_negative(origin, self.model)

    def _variant_warnings(self) -> Iterator[str]:
        found = self.differences(self.stored, self.base) or []
        yield from sense.draws_left_behind(found)
        own = [] if self.origin is self.stored else self.differences(self.origin, self.stored) or []
        edited = {each.new.cell for each in own if each.is_in_value}
        if names := listing(
            each.address
            for each in found
            if each.old and each.old.cell in edited and each.is_in_value
        ):
            yield (
                f"The variant {listing(self.variants)} puts a figure of its own "
                f"in the place of the one that was entered for {names}."
            )

    def _compiled(self, document: Any) -> Model | None:
        """None for one that is unsound, as a scenario may be until its patch mends it."""
        if document is self.document:
            return self.model
        if id(document) not in self._models:
            self._models[id(document)] = document, None
            with suppress(InvalidInput):
                self._models[id(document)] = document, compiled(document, self.model.limits)
        return self._models[id(document)][1]


def revise(
    document: Any,
    limits: Limits,
    *,
    variants: Sequence[str] = (),
    patch: Mapping[str, Any] | None = None,
    values: Mapping[str, Any] | None = None,
    spread: str = "keep",
    ancestor: Any = None,
) -> Revision:
    """`ancestor` is the first scenario of those that it was saved from, if it was."""
    base = with_variants(document, variants)
    steps = [patched(base, patch)] if patch else []
    if patch and patch.keys() & JOINT:
        steps[0] = _with_joint_cells(base, dict(patch), limits) or steps[0]
    model = compiled(steps[0].document if steps else base, limits)
    given = validate(Values, {"values": dict(values or {}), "spread": spread})
    if given.values:
        editor = Editor(model.document, model.dimensions)
        with naming_variants(model.document, "run the job with that variant."):
            edits = edits_of(given.values, model.inputs)
        steps.append(editor.apply(edits, given.spread))
        model = compiled(steps[-1].document, limits)
    origin = origin_of(document if ancestor is None else ancestor, limits)
    revision = Revision(
        model=model, stored=document, origin=origin, variants=variants, base=base, steps=steps
    )
    if patch and "parameters" in patch:
        refuse(sense.share_problems(revision.differences(base, revision.document) or []))
    return revision


def as_run(
    document: Any, variants: Sequence[str], whole_patch: Any, ancestor: Any, limits: Limits
) -> Revision:
    """Of a finished job. Its edits are not judged again, whatever a later release would make of them."""
    base = with_variants(document, variants)
    steps = [Edited(merge_patch(base, whole_patch), base, [])] if whole_patch else []
    return Revision(
        model=compiled(steps[0].document if steps else base, limits),
        stored=document,
        origin=origin_of(document if ancestor is None else ancestor, limits),
        variants=variants,
        base=base,
        steps=steps,
    )


def edit_warnings(
    before: Model, after: Model, found: Sequence[Difference], options: Any = None
) -> Iterator[str]:
    """What is doubtful in any edit, however it was made."""
    old_money = before.scenario.currency
    if old_money == after.scenario.currency:
        old_money = None
    yield from sense.far_moves(found, before.inputs, old_money)
    units = new_units(found, before.inputs, after.inputs)
    if units and not _has_new_formulas(before, after):
        yield from other_scales(units, found)
    yield from other_moneys(units, after.scenario.currency)
    yield from unrepriced(found, before.scenario, after.scenario)
    yield from unlikely_values(found, after.scenario.currency)
    if any(each.is_in_value for each in found):
        yield from turned_negative(before, after)
    yield from sense.spread_left_behind(found)
    yield from sense.covariance_left_behind(found)
    yield from sense.draws_left_behind(found)
    # With a new currency every amount has to move, whether or not a result rests on it.
    chosen = [each for each in found if not was_money(each, old_money)] if old_money else found
    yield from idle_edits(after, chosen, before.dimensions, options)


def _has_new_formulas(before: Model, after: Model) -> bool:
    old, new = ({key: each.document.get(key) for key in HOLD_FORMULAS} for each in (before, after))
    return not all(map(is_wording, changes(old, new)))


def with_cells_named(model: Model, texts: Iterable[str]) -> Model:
    """With a cell of its own for each text that is the address of a part of one."""
    editor, edits = Editor(model.document, model.dimensions), []
    for text in texts:
        if "[" in text and model.inputs.cell_at(text) is None:
            with suppress(InvalidInput):
                parameter, keys = model.inputs.find_keys(text, "")
                if len(editor.layouts[parameter.name].places(keys)) == 1:
                    edits.append(
                        Edit(parameter.name, keys, {}, lambda _, detail: Problem("", detail))
                    )
    return compiled(editor.apply(edits, split=True).document, model.limits) if edits else model


def _with_joint_cells(base: Any, patch: dict[str, Any], limits: Limits) -> Edited | None:
    """A patch's samples and correlations may name cells that are not yet written apart."""
    joint = {key: patch.pop(key) for key in JOINT if key in patch}
    first = patched(base, patch)
    try:
        model = with_cells_named(compiled(first.document, limits), texts_in(joint))
    except InvalidInput:
        return None
    return replace(first, document=patched(model.document, joint).document)


def texts_in(part: Any) -> Iterator[str]:
    """Every key and text in some JSON."""
    if isinstance(part, str):
        yield part
    elif isinstance(part, dict | list):
        for each in [*part, *part.values()] if isinstance(part, dict) else part:
            yield from texts_in(each)
