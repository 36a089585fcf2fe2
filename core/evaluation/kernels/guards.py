"""Make a vector undefined where a function has no value."""

import math

from core.formulas.elementwise import TOLERANCE
from core.machine_code.assembly import Mask, Vector


def defined(x: Vector) -> Vector:
    """Undefined where it is infinite."""
    return x.times_plus(0, x)


def undefined_where(wrong: Mask, x: Vector) -> Vector:
    return wrong.choose(math.nan, x)


def not_negative(x: Vector) -> Vector:
    return undefined_where(x < -TOLERANCE, x)


def positive(x: Vector) -> Vector:
    return undefined_where(x <= 0, x)


def as_risk(p: Vector) -> Vector:
    clipped = (p < 0).choose(0, (p > 1).choose(1, p))
    return undefined_where((p < -TOLERANCE) | (p > 1 + TOLERANCE), clipped)
