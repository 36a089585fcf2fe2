import numpy as np
import pytest

from core.economics.series import Series, Term
from core.economics.series_loop import sums_in_a_loop
from core.economics.summaries import follow, mean_of, summarise

BOTH_WAYS = pytest.mark.parametrize("compiled", [False, True])


def awkward_rows(count):
    """Skewed both ways, in order both ways, all alike, mostly ties, and of every size."""
    random = np.random.default_rng(count)
    skewed = random.lognormal(0, 3, count)
    rare, tiny = random.random(count) < 0.02, 5e-324 * random.integers(0, 4, count)
    ordered = np.sort(skewed)
    return np.array(
        [skewed, -skewed, ordered, ordered[::-1], np.full(count, 0.1), skewed.round(), rare, tiny]
    )


@BOTH_WAYS
@pytest.mark.parametrize("level", [0.01, 0.5, 0.95, 0.999, 1 - 1e-16])
@pytest.mark.parametrize("count", [2, 41, 400, 801, 10_007])
def test_a_summary_is_numpys_whatever_the_order_and_the_ties(count, level, compiled):
    rows = awkward_rows(count)
    found = summarise(rows, level, compiled=compiled)
    ends = np.quantile(rows, [(1 - level) / 2, (1 + level) / 2], axis=-1)
    np.testing.assert_allclose([found.low, found.high], ends, rtol=1e-11, atol=1e-320)
    np.testing.assert_allclose(found.mean, rows.mean(axis=-1), rtol=1e-11, atol=1e-320)
    np.testing.assert_allclose(found.sd, rows.std(axis=-1, ddof=1), rtol=1e-11, atol=1e-15)
    assert np.array_equal(found.mean, mean_of(rows, compiled=compiled))
    assert (found.mean[4], found.sd[4]) == (0.1, 0)


@BOTH_WAYS
def test_the_spread_of_vast_draws_is_not_lost(compiled):
    found = summarise(np.arange(10_000.0)[None] * 1e147, 0.95, compiled=compiled)
    assert found.sd == pytest.approx([1e147 * (10_000 * 10_001 / 12) ** 0.5])


@BOTH_WAYS
@pytest.mark.parametrize("place", [0, -1])
def test_undefined_draws_rank_last(place, compiled):
    rows = np.arange(10_001.0)[None]
    rows[0, place] = np.nan
    found, moved = summarise(rows, 0.95, compiled=compiled), place == 0
    assert [*found.low, *found.high] == pytest.approx([250 + moved, 9750 + moved])
    assert np.isnan(found.mean).all()


@BOTH_WAYS
def test_a_net_benefit_is_followed_as_the_draws_mount_up_and_is_zero_in_a_tie(compiled):
    cost, gain = np.random.default_rng(0).normal(50, 9, (2, 3, 4, 1003))
    cost[2], gain[2] = cost[0] * (1 + 1e-13), gain[0]
    terms = [Term(gain[1:], gain[0], 3), Term(cost[1:], cost[0], -1)]

    found = follow(Series(terms, 1e-9), [10, 333, 1003], 0.9, compiled=compiled)

    benefit = 3 * (gain[1] - gain[0]) - (cost[1] - cost[0])
    for at, count in enumerate((10, 333, 1003)):
        some = benefit[:, :count]
        assert found.means[0, :, at] == pytest.approx(some.mean(axis=-1), rel=1e-11)
        assert found.errors[0, :, at] == pytest.approx(
            some.std(axis=-1, ddof=1) / count**0.5, rel=1e-11
        )
    assert found.low[0] == pytest.approx(np.quantile(benefit, 0.05, axis=-1), rel=1e-12)
    assert not np.any([found.means[1], found.errors[1]])


@pytest.mark.parametrize(
    ("draws", "counts"), [(399, [399]), (500, [501]), (500, [0, 500]), (500, [9, 9, 500])]
)
def test_the_loop_refuses_sizes_that_it_would_read_beyond(draws, counts):
    with pytest.raises(ValueError, match="sizes"):
        sums_in_a_loop(Series([Term(np.ones(draws), np.zeros(1))]), counts, 0.9)
