import numpy as np
import pytest

from core.economics.percentiles import interval


@pytest.mark.parametrize("level", [0.5, 0.9, 0.95, 0.999, 1 - 1e-16])
@pytest.mark.parametrize("count", [1, 2, 41, 801, 10_000, 10_007])
def test_an_interval_is_numpys_whatever_the_order_and_the_ties(count, level):
    random = np.random.default_rng(count)
    skewed = random.lognormal(0, 3, count)
    rows = np.array(
        [
            skewed,
            -skewed,
            np.sort(skewed),
            np.zeros(count),
            skewed.round(),
            random.random(count) < 0.02,
        ]
    )
    expected = np.quantile(rows, [(1 - level) / 2, (1 + level) / 2], axis=-1)
    np.testing.assert_allclose(interval(rows, level), expected, rtol=1e-11)


@pytest.mark.parametrize("place", [0, -1])
def test_undefined_draws_rank_last(place):
    rows = np.arange(10_001.0)[None]
    rows[0, place] = np.nan
    moved = place == 0
    assert np.ravel(interval(rows, 0.95)) == pytest.approx([250 + moved, 9750 + moved])
