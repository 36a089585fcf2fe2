"""The length of time that an amount or a risk is for, followed from the inputs that say so.

Whatever might be a conversion ends the trail, so that a sound formula is never accused.
"""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from core.doubts.probe import Probe
from core.doubts.switches import is_brief
from core.doubts.wording import plain_words, words_of
from core.formulas.graph import Node, in_order
from core.formulas.parameter_nodes import parameters_in

YEARS_IN = {"yearly": 1, "monthly": 1 / 12, "weekly": 1 / 52, "daily": 1 / 365}
ONE_OFF = "one-off"
AMOUNT = r"(?= (costs?|price|fee|risk|rate|prob\w*|mortality|incidence|hazard)\b|$)"
SAYS = {
    "yearly": re.compile(r"\b(annual|annually|yearly|annum|(a|per|each) year)\b"),
    "monthly": re.compile(rf"\b(monthly{AMOUNT}|(a|per|each) month\b)"),
    "weekly": re.compile(rf"\b(weekly{AMOUNT}|(a|per|each) week\b)"),
    "daily": re.compile(rf"\b(daily{AMOUNT}|(a|per|each) day\b)"),
    ONE_OFF: re.compile(rf"\b((one ?off|one ?time|lump sum|paid once)\b|up ?front{AMOUNT})"),
}
SAYS_NONE = re.compile(
    r"\b(cycles?|discount\w*|inflation|growth|increase|decline|ratio|hr|rr"
    r"|(\d+|two|three|four|five|six|ten|once|twice|times) (\w+ly|a \w+))\b"
)
A_LENGTH = re.compile(r"\b(dt|length|duration|step|(day|week|month|quarter|season|year|cycle)s?)\b")
CURVES = (
    "weibull_prob",
    "gompertz_prob",
    "loglogistic_prob",
    "lognormal_prob",
    "gamma_prob",
    "gengamma_prob",
)
KEEP_THE_FIRST = ("pick", "spread", "line up", "table", "apply_odds_ratio")
KEEP_ANY = ("grid", "+", "-", "min", "max")
KEEP_A_RISK = ("exp", "ln", "unary -")
ROUGHLY = 0.1
"""Four weeks pass for a month."""
TOO_LARGE_TO_CONVERT = 3


@dataclass(frozen=True)
class Period:
    source: str
    """The input or formula that says it, or a survival curve."""
    kind: str
    """One of `SAYS`; empty for a curve."""
    years: float
    """After any conversions on the way. NaN for a one-off amount."""


def stated_kind(name: str, label: str | None, unit: str | None) -> str | None:
    """A unit is trusted before a name, and a name before a label."""
    for text in filter(None, (unit, name, label)):
        words = plain_words(text.replace("/", " per "))
        kinds = [kind for kind, pattern in SAYS.items() if pattern.search(words)]
        if len(kinds) > 1 or SAYS_NONE.search(words):
            return None
        if kinds:
            return kinds[0]
    return None


def pace(probe: Probe, clock: Node) -> float | None:
    """How far a value moves in each of the first cycles, if that is steady and above 0."""
    steps = np.diff(probe.values(clock)[:3], axis=0)
    steady = steps.size and steps.flat[0] > 0 and np.allclose(steps, steps.flat[0])
    return float(steps.flat[0]) if steady else None


