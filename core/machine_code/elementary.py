"""Exponentials and logarithms of vectors, from their series, good to the last bit or two.

A library's would take one draw at a time, and differ from one machine to the next.
"""

import math
from collections.abc import Sequence

from core.machine_code.assembly import Mask, Vector

ROUNDER = 1.5 * 2**52
"""Adding this rounds to a whole number, which is then the last bits of the sum."""
LN2_HIGH = float.fromhex("0x1.62e42feep-1")
LN2_LOW = 1.9082149292705877e-10
"""The high part has so few bits that a multiple of it is exact."""
LARGEST_EXPONENT, SQUARINGS = 709, 6
BIAS, FRACTION_BITS, SMALLEST_NORMAL = 1023, 52, 2.0**-1022


def exp(x: Vector) -> Vector:
    twos, rest = _reduced(_within(x, 800))
    half = (twos * 0.5).call("floor")  # in two steps, each of which is a normal number
    return (rest + 1) * _two_to_the(half) * _two_to_the(twos - half)


def expm1(x: Vector) -> Vector:
    """exp(x) - 1, for an x of at most `LARGEST_EXPONENT`."""
    twos, rest = _reduced((x < -60).choose(-60, x))
    scale = _two_to_the(twos)
    return scale.times_plus(rest, scale - 1)


def log(x: Vector) -> Vector:
    """With x = m 2^e, ln m = 2 artanh((m - 1) / (m + 1))."""
    is_tiny = x < SMALLEST_NORMAL
    scaled = is_tiny.choose(x * 2.0**64, x)
    m = scaled.with_bits(("and", 2**FRACTION_BITS - 1), ("or", BIAS << FRACTION_BITS))
    e = scaled.with_bits(("lshr", FRACTION_BITS), ("or", (BIAS + FRACTION_BITS) << FRACTION_BITS))
    e -= is_tiny.choose(2.0**FRACTION_BITS + BIAS + 64, 2.0**FRACTION_BITS + BIAS)
    is_high = m > math.sqrt(2)
    m, e = is_high.choose(m * 0.5, m), is_high.choose(e + 1, e)
    s = (m - 1) / (m + 1)
    square = s * s
    tail = (s * square).times_plus(
        polynomial(square, [2 / n for n in range(3, 23, 2)]), e * LN2_LOW
    )
    found = e.times_plus(LN2_HIGH, s.times_plus(2, tail))
    is_usual = (x > 0) & (x < math.inf)
    return is_usual.choose(found, x.test("oeq", 0).choose(-math.inf, (x < 0).choose(math.nan, x)))


def log1p(x: Vector) -> Vector:
    """What rounding takes from 1 + x is put back."""
    whole = x + 1
    return log(whole) + (whole > 0).choose((x - (whole - 1)) / whole, 0)


def power(base: Vector, exponent: Vector) -> Vector:
    """A small whole power is multiplied out, and a half is a root, so that 2^3 is 8 to the last bit."""
    is_whole = exponent.test("oeq", exponent.call("floor"))
    return (is_whole & (abs(exponent) < 1 << SQUARINGS)).either(
        lambda: _multiplied_out(base, exponent),
        lambda: exponent.test("oeq", 0.5).either(
            lambda: base.call("sqrt"), lambda: _by_logarithms(base, exponent, is_whole)
        ),
    )


def _by_logarithms(base: Vector, exponent: Vector, is_whole: Mask) -> Vector:
    size, half = exp(exponent * log(abs(base))), exponent * 0.5
    signed = half.test("oeq", half.call("floor")).choose(size, -size)
    return (base < 0).choose(is_whole.choose(signed, math.nan), size)


def _multiplied_out(base: Vector, exponent: Vector) -> Vector:
    product, left = base.code.constant(1), abs(exponent)
    for _ in range(SQUARINGS):
        halved = (left * 0.5).call("floor")
        product = (left > halved * 2).choose(product * base, product)
        base, left = base * base, halved
    return (exponent < 0).choose(base.code.constant(1) / product, product)


def _within(x: Vector, limit: float) -> Vector:
    return (x < -limit).choose(-limit, (x > limit).choose(limit, x))


def _reduced(x: Vector) -> tuple[Vector, Vector]:
    """k and exp(r) - 1, where x = k ln 2 + r, and r is at most ln 2 / 2 either way."""
    twos = x.times_plus(1 / math.log(2), ROUNDER) - ROUNDER
    r = twos.times_plus(-LN2_LOW, twos.times_plus(-LN2_HIGH, x))
    return twos, (r * r).times_plus(polynomial(r, [1 / math.factorial(n) for n in range(2, 14)]), r)


def _two_to_the(whole: Vector) -> Vector:
    return (whole + (ROUNDER + BIAS)).with_bits(("shl", FRACTION_BITS))


def polynomial(x: Vector, coefficients: Sequence[float]) -> Vector:
    """Lowest first. Its even and odd terms are summed side by side, which halves the wait."""
    square, halves = x * x, []
    for *lower, highest in (coefficients[0::2], coefficients[1::2]):
        total = x.code.constant(highest)
        for each in reversed(lower):
            total = total.times_plus(square, each)
        halves.append(total)
    return halves[1].times_plus(x, halves[0])
