"""After a change of currency, every amount should have moved by about the same factor."""

import pytest

from tests.support.edits import imported, result_of, told
from tests.support.models import formula, grid

PRICES = formula(
    "a + b + c",
    currency="USD",
    population=1,
    groups={"North": {}, "South": {}},
    parameters={
        "a": {"value": 10, "unit": "USD"},
        "b": {"value": 30, "unit": "USD a year"},
        "c": grid("group", {"North": 2, "South": 8}, unit="USD"),
        "unused": {"value": 1, "unit": "USD"},
    },
)


def converted(rate, b, south="South", c=8):
    sheet = (
        f"parameter,group,value,unit\na,,{10 * rate},XOF\nb,,{b},XOF a year\nunused,,{rate},XOF\n"
        f"c,North,{2 * rate},XOF\nc,{south},{c * rate},XOF"
    )
    return imported(PRICES, sheet, "group")


@pytest.mark.parametrize(("rate", "b"), [(600, 35), (600, 18), (600, 18_000_000), (5, 33)])
def test_an_amount_that_is_out_of_line_is_questioned_in_every_result(rate, b):
    child = converted(rate, b)
    for warnings in (child.warnings, result_of(child.document).warnings):
        assert told(
            warnings, f"about {rate} times", f"but b is {b:g}, and was 30. Is that still in USD"
        )


def test_a_new_groups_amount_is_judged_by_the_old_groups():
    assert told(converted(600, 18_000, "East", 0.01).warnings, "but c[East] is 6.")
    assert result_of(converted(600, 18_000, "East", 20).document).warnings == []


@pytest.mark.parametrize("b", [6_000, 18_000, 60_000])
def test_local_prices_and_amounts_that_nothing_uses_earn_no_warning(b):
    child = converted(600, b)
    assert not [each for each in child.warnings if "USD" in each or "no outcome" in each]
    assert result_of(child.document).warnings == []


def test_a_new_price_year_over_the_old_prices_is_asked_about():
    dated, said = PRICES | {"price_year": 2016}, "no amount in USD has changed since it was 2016"
    assert told(imported(dated, "about,text\nprice year,2024").warnings, said)
    assert told(result_of(dated, patch={"price_year": 2024}).warnings, said)
    assert result_of(dated, {"a": 13}, patch={"price_year": 2024}).warnings == []
    assert result_of(PRICES, patch={"price_year": 2024}).warnings == []
