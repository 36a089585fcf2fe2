import math

import numpy as np
import pytest

from tests.support.edits import draws_of, edited, result_of, told, written
from tests.support.models import decision, formula, normal, row, span

PSA = {"type": "psa"}


def priced(cell, **parts):
    return decision("p", 1, 900, parameters={"p": cell}, **parts)


def moved(cell, value, spread="follow"):
    found = written(edited(priced(cell), {"p": value}, spread=spread), "p")
    return {name: each for name, each in found.items() if name != "unit"}


def test_by_default_a_range_stays_and_a_far_move_is_named():
    assert moved(span(5, 4, 6), 9, "keep") == span(9, 4, 6)
    assert told(
        result_of(priced(span(5, 4, 6)), {"p": 9}).warnings, "p is 9, outside its range 4 to 6"
    )
    assert told(
        result_of(priced(normal(5, 1)), {"p": 7.1}).warnings,
        "p moved from 5 to 7.1",
        "twice its se",
    )
    assert result_of(priced(normal(5, 1)), {"p": 6.9}).warnings == []


def test_a_spread_follows_in_proportion_or_on_the_odds():
    assert moved(span(5, 4, 6) | {"se": 0.5}, 10) == span(10, 8, 12) | {"se": 1}
    # The odds go from 1 to 4, so those of the ends go from 1/4 and 3 to 1 and 12.
    assert moved(span(0.5, 0.2, 0.75) | {"unit": "share"}, 0.8) == pytest.approx(
        span(0.8, 1 / 2, 12 / 13)
    )
    assert moved(span(50, 20, 75) | {"unit": "percent"}, 80) == pytest.approx(
        span(80, 50, 1200 / 13)
    )
    assert moved(span(0, -1, 1), 3) == span(3, 2, 4)
    assert moved(span(5, 4, 6), {"value": 10, "low": 1, "high": 11}) == span(10, 1, 11)


def test_a_share_can_be_moved_anywhere_and_is_fixed_at_its_ends():
    cell = span(0.001, 0, 0.101) | {"distribution": "beta"}
    for value in (0.0001, 0.5, 0.95, 0.9999):
        model = edited(priced(cell), {"p": value}, spread="follow")
        assert model.inputs.cells["p"].distribution.moments()[0] == pytest.approx(value)
    for spread in ("keep", "follow"):
        assert told(
            result_of(priced(cell), {"p": 1}, spread=spread).warnings, "no longer draws 'p'"
        )


@pytest.mark.parametrize("spread", ["keep", "follow"])
@pytest.mark.parametrize(
    ("more", "variation"),
    [
        ({"distribution": {"type": "gamma", "shape": 4, "scale": 250}}, 1 / 2),
        ({"distribution": {"type": "normal", "mean": 1000, "sd": 100}}, 1 / 10),
        (
            {"distribution": {"type": "lognormal", "meanlog": math.log(1000) - 0.02, "sdlog": 0.2}},
            math.expm1(0.04) ** 0.5,
        ),
        ({"distribution": "uniform", "low": 700, "high": 1300}, 0.6 / 12**0.5),
        ({"sample": [500, 800, 1700]}, np.std([0.5, 0.8, 1.7])),
    ],
)
def test_a_price_cut_reaches_the_psa(more, variation, spread):
    cell = {"value": 1000} | more
    samples = {"fit": {"p": cell.pop("sample")}} if "sample" in cell else {}
    model = priced(cell, samples=samples)
    draws = draws_of(edited(model, {"p": 800}, spread=spread))["p"]
    assert (draws.mean(), draws.std() / draws.mean()) == pytest.approx((800, variation), rel=0.02)

    result = result_of(model, {"p": 800}, PSA, spread=spread)
    assert row(result.tables["comparisons"], strategy="new")["net_benefit"] == pytest.approx(
        900 - 800, abs=12
    )
    assert result.warnings == []
    as_written = result_of(model, patch={"parameters": {"p": {"value": 990}}})
    assert told(as_written.warnings, "A PSA ignores the new value of 'p'")


def test_a_ratio_stays_the_median_and_a_share_stays_below_1():
    ratio = {
        "value": 0.5,
        "distribution": {"type": "lognormal", "meanlog": math.log(0.5), "sdlog": 0.4},
    }
    assert moved(ratio, 0.7)["distribution"]["meanlog"] == pytest.approx(math.log(0.7))
    counted = moved({"value": 0.2, "distribution": {"type": "beta", "alpha": 20, "beta": 80}}, 0.8)
    assert counted["distribution"] == pytest.approx({"type": "beta", "alpha": 80, "beta": 20})
    sampled = formula(
        "p",
        parameters={"p": {"value": 0.5, "unit": "share"}},
        samples={"fit": {"p": [0.2, 0.4, 0.9]}},
    )
    draws = edited(sampled, {"p": 0.9}).document["samples"]["fit"]["p"]
    assert (np.mean(draws), max(draws) < 1) == (pytest.approx(0.9), True)


def test_a_new_range_replaces_an_se_that_was_left():
    cell = span(58, 29, 87) | normal(58, 29)
    result = result_of(priced(cell), {"p": span(80, 60, 100)})
    assert {"pointer": "/parameters/p/se", "old": 29, "new": None} in result.provenance["changes"]
    assert told(result.warnings, "replaces the old 'se'")
    assert moved(cell, span(80, 60, 100) | {"se": 29})["se"] == 29
    assert told(
        result_of(priced(cell), patch={"parameters": {"p": span(80, 60, 100)}}).warnings,
        "ignores the new range",
    )


def test_a_new_spread_is_never_dropped_in_silence():
    cell = {"value": 4, "distribution": {"type": "gamma", "shape": 4, "scale": 1}}
    assert moved(cell, {"se": 0.1}) == {"value": 4, "se": 0.1, "distribution": "gamma"}
    assert told(
        result_of(priced(cell), {"p": {"low": 3, "high": 5}}).warnings,
        "does not use the new spread",
    )
    assert told(
        result_of(priced(cell), patch={"parameters": {"p": 5}}).warnings, "a bare number replaces"
    )
