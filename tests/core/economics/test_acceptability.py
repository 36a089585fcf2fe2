import numpy as np
import pytest

from core.economics.acceptability import acceptability


@pytest.mark.parametrize("compiled", [False, True])
def test_chances_and_the_evpi_are_those_of_a_plain_count(compiled):
    """Whole numbers make many ties, which go to the comparator, or else are shared."""
    cost, gain = np.random.default_rng(0).integers(0, 6, (2, 3, 1003)).astype(float)
    thresholds = np.array([0, 0.37, 1, 2.9])
    found = acceptability(cost, gain, thresholds, [1, 0, 2], compiled=compiled)

    benefit = thresholds[:, None, None] * gain - cost
    best = benefit == benefit.max(axis=1, keepdims=True)
    best[:, [0, 2]] &= ~best[:, [1]]
    assert found.probability == pytest.approx(
        (best / best.sum(axis=1, keepdims=True)).mean(axis=-1)
    )
    assert found.beats_comparator == pytest.approx((benefit > benefit[:, [1]]).mean(axis=-1))
    assert found.evpi == pytest.approx(
        benefit.max(axis=1).mean(axis=-1) - benefit.mean(axis=-1).max(axis=1)
    )


def test_with_no_tie_the_compiled_tally_is_the_same_as_numpys():
    cost, gain = np.random.default_rng(1).normal(size=(2, 4, 1003))
    one, other = (
        acceptability(cost, gain, np.linspace(0, 3, 9), [2, 0, 1, 3], compiled=each)
        for each in (False, True)
    )

    assert np.array_equal(other.probability, one.probability)
    assert np.array_equal(other.beats_comparator, one.beats_comparator)
    assert other.evpi == pytest.approx(one.evpi, rel=1e-12)
