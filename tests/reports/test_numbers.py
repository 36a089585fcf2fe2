import pytest

from reports.words.numbers import full, in_unit, percent, short, tick


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (41_150, "41,200"),
        (1_321_000_000, "1.32 billion"),
        (999_600, "1 million"),
        (-0.012345, "\u22120.0123"),
        (-0.0, "0"),
        (2.5e20, "2.5e+20"),
    ],
)
def test_a_sentence_has_three_digits_and_a_true_minus(value, text):
    assert short(value) == text


def test_tables_axes_and_shares():
    assert [full(1_234_567.8), full(0.123456)] == ["1,234,568", "0.1235"]
    assert [tick(5000), tick(5000, largest=20_000), tick(1.5e6)] == ["5,000", "5k", "1.5m"]
    assert [percent(0.995), percent(0.99999), percent(1), in_unit(0.3, "share")] == [
        "99.5%",
        "over 99.9%",
        "100%",
        "30%",
    ]
