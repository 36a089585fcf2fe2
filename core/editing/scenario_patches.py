"""A merge patch on a scenario, and its variants, which are patches with names.

A plain merge would lose a grid's other elements wherever one entry stood for them all, and would
find nothing to merge onto under a strategy that is like another. So room is made for it first.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from core.editing.editor import Edited, Editor
from core.editing.edits import Edit
from core.editing.elements import without_entries
from core.editing.joint_draws import JointDraws
from core.editing.patching import merge_patch
from core.editing.places import Keys, Layout, Writer
from core.limits import DEFAULT_LIMITS
from core.problems import InvalidInput, Problem, ProblemReport, pointer, refuse, unknown
from core.scenario.dimensions import OTHERS, Dimension, read_dimensions
from core.scenario.grids import CELL_KEYS, is_one_entry, read_entries
from core.scenario.inputs import read_inputs
from core.scenario.levels import is_whole
from core.scenario.schema import Scenario
from core.scenario.shape_problems import validate

Path = tuple[str, ...]


def patched(document: Any, patch: Mapping[str, Any] | None) -> Edited:
    before = document
    if patch and any(_grids(document, patch)):
        with suppress(InvalidInput):  # what is misshapen is left for the compiler to report
            before = _with_room(document, patch)
    if not patch:
        return Edited(document, before, [])
    room = before
    for dimension, gone in _dropped(document, patch):
        room = without_entries(room, dimension, gone)
    return Edited(merge_patch(room, dict(patch)), before, [])


def with_variants(document: Any, names: Sequence[str], at: str = "/variants") -> Any:
    """The document with these of its variants applied in order. `at` is where they were named."""
    offered = document.get("variants") if isinstance(document, dict) else None
    offered = offered if isinstance(offered, dict) else {}
    refuse(
        Problem(f"{at}/{index}", unknown("variant", name, offered))
        for index, name in enumerate(names)
        if name not in offered
    )
    for name in names:
        if isinstance(variant := offered[name], dict) and isinstance(variant.get("patch"), dict):
            document = patched(document, variant["patch"]).document
    return document


def _dropped(document: Any, patch: Mapping[str, Any]) -> Iterator[tuple[str, set[str]]]:
    """The names that the patch takes out of each dimension. It need not take them out of each grid."""
    if not isinstance(document, dict):
        return
    if isinstance(groups := patch.get("groups"), dict):
        yield "group", {name for name, each in groups.items() if each is None and name != OTHERS}
    old, new = document.get("dimensions"), patch.get("dimensions")
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return
    for name in old.keys() & new.keys():
        if isinstance(old[name], list) and isinstance(new[name], list):
            yield (
                name,
                {each for each in old[name] if isinstance(each, str) and each not in new[name]},
            )


def _grids(written: Any, patch: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Each grid into whose levels the patch reaches, with what it gives as `values`."""
    if not (isinstance(written, dict) and isinstance(patch, Mapping)) or path == ("variants",):
        return
    if isinstance(written.get("by"), list) and "values" in written:
        if (
            isinstance(patch.get("values"), dict)
            and patch.get("by", written["by"]) == written["by"]
        ):
            yield path, patch["values"]
        return
    for key, inner in patch.items():
        yield from _grids(written.get(key), inner, (*path, key))


def _with_room(document: Any, patch: Mapping[str, Any]) -> Any:
    given = patch.get("strategies")
    added = given.items() if isinstance(given, dict) else ()
    alike = {name: each for name, each in added if isinstance(each, dict) and each.get("like")}
    scenario, report = (
        validate(Scenario, merge_patch(document, {"strategies": alike})),
        ProblemReport(),
    )
    dimensions = read_dimensions(scenario, report)
    refuse(report.problems)
    grids = {
        path: values
        for path, values in _grids(document, patch)
        if _is_sound(_at(document, path), dimensions)
    }
    inherited = [
        Edit(path[1], keys, {}, lambda _, detail: Problem(pointer("patch", "parameters"), detail))
        for path, values in grids.items()
        if path[0] == "parameters"
        for keys in _inherited(values, [dimensions[name] for name in _at(document, path)["by"]])
    ]
    layouts = {path: Layout(path[-1], _at(document, path), dimensions) for path in grids}
    if not inherited and not any(
        list(_in_the_way(each, grids[path])) for path, each in layouts.items()
    ):
        return document
    read_inputs(scenario, dimensions, DEFAULT_LIMITS, report)
    refuse(report.problems)
    document = Editor(document, dimensions).apply(inherited, split=True).document
    drawn_jointly = JointDraws(document, dimensions).addresses
    for path, values in grids.items():
        layout = Layout(path[-1], _at(document, path), dimensions)
        writer = Writer(layout, drawn_jointly)
        for keys in _in_the_way(layout, values):
            writer.open(keys)
        document = _replaced(document, path, writer.written)
    return document


def _is_sound(grid: Any, dimensions: Mapping[str, Dimension]) -> bool:
    if not all(isinstance(name, str) and name in dimensions for name in grid["by"]):
        return False
    report = ProblemReport()
    read_entries([dimensions[name] for name in grid["by"]], grid["values"], "", report)
    return not report.problems


def _is_level(patch: Any, by: Sequence[Dimension]) -> bool:
    """Whether this part of a patch names elements, and no field of a cell."""
    if not (by and isinstance(patch, dict)):
        return False
    return not any(key in ("value", *CELL_KEYS) and by[0].find(key) is None for key in patch)


def _inherited(
    patch: Any, by: Sequence[Dimension], keys: Keys = (), is_alike: bool = False
) -> Iterator[Keys]:
    """The keys of what the patch gives for strategies that are like others."""
    if not _is_level(patch, by):
        if is_alike and patch is not None:
            yield keys
        return
    for key, inner in patch.items():
        if (position := by[0].find(key)) is not None or key == OTHERS:
            below = (*keys, by[0].as_listed(key))
            yield from _inherited(inner, by[1:], below, is_alike or position in by[0].like)


def _in_the_way(layout: Layout, values: Any) -> Iterator[Keys]:
    """The keys of each list or single entry that the patch would replace with just a part."""

    def walk(written: Any, patch: Any, keys: Keys) -> Iterator[Keys]:
        by = layout.grid.by[len(keys) :]
        if written is None or not _is_level(patch, by):
            return
        if isinstance(written, list) or is_one_entry(written, by[0]):
            if not isinstance(written, dict) and is_whole(
                read_entries(by, patch, "", ProblemReport())
            ):
                return
            yield keys
            is_list = isinstance(written, list)
            written = dict(zip(by[0].names, written, strict=True)) if is_list else {OTHERS: written}
        for key, inner in patch.items():
            yield from walk(written.get(key), inner, (*keys, key))

    return walk(layout.record["values"], values, ())


def _at(document: Any, path: Path) -> Any:
    return _at(document[path[0]], path[1:]) if path else document


def _replaced(document: Any, path: Path, part: Any) -> Any:
    return document | {path[0]: _replaced(document[path[0]], path[1:], part)} if path else part
