"""Every operator and function of the formula language, in one table."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

import numpy as np

from core.formulas import along, elementwise, survival
from core.formulas.elementwise import truth
from core.formulas.graph import TOO_LARGE, Operation


class Kind(Enum):
    EACH = auto()
    """Element by element."""
    REDUCES = auto()
    """Along the dimension named second, which it removes."""
    RUNS = auto()
    """Along the dimension named second, in its order, which it keeps."""
    READS = auto()
    """Finds a position among a table's keys, at which the table is read."""
    KEYS = auto()
    SPLINE = auto()
    RENAMES = auto()


@dataclass(frozen=True)
class Function:
    parameters: str
    """As the user sees them. One in [brackets] is optional, and ... is any number more."""
    apply: Callable[..., Any]
    undefined_if: str = TOO_LARGE
    kind: Kind = Kind.EACH

    def takes(self, count: int) -> bool:
        names = self.parameters.split(", ")
        needed = [name for name in names if name.isidentifier()]
        return len(needed) <= count and (count <= len(names) or "..." in names)


RISK = "the risk is outside 0 to 1"
BELOW_TABLE = "the table has no key that low"
NO_CURVE = "a time or rate is below 0, or a shape, scale, sdlog or sigma is not above 0"
NO_LOGARITHM = "only a number above 0 has a logarithm"

OPERATORS = {
    "or": Function("a, b", truth(np.logical_or)),
    "and": Function("a, b", truth(np.logical_and)),
    "not": Function("a", truth(np.logical_not)),
    "<": Function("a, b", truth(np.less)),
    "<=": Function("a, b", truth(np.less_equal)),
    ">": Function("a, b", truth(np.greater)),
    ">=": Function("a, b", truth(np.greater_equal)),
    "==": Function("a, b", truth(np.equal)),
    "!=": Function("a, b", truth(np.not_equal)),
    "+": Function("a, b", np.add),
    "-": Function("a, b", np.subtract),
    "*": Function("a, b", np.multiply),
    "/": Function("a, b", np.divide, "it is a division by zero, or by very nearly zero"),
    "unary -": Function("a", np.negative),
    "^": Function("a, b", elementwise.power, "the power has no real value, or is too large"),
}

FUNCTIONS = {
    "if": Function("test, then, otherwise", elementwise.choose),
    "min": Function("a, b, ...", elementwise.least),
    "max": Function("a, b, ...", elementwise.greatest),
    "abs": Function("x", np.abs),
    "exp": Function("x", np.exp),
    "ln": Function("x", np.log, NO_LOGARITHM),
    "log10": Function("x", np.log10, NO_LOGARITHM),
    "sqrt": Function("x", np.sqrt, "a number below 0 has no square root"),
    "floor": Function("x", np.floor),
    "ceil": Function("x", np.ceil),
    "round": Function("x, [digits]", elementwise.rounded),
    "mod": Function("a, b", elementwise.remainder, "it is a division by zero"),
    "logit": Function("p", elementwise.logit, "only a number between 0 and 1 has a logit"),
    "expit": Function("x", elementwise.expit),
    "normal_cdf": Function("z", elementwise.normal_cdf),
    "rate_to_prob": Function(
        "rate, [years]", elementwise.rate_to_prob, "the rate or the time is below 0"
    ),
    "prob_to_rate": Function(
        "p, [years]", elementwise.prob_to_rate, f"{RISK} or is 1, or the time is not above 0"
    ),
    "rescale_prob": Function(
        "p, from_years, to_years", elementwise.rescale_prob, f"{RISK}, or a time is not above 0"
    ),
    "apply_odds_ratio": Function(
        "p, odds_ratio", elementwise.apply_odds_ratio, f"{RISK}, or the ratio is not above 0"
    ),
    "apply_hazard_ratio": Function(
        "p, hazard_ratio", elementwise.apply_hazard_ratio, f"{RISK}, or the ratio is below 0"
    ),
    **{
        f"{name}_{what}": Function(f"{parameters}, {times}", partial(apply, curve), NO_CURVE)
        for what, times, apply in (
            ("prob", "time, years", survival.risk),
            ("survival", "time", survival.survival),
        )
        for name, (parameters, curve) in survival.CURVES.items()
    },
    "spline": Function("table, x", np.asarray, kind=Kind.SPLINE),
    "lookup": Function("table, x", along.step_position, BELOW_TABLE, Kind.READS),
    "interpolate": Function("table, x", along.linear_position, BELOW_TABLE, Kind.READS),
    "sum": Function("x, dimension", along.total, kind=Kind.REDUCES),
    "product": Function("x, dimension", along.product, kind=Kind.REDUCES),
    "highest": Function("x, dimension", along.highest, kind=Kind.REDUCES),
    "lowest": Function("x, dimension", along.lowest, kind=Kind.REDUCES),
    "marked": Function(
        "x, dimension, mark, [weight]",
        along.marked,
        "just one element must be marked with 1, and the others with 0",
        Kind.REDUCES,
    ),
    "gini": Function(
        "x, dimension, [weight]",
        along.gini,
        "a weight is below 0, or the weights or the weighted values sum to 0",
        Kind.REDUCES,
    ),
    "running_sum": Function("x, dimension", along.running_sum, kind=Kind.RUNS),
    "running_product": Function("x, dimension", along.running_product, kind=Kind.RUNS),
    "cascade": Function(
        "coverage, dimension, [rank]", along.cascade, "a coverage is outside 0 to 1", Kind.RUNS
    ),
    "rename": Function("x, dimension, other_dimension", np.asarray, kind=Kind.RENAMES),
    "key": Function("dimension", np.asarray, kind=Kind.KEYS),
}

OPERATIONS = {
    name: Operation(name, function.apply, undefined_if=function.undefined_if)
    for name, function in (OPERATORS | FUNCTIONS).items()
}
