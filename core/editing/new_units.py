"""A unit is only a label. These are the new ones that promise a conversion which nothing makes."""

from collections.abc import Iterator, Sequence

from core.editing.currencies import other_money
from core.editing.differences import Difference
from core.editing.scales import is_rescaled
from core.problems import some_of
from core.scenario.inputs import Inputs

NewUnit = tuple[str, str | None, str]
"""A parameter's name, a unit that it had, and the one that it has."""


def new_units(found: Sequence[Difference], old: Inputs, new: Inputs) -> list[NewUnit]:
    of_grids = (
        (name, old.parameters[name].record.unit, each.record.unit)
        for name, each in new.parameters.items()
        if name in old.parameters
    )
    of_cells = (
        (each.earlier.name, each.old.unit if each.old else each.earlier.record.unit, each.new.unit)
        for each in found
        if each.earlier and each.new.cell.written.unit
    )
    pairs = dict.fromkeys((*of_grids, *of_cells))
    return [(name, was, now) for name, was, now in pairs if now and now != was]


def other_scales(units: Sequence[NewUnit], found: Sequence[Difference]) -> Iterator[str]:
    """For a model whose formulas are as they were. A first unit for the same figure is just a label."""
    moved = {each.new.parameter.name for each in found if each.is_in_value} if units else set()
    rescaled = (
        f"{name} is now in '{now}', and " + (f"was in '{was}'" if was else "had no unit")
        for name, was, now in units
        if (was or name in moved) and is_rescaled(was, now)
    )
    if said := some_of(rescaled):
        yield (
            f"A new unit converts nothing: {said}. The formulas read the figure as they did before, "
            "so give it on the old scale."
        )


def other_moneys(units: Sequence[NewUnit], currency: str | None) -> Iterator[str]:
    foreign = (
        f"{name} is in {money}"
        for name, was, now in units
        if currency and (money := other_money(now, was, currency))
    )
    if said := some_of(foreign):
        yield f"By its unit, {said}. But the scenario is in {currency}, and a unit converts nothing."
