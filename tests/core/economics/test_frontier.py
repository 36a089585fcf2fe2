from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from core.economics.frontier import frontier


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=7))
def test_the_frontier_is_that_of_the_definitions(points):
    def standing(cost, gain):
        if any(c <= cost and g >= gain and (c, g) != (cost, gain) for c, g in points):
            return "dominated"
        mixes = (pair for pair in combinations(sorted(points), 2) if pair[0][0] < cost < pair[1][0])
        beaten = any(
            (g1 - gain) * (c2 - c1) + (cost - c1) * (g2 - g1) > 0 for (c1, g1), (c2, g2) in mixes
        )
        return "extended" if beaten else "efficient"

    # Tenths are inexact in binary, so a point on a line is on it only to within rounding.
    found = frontier([cost * 0.1 for cost, _ in points], [gain * 0.7 for _, gain in points])
    assert [each for each, _ in found] == [standing(*point) for point in points]
