"""The dimensions along which values vary, and the rules for names."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from core.arrays import Indices
from core.problems import ProblemReport, listing, pointer, unknown
from core.scenario.schema import Scenario, Span

OVERALL = "overall"
OTHERS = "*"
MOST_IN_A_SPAN = 100_000
TIME_NAMES = ("cycle", "cycle_years", "time", "state_time")
RESERVED_NAMES = (*TIME_NAMES, "strategy", "group", "rest", "and", "or", "not")


@dataclass(frozen=True, eq=False)
class Dimension:
    name: str
    elements: Sequence[str | float]
    left_out: frozenset[str] = frozenset()
    """The groups that are not in the total."""
    like: Mapping[int, int] = field(default_factory=dict)
    """For each strategy that is like another, that one's position. Each comes after its model."""
    is_history: bool = False
    """Whether it is `state_time`, a clock or a counter."""

    def __len__(self) -> int:
        return len(self.elements)

    @cached_property
    def built_in(self) -> bool:
        return self.name in ("strategy", "group")

    @property
    def numeric(self) -> bool:
        return not isinstance(self.elements[0], str)

    @cached_property
    def names(self) -> list[str]:
        return [str(element) for element in self.elements]

    @cached_property
    def summed(self) -> Indices:
        """The positions that a sum takes in. By name where the order is only that of JSON keys."""
        positions = [at for at, name in enumerate(self.names) if name not in self.left_out]
        if self.built_in:
            positions.sort(key=self.names.__getitem__)
        return np.array(positions, dtype=np.intp)

    def find(self, key: str) -> int | None:
        """The position of an element. Numeric keys match by value."""
        if (position := self._positions.get(key)) is None and self.numeric:
            with suppress(ValueError):
                return self._positions.get(float(key))
        return position

    def as_listed(self, key: str) -> str:
        """As an address has it: 5 for 5.0."""
        position = self.find(key)
        return key if position is None else self.names[position]

    def with_followers(self, position: int) -> list[int]:
        """A strategy, and those that are like it."""
        found = [position]
        for follower, model in self.like.items():
            if model in found:
                found.append(follower)
        return found

    def no_such(self, key: str) -> str:
        if self.name == "group" and self.names == [OVERALL]:
            return f"There is no group '{key}': this scenario has no 'groups'. Add them."
        return unknown(self.name, key, self.names)

    @cached_property
    def _positions(self) -> dict[str | float, int]:
        """By name, and by number too."""
        return {key: at for keys in (self.names, self.elements) for at, key in enumerate(keys)}


def read_dimensions(scenario: Scenario, report: ProblemReport) -> dict[str, Dimension]:
    """The sound dimensions. With no groups, `group` has the one element `overall`."""
    check_elements(scenario.strategies, "/strategies", report)
    check_elements(scenario.groups, "/groups", report, also_reserved=OVERALL)
    left_out = frozenset(name for name, group in scenario.groups.items() if not group.in_total)
    dimensions = {
        "strategy": Dimension(
            "strategy", list(scenario.strategies), like=_likenesses(scenario, report)
        ),
        "group": Dimension("group", list(scenario.groups) or [OVERALL], left_out),
    }
    for name, written in scenario.dimensions.items():
        fault = _fault_in_span(written) if isinstance(written, Span) else None
        if fault := fault or _fault_in(elements := _listed(written)):
            report.error(pointer("dimensions", name), fault)
        elif name not in RESERVED_NAMES:
            dimensions[name] = Dimension(name, elements)
    return dimensions


def _likenesses(scenario: Scenario, report: ProblemReport) -> dict[int, int]:
    names = list(scenario.strategies)
    waiting = {
        name: each.like for name, each in scenario.strategies.items() if each.like is not None
    }
    like: dict[int, int] = {}
    while ready := [
        name for name, model in waiting.items() if model in names and model not in waiting
    ]:
        like |= {names.index(name): names.index(waiting.pop(name)) for name in ready}
    for name, model in waiting.items():
        at = pointer("strategies", name, "like")
        if model not in names:
            report.error(at, unknown("strategy", model, (each for each in names if each != name)))
        elif all(each in names for each in waiting.values()):
            report.error(
                at,
                f"'{name}' leads to a circle of 'like'. Name a strategy that has cells of its own.",
            )
        like[names.index(name)] = -1
    # One that is at fault takes a stand-in, so that no grid is blamed for lacking it.
    sound = next((at for at in range(len(names)) if at not in like), None)
    return {} if sound is None else {at: sound if to < 0 else to for at, to in like.items()}


def check_elements(
    names: Iterable[str], at: str, report: ProblemReport, also_reserved: str | None = None
) -> None:
    for name in names:
        if name in (OTHERS, "value", also_reserved):
            report.error(at + pointer(name), f"The name '{name}' is reserved. Choose another.")


def check_identifiers(scenario: Scenario, report: ProblemReport) -> None:
    """Parameters, formulas, outcomes, dimensions, clocks and counters share one name space."""
    first_use: dict[str, str] = {}
    sections = {
        key: getattr(scenario, key) for key in ("dimensions", "parameters", "formulas", "outcomes")
    }
    if markov := scenario.markov:
        sections |= {"markov/clocks": markov.clocks, "markov/counters": markov.counters}
    for section, names in sections.items():
        for name in names:
            at = f"/{section}{pointer(name)}"
            if name in RESERVED_NAMES:
                report.error(at, f"The name '{name}' is reserved. Choose another.")
            elif not name.isidentifier():
                rule = "letters, digits and _ alone, with no digit first"
                report.error(at, f"'{name}' cannot be used in a formula. Name it with {rule}.")
            elif first_use.setdefault(name, section) != section:
                report.error(at, f"'{name}' is also a name in '{first_use[name]}'. Rename one.")


def _listed(written: Sequence[str | float] | Span) -> Sequence[str | float]:
    if not isinstance(written, Span):
        return written
    count = round((written.to - written.start) / written.step)
    numbers = (float(f"{written.start + at * written.step:.12g}") for at in range(count + 1))
    numbers = (0.0 if abs(each) < 1e-9 * written.step else each for each in numbers)
    return [int(each) if each.is_integer() else each for each in numbers]


def _fault_in_span(span: Span) -> str | None:
    steps = (span.to - span.start) / span.step
    if steps < 0:
        return f"The numbers must rise, but 'to' ({span.to:g}) is below 'from' ({span.start:g})."
    if steps >= MOST_IN_A_SPAN:
        return f"This is over {MOST_IN_A_SPAN:,} numbers. Take a larger 'step'."
    if abs(steps - round(steps)) > 1e-6:
        return f"Steps of {span.step:g} from {span.start:g} do not land on {span.to:g}. Change 'to' or 'step'."
    return None


def _fault_in(elements: Sequence[str | float]) -> str | None:
    texts = [element for element in elements if isinstance(element, str)]
    if not elements:
        return "A dimension needs at least one element."
    if not texts:
        falls = [(a, b) for a, b in pairwise(map(float, elements)) if b <= a]
        return (
            f"The numbers must rise, but {falls[0][1]:g} follows {falls[0][0]:g}."
            if falls
            else None
        )
    if len(texts) < len(elements):
        return "A dimension is all names or all numbers. Put quotes on all of them, or on none."
    if reserved := {OTHERS, "value"}.intersection(texts):
        return f"The name {listing(sorted(reserved))} is reserved. Choose another."
    repeated = [text for text, count in Counter(texts).items() if count > 1]
    return f"{listing(repeated)} is listed twice. Keep just one." if repeated else None
