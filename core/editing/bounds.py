"""New values that their unit makes hard to believe. A share outside 0 to 1 is refused elsewhere."""

import re
from collections.abc import Iterator, Sequence

from core.editing.differences import Difference
from core.problems import listing, some_of
from core.scenario.cells import Parameter
from core.scenario.units import is_money, is_per_cent, is_share, is_utility


def unlikely_values(found: Sequence[Difference], currency: str | None) -> Iterator[str]:
    """Where an old cell of the parameter was as odd, its author knows what they are doing."""
    # Most cells of a large sheet are shares, which need no second look.
    found = [each for each in found if not is_share(each.new.unit)]
    moved = [each for each in found if each.is_in_value]
    earlier = {each.earlier for each in moved if each.earlier}
    olds = {parameter: {cell.value for cell in parameter.cells} for parameter in earlier}
    spans = {parameter: (min(each), max(each)) for parameter, each in olds.items() if each}
    said: dict[str, list[str]] = {}
    for each in moved:
        span = spans.get(each.earlier, (0, 0)) if each.earlier else (0, 0)
        if why := _fault(each.new.value, each.new.unit, span, currency):
            said.setdefault(why, []).append(f"{each.address} is now {each.new.value:g}")
    yield from (f"{some_of(cells)}, but {why}" for why, cells in said.items())
    yield from _odd_switches(found)
    yield from _unknown_codes(moved)


def _fault(
    value: float, unit: str | None, old: tuple[float, float], currency: str | None
) -> str | None:
    least, most = old
    if value < 0 <= least and (is_money(unit, currency) or unit == "ratio"):
        return "a price, a cost or a ratio is seldom below 0. Check its sign."
    if value > 1 >= most and is_utility(unit):
        return "a utility is at most 1, which is full health. Write 80% as 0.8."
    if (value > 100 >= most or value < 0 <= least) and is_per_cent(unit):
        return "a percentage of a whole lies in 0 to 100."
    return None


def _odd_switches(found: Sequence[Difference]) -> Iterator[str]:
    odd = (
        each.address for each in found if each.new.unit == "0 or 1" and each.new.value not in (0, 1)
    )
    if names := listing(odd):
        yield f"{names} should be 0 or 1. Any other figure may count as 1."


def _unknown_codes(moved: Sequence[Difference]) -> Iterator[str]:
    coded = [(each, each.earlier) for each in moved if each.earlier and each.new.unit == "code"]
    codes = {earlier: _codes(earlier) for earlier in {earlier for _, earlier in coded}}
    odd = (
        f"{each.address} is now {each.new.value:g}, and its known codes are "
        + ", ".join(f"{code:g}" for code in codes[earlier])
        for each, earlier in coded
        # One code alone says nothing of what the others are.
        if each.new.value not in codes[earlier] and (len(codes[earlier]) > 1 or each.new.value % 1)
    )
    if said := some_of(odd):
        yield f"{said}. The formulas may have no case for another."


def _codes(parameter: Parameter) -> list[float]:
    """Those that its cells have, and those that its label lists."""
    listed = map(float, re.findall(r"\b\d{1,6}\b", parameter.record.label or ""))
    return sorted({*listed, *(cell.value for cell in parameter.cells)})
