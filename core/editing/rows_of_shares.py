"""When one share of a Dirichlet is set or split off, the rest of its row goes with it."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from core.editing.edits import Edit
from core.editing.places import Keys, Layout, Place
from core.problems import InvalidInput
from core.scenario.dimensions import OTHERS
from core.scenario.shares import SUM_TOLERANCE

Planned = Mapping[Keys, tuple[Place, Edit]]


def other_shares(layout: Layout, planned: Planned) -> Iterator[tuple[Place, Edit]]:
    """An edit for each share that no edit sets, in the rows where some edit names one."""
    family, names = layout.record.get("distribution"), [each.name for each in layout.grid.by]
    if not isinstance(family, dict) or family.get("over") not in names:
        return
    axis, rows = names.index(family["over"]), {}
    for place, edit in planned.values():
        padded = (*place.keys, *[OTHERS] * (len(names) - len(place.keys)))
        if "value" in edit.fields or not place.is_written:
            rows[padded[:axis], padded[axis + 1 :]] = edit
    for (before, after), cause in rows.items():
        if repeats := _row(layout, before, after, planned):
            yield from _balanced(layout, repeats, planned, cause)


def _row(layout: Layout, before: Keys, after: Keys, planned: Planned) -> list[tuple[Place, int]]:
    """Its places, with the number of elements that each stands for. Empty if it is no one row."""
    axis, found = len(before), {}
    repeats = Counter[Keys]()
    for name in layout.grid.by[axis].names:
        places = layout.places((*before, name, *after))
        if len(places) == 1 and places[0].keys not in planned and (origin := places[0].origin):
            key = origin.keys[axis] if axis < len(origin.keys) else OTHERS
            places = layout.places((*before, key, *after))
        if len(places) != 1:
            return []
        found[places[0].keys] = places[0]
        repeats[places[0].keys] += 1
    return [(found[keys], count) for keys, count in repeats.items()]


def _balanced(
    layout: Layout, row: list[tuple[Place, int]], planned: Planned, cause: Edit
) -> Iterator[tuple[Place, Edit]]:
    given, free = 0.0, []
    for place, repeats in row:
        fields = planned[place.keys][1].fields if place.keys in planned else {}
        if "value" in fields:
            given += repeats * fields["value"]
        elif place.origin is None:
            return  # the missing share is reported when the scenario is checked
        else:
            free.append((place, repeats, layout.cell_at(place)["value"], fields))
    rest = sum(repeats * value for _, repeats, value, _ in free)
    is_balanced = math.isclose(given + rest, 1, abs_tol=SUM_TOLERANCE)
    if not is_balanced and rest and given > 1 + SUM_TOLERANCE:
        detail = (
            f"The shares of '{layout.name}' that are set come to {given:g}, "
            "but a row sums to 1. Write 12% as 0.12."
        )
        raise InvalidInput([cause.blame("value", detail)])
    for place, _, value, fields in free:
        moved = {} if is_balanced or not value else {"value": value * max(1 - given, 0) / rest}
        yield place, replace(cause, keys=place.keys, fields={**fields, **moved})
