"""The standard normal distribution on vectors, with all its digits far into the tails.

The method is that of Shepherd and Laframboise (1981), Mathematics of Computation 36(153).
"""

from core.machine_code.assembly import Vector
from core.machine_code.elementary import exp, polynomial

MIDDLE = 5
TAIL = [
    0.769193049750063,
    -0.6653825028900568,
    0.49530561596998063,
    -0.31353315667128584,
    0.16502036617018967,
    -0.06911863870695671,
    0.02079506680331947,
    -0.002993376760347635,
    -0.0007978694284287862,
    0.0005448989774454366,
    -5.9375585163440916e-05,
    -4.976236467507681e-05,
    1.6680843519640492e-05,
    3.97945718079205e-06,
    -2.768861633372941e-06,
    -3.337060350835977e-07,
    4.334561019475754e-07,
    3.8753309224358427e-08,
    -6.740161179772032e-08,
    -7.068045653980928e-09,
    9.268659037027123e-09,
    1.3221029627817035e-09,
    -7.84279636363593e-10,
    -1.4191921893580774e-10,
]
"""Chebyshev's fit of degree 23 to (z + 5) exp(z^2 / 2) Phi(-z), in powers of (z - 5) / (z + 5). It is within 2e-17."""


def normal_cdf(z: Vector) -> Vector:
    inverse = z.code.constant(1) / (abs(z) + MIDDLE)
    tail = polynomial(inverse.times_plus(-2 * MIDDLE, 1), TAIL) * inverse * exp(z * z * -0.5)
    return (z < 0).choose(tail, 1 - tail)
