import pytest

from reports.headline import headline
from tests.support.models import choice, decision
from tests.support.subjects import subject


@pytest.mark.parametrize(
    ("cost", "effect", "said"),
    [
        (
            150,
            2,
            "costs 150 USD more and gives 2 more health, per person. That is 75 USD for each one. "
            "At 100 USD each, it is better",
        ),
        (-5, 1, "saves 5 USD and gives 1 more health, per person. At"),
        (
            -50,
            -1,
            "saves 50 USD and gives 1 fewer health, per person. "
            "That is 50 USD saved for each one given up. At 100 USD each, it is worse",
        ),
    ],
)
def test_the_headline_carries_the_signs_in_words(cost, effect, said):
    assert said in headline(subject(decision(cost, effect, currency="USD")))[0]


def test_the_headline_of_costs_alone_and_of_a_twin():
    model = decision(-5, 0, currency="GBP")
    model["comparisons"]["payer"] = {"cost": "cost", "comparator": "old"}
    assert headline(subject(model)) == ["Against old, new saves 5 GBP, per person."]

    twins = subject(
        choice(usual=(0, 0), a=(1, 1), b=(1, 1)), analysis={"type": "psa", "iterations": 2}
    )
    assert headline(twins)[1].endswith(
        "It is the same as a, which is the best strategy in 100.0% of draws."
    )