class Periods:
    def __init__(self, probe: Probe) -> None:
        self.probe, self._stated = probe, {}
        scenario, scope = probe.model.scenario, probe.scope()
        for name, record in (*scenario.formulas.items(), *scenario.parameters.items()):
            node = scope.node(name)
            kind = stated_kind(name, getattr(record, "label", None), getattr(record, "unit", None))
            # A plain number shares its node with every other use of that number.
            if kind and node.literal is None:
                self._stated[node.key] = Period(name, kind, YEARS_IN.get(kind, math.nan))

    def misfits(self, formula: Node, wanted: float, *, is_risk: bool = False) -> list[Period]:
        """The terms that are for another length of time than `wanted`, in years."""
        found: dict[int, list[Period]] = {}
        for node in in_order([formula]):
            own, below = self._stated.get(node.key), [found[each.key] for each in node.arguments]
            periods = self._follow(node, below, wanted, is_risk) or ([own] if own else [])
            found[node.key] = list({each.source: each for each in periods}.values())
        return [
            each
            for each in found[formula.key]
            if not math.isclose(each.years, wanted, rel_tol=ROUGHLY)
        ]

    def _follow(
        self, node: Node, below: list[list[Period]], wanted: float, is_risk: bool
    ) -> list[Period]:
        name, arguments = node.operation.name, node.arguments
        if name in CURVES:
            step, years = pace(self.probe, arguments[-2]), self._constant(arguments[-1])
            return [Period(name, "", wanted * years / step)] if step and years else []
        if not any(below):
            return []
        if name in KEEP_THE_FIRST or (is_risk and name in KEEP_A_RISK):
            return below[0]
        if name == "sum" and (along := node.operation.along):
            return [] if A_LENGTH.search(plain_words(along.name)) else below[0]
        if name in KEEP_ANY:
            is_a_factor = not is_risk and any(each.literal == 1 for each in arguments)
            return [] if is_a_factor else [each for some in below for each in some]
        if name == "if":
            test = self.probe.values(arguments[0])
            sides = zip(below[1:], (test != 0, test == 0), strict=True)
            return [each for some, on in sides if on.any() and not is_brief(on) for each in some]
        if name == "*" and not all(below):
            factor = arguments[1] if below[0] else arguments[0]
            return [each for each in below[0] or below[1] if self._keeps(factor, each, wanted)]
        if name == "apply_hazard_ratio":
            return [each for each in below[0] if self._is_a_ratio(arguments[1], each, wanted)]
        scale = self._stretch(node)
        # Any other length was chosen with the units in mind, as for a risk within 30 days.
        if scale and (scale == 1 or (is_risk and scale == wanted)):
            return [replace(each, years=each.years * scale) for each in below[0]]
        return []

    def _stretch(self, node: Node) -> float | None:
        """How many times as long a function makes the period of its first argument."""
        match node.operation.name, [self._constant(each) for each in node.arguments[1:]]:
            case "rate_to_prob" | "prob_to_rate", []:
                return 1
            case ("rate_to_prob", [years]) | ("exponential_prob", [_, years]):
                return years
            case "prob_to_rate", [years] if years:
                return 1 / years
            case "rescale_prob", [before, after] if before and after:
                return after / before
        return None

    def _keeps(self, factor: Node, period: Period, wanted: float) -> bool:
        """Whether a factor is a lasting switch, or is too large to shorten the period enough."""
        values = self.probe.values(factor)
        if ((values == 0) | (values == 1)).all():
            return bool(values.any()) and not is_brief(values == 1) and not self._converts(factor)
        least = TOO_LARGE_TO_CONVERT * wanted / period.years
        is_large = least < 1 and len(values) == 1 and values.max() >= least
        return bool(is_large) and not self._converts(factor)

    def _is_a_ratio(self, ratio: Node, period: Period, wanted: float) -> bool:
        """A hazard ratio of 1/12 is one way to make a yearly risk a monthly one."""
        conversion = np.isclose(self.probe.values(ratio), wanted / period.years, rtol=ROUGHLY)
        return not conversion.any() and not self._converts(ratio)

    def _converts(self, factor: Node) -> bool:
        if factor.has("cycle"):
            return False  # its `cycle_years` is there to tell the time
        length = self.probe.cohort.horizon.cycle_years
        return any(
            each.operation.name == "/" or (length != 1 and each.literal == length)
            for each in in_order([factor])
        ) or any(
            A_LENGTH.search(words_of(each.name, each.record)) for each in parameters_in([factor])
        )

    def _constant(self, node: Node) -> float | None:
        values = self.probe.values(node)
        return float(values.flat[0]) if (values == values.flat[0]).all() else None
