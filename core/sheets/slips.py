"""A new name that lacks values, because it is a slip for another."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from core.editing.editor import Editor
from core.problems import Problem
from core.sheets.rows import Row
from core.suggestions import nearest

MOST_TRIED = 30
"""Each is compared with every other name."""


def with_slips_named(
    problems: Sequence[Problem],
    rows: Sequence[Row],
    editor: Editor,
    new_elements: Mapping[str, Collection[str]],
) -> list[Problem]:
    """The cell of each slip, in the place of the missing values that it explains."""
    found = list(problems)
    for kind, new in new_elements.items():
        dimension = editor.dimensions[kind]
        missing = {each: _missing(each, kind, dimension.names) for each in found}
        if dimension.numeric or not any(missing.values()):
            continue
        named, slips, explained = _rows_by_name(rows, editor, kind), [], set[str]()
        lacking = dict.fromkeys(name for names in missing.values() for name in names)
        for name in list(lacking)[:MOST_TRIED]:
            twin = nearest(name, (each for each in dimension.names if each != name))
            if twin is None or name in explained:
                continue
            for slip, meant in ((name, twin), (twin, name)):
                if slip in new and len(named[slip]) == 1:
                    (row,) = named[slip].values()
                    slips.append(_slip(row, kind, slip, meant))
                    explained |= {slip, meant}
                    break
        others = (each for each in found if not missing[each] or set(missing[each]) - explained)
        found = [*slips, *others]
    return found


def _missing(problem: Problem, kind: str, names: Sequence[str]) -> list[str]:
    listed = re.match(rf"No value for {kind} '(.*)'(?: and [\d,]+ more)?\. Add", problem.detail)
    return [each for each in listed[1].split("', '") if each in names] if listed else []


def _rows_by_name(rows: Sequence[Row], editor: Editor, kind: str) -> dict[str, dict[str, Row]]:
    """For each name, its first row in each parameter."""
    found: dict[str, dict[str, Row]] = defaultdict(dict)
    for row in rows:
        by = editor.layouts[row.edit.parameter].grid.by
        for dimension, key in zip(by, row.edit.keys, strict=False):
            if dimension.name == kind:
                found[key].setdefault(row.edit.parameter, row)
    return found


def _slip(row: Row, kind: str, slip: str, meant: str) -> Problem:
    column = row.entry.keys.get(kind, row.entry.parameter)[1]
    return row.entry.problem(
        column,
        f"the {kind} '{slip}' is named only for '{row.edit.parameter}'. Did you mean '{meant}'? "
        f"If it is a {kind} of its own, give each of the two its other values.",
    )
