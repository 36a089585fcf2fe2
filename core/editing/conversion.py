"""After a change of currency or price year, the amounts that seem still to be in the old one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median, median_high, median_low

from core.editing.differences import Difference
from core.problems import listing, some_of
from core.scenario.cells import Parameter
from core.scenario.inputs import Inputs
from core.scenario.schema import Scenario
from core.scenario.units import is_money, names_currency

OUT_OF_LINE = 10
"""Prices differ between countries, but seldom by so much more than other prices do."""
HARDLY_MOVED, CLEARLY_MOVED = 1.5, 4


def unconverted(found: Sequence[Difference], inputs: Inputs, old: str, new: str) -> Iterator[str]:
    moved = {each.new.cell for each in found if each.is_in_value}
    left = (
        cell.address
        for each in inputs.parameters.values()
        for cell in each.cells
        if cell.value and cell not in moved
        if any(names_currency(each.unit_of(cell), money) for money in (old, new))
    )
    if names := listing(left):
        yield f"The currency is now {new}, but these amounts are as they were in {old}: {names}. Convert them."
    amounts = [each for each in found if each.is_in_value and was_money(each, old)]
    yield from _out_of_line(amounts, old, new)


def unrepriced(found: Sequence[Difference], old: Scenario, new: Scenario) -> Iterator[str]:
    """Only if no amount moved at all, since some prices do stay as they were."""
    then, now, money = old.price_year, new.price_year, new.currency
    if not (then and now and money) or then == now or money != old.currency:
        return
    if not any(each.is_in_value and was_money(each, money) for each in found):
        yield (
            f"The price year is now {now}, but no amount in {money} has changed since it was {then}. "
            f"A price year inflates nothing: give each amount in the prices of {now}."
        )


def was_money(each: Difference, currency: str | None) -> bool:
    if each.old:
        return is_money(each.old.unit, currency)
    return each.earlier is not None and is_money(each.earlier.record.unit, currency)


def _out_of_line(amounts: Sequence[Difference], old: str, new: str) -> Iterator[str]:
    earlier = {each.earlier for each in amounts if each.earlier and not each.old}
    sizes = {parameter: _sizes(parameter) for parameter in earlier}
    factors: dict[str, list[float]] = defaultdict(list)
    judged = []
    for each in amounts:
        # A new element may be like any of the old ones.
        were = [abs(each.old.value)] * 3 if each.old else each.earlier and sizes[each.earlier]
        if were and were[0] and (now := abs(each.new.value)):
            most, middle, least = (now / was for was in were)
            factors[each.new.parameter.name].append(middle)
            judged.append((each, least, most))
    if len(judged) < 2:
        return
    # Each parameter has one vote, however many cells; if there is just one, its cells have.
    ballots = list(factors.values())
    votes = list(map(median, ballots)) if len(ballots) > 1 else ballots[0]
    usual = max(median_low(votes), median_high(votes), key=_fold)
    odd = (
        f"{each.address} is {each.new.value:g}"
        + (f", and was {each.old.value:g}" if each.old else "")
        for each, least, most in judged
        if not least / OUT_OF_LINE < usual < most * OUT_OF_LINE
        or (each.old and _fold(most) < HARDLY_MOVED and _fold(usual) > CLEARLY_MOVED)
    )
    if said := some_of(odd):
        rate = f"{usual:,.0f}" if usual >= 100 else f"{usual:.2g}"
        yield (
            f"In {new}, other amounts are about {rate} times what they were in {old}, but {said}. "
            f"Is that still in {old}, or on another scale?"
        )


def _sizes(parameter: Parameter) -> list[float]:
    """The least, the median and the most, of those that are not 0."""
    sizes = [abs(cell.value) for cell in parameter.cells if cell.value]
    return [min(sizes), median(sizes), max(sizes)] if sizes else []


def _fold(factor: float) -> float:
    return max(factor, 1 / factor) if factor else float("inf")
