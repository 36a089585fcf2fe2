"""The one way in which cells are changed, whether by a job, a sheet, a page or a fit."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from core.editing.cell_edits import CellChange, Remark
from core.editing.edits import Edit, Spread
from core.editing.joint_draws import JointDraws
from core.editing.places import CellJson, Keys, Layout, Place, Writer
from core.editing.rows_of_shares import other_shares
from core.problems import Problem, ProblemReport, listing, refuse
from core.scenario.addresses import has_moved_down
from core.scenario.dimensions import OTHERS, Dimension


@dataclass(frozen=True)
class Edited:
    document: Any
    before: Any
    """With the same cells written out, but none changed. Against it, a change is one field."""
    warnings: list[str]


class Editor:
    """Every edit is read against the document as it was, so their order does not matter."""

    def __init__(
        self,
        document: Any,
        dimensions: Mapping[str, Dimension],
        new_elements: Mapping[str, Collection[str]] | None = None,
    ) -> None:
        self.document, self.dimensions = document, dimensions
        self.layouts = {
            name: Layout(name, written, dimensions, new_elements or {})
            for name, written in document.get("parameters", {}).items()
        }
        self._edit_at: dict[str, Edit] = {}

    def blamed(self, problem: Problem) -> Problem:
        """A problem of the edited scenario, moved to where its edit was given if it is in an edited cell."""
        at, field = problem.pointer, ""
        while at and at not in self._edit_at:
            at, _, field = at.rpartition("/")
        return self._edit_at[at].blame(field, problem.detail) if at else problem

    def apply(
        self,
        edits: Iterable[Edit],
        spread: Spread = "keep",
        *,
        split: bool = False,
        entered: Mapping[str, Collection[str]] | None = None,
    ) -> Edited:
        """With `split`, a part of a cell becomes a cell of its own even if nothing in it changes.

        `entered` has, by parameter, the sources that a new value must not inherit.
        """
        by_parameter = defaultdict(list)
        for edit in edits:
            by_parameter[edit.parameter].append(edit)
        if not by_parameter:
            return Edited(self.document, self.document, [])
        joint = JointDraws(self.document, self.dimensions)
        work = _Work(joint, spread, split, self._edit_at, entered or {})
        before, after = dict(self.document["parameters"]), dict(self.document["parameters"])
        for name, own in by_parameter.items():
            with work.report.gathering():
                before[name], after[name] = work.edited(self.layouts[name], own)
        refuse(work.report.problems)
        samples = {"samples": work.joint.samples} if work.joint.samples else {}
        return Edited(
            self.document | {"parameters": after} | samples,
            self.document | {"parameters": before},
            [remark.value.format(listing(cells)) for remark, cells in work.remarks.items()],
        )


@dataclass
class _Work:
    joint: JointDraws
    spread: Spread
    split: bool
    edit_at: dict[str, Edit]
    entered: Mapping[str, Collection[str]]

    def __post_init__(self) -> None:
        self.report = ProblemReport()
        self.remarks: dict[Remark, list[str]] = defaultdict(list)

    def edited(self, layout: Layout, edits: list[Edit]) -> tuple[Any, Any]:
        """The parameter before and after."""
        planned = self._plan(layout, edits)
        before, after = (Writer(layout, self.joint.addresses) for _ in range(2))
        changes = {keys: self._change(layout, after, *each) for keys, each in planned.items()}
        if not self.split:
            planned = _that_matter(planned, changes)
        for place, edit in list(other_shares(layout, planned)):
            planned[place.keys] = place, edit
            change = changes[place.keys] = self._change(layout, after, place, edit)
            if change.new["value"] != change.old["value"]:
                change.remarks.append(Remark.SHARES_MOVED)
        for keys in sorted(planned, key=len):
            (place, edit), change, where = planned[keys], changes[keys], layout.address(keys)
            self.report.add(
                edit.blame(name, f"{where} {fault}") for name, fault in change.problems()
            )
            if place.origin and not place.is_written:
                before.write(keys, change.old)
            if change.new != change.old or not place.is_written:
                self.edit_at[after.write(keys, change.new)] = edit
            if place.origin and change.sample is not None:
                drawn_as = _drawn_as(layout, place)
                self.joint.set_column(
                    drawn_as if place.is_written else where, change.sample, drawn_as
                )
            for remark in change.remarks:
                self.remarks[remark].append(where)
        return before.written, after.written

    def _plan(self, layout: Layout, edits: list[Edit]) -> dict[Keys, tuple[Place, Edit]]:
        """Where two edits reach one place, the one that names more elements wins."""
        planned: dict[Keys, tuple[Place, Edit]] = {}
        for edit in sorted(edits, key=_named):
            for place in layout.places(edit.keys):
                earlier = planned.get(place.keys, (place, edit))[1]
                if _named(earlier) == _named(edit) and earlier.fields != edit.fields:
                    detail = f"{layout.address(place.keys)} is set twice, to different figures. Keep just one."
                    self.report.add([edit.blame("value", detail)])
                if place.origin or edit.fields.get("value") is not None:
                    planned[place.keys] = place, edit
        return planned

    def _change(self, layout: Layout, writer: Writer, place: Place, edit: Edit) -> CellChange:
        cell: CellJson = layout.cell_at(place)
        drawn_as = _drawn_as(layout, place)
        from_matrix = self.joint.standard_errors.get(drawn_as)
        if place.origin and not place.is_written and writer.may_be_drawn(place.origin.keys, cell):
            if from_matrix is not None:
                cell |= {"se": from_matrix, "distribution": "normal"}
            cell.setdefault("drawn_with", layout.address(place.origin.keys))
        has_covariance = place.is_written and from_matrix is not None
        change = CellChange(cell, layout.record, self.joint.column(drawn_as), has_covariance)
        change.apply(edit.fields, self.spread)
        if "source" not in edit.fields and (sources := self.entered.get(layout.name)):
            change.uncite(sources)
        return change


def _named(edit: Edit) -> int:
    return len(edit.keys) - edit.keys.count(OTHERS)


def _drawn_as(layout: Layout, place: Place) -> str:
    """The address by which samples and correlations know the cell that stands for a place."""
    if place.origin is None:
        return ""
    own, earlier = layout.address(place.origin.keys), layout.cell_at(place).get("drawn_with")
    return str(earlier) if earlier and has_moved_down(own, earlier) else own


def _that_matter(
    planned: dict[Keys, tuple[Place, Edit]], changes: Mapping[Keys, CellChange]
) -> dict[Keys, tuple[Place, Edit]]:
    """A part that is given the figure it has needs no cell of its own, unless the rest is moving."""
    moving = {
        place.origin.keys
        for keys, (place, _) in planned.items()
        if place.origin and changes[keys].new != changes[keys].old
    }
    return {
        keys: (place, edit)
        for keys, (place, edit) in planned.items()
        if place.origin is None or place.is_written or place.origin.keys in moving
    }
