import pytest

from core.runs import prepare
from tests.support.doubts import only_warning, says
from tests.support.models import run, two_groups


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        ("deterministic", {}),
        ("psa", {"iterations": 2}),
        ("scale_up", {"budget": 100}),
        ("budget", {}),
        ("equity", {"baseline": "life"}),
        ("league", {}),
    ],
)
def test_groups_with_no_population(analysis, options):
    def is_warned(model):
        return any("no 'population'" in each for each in run(model, analysis, **options).warnings)

    model = two_groups()
    del model["population"]
    assert (is_warned(model), is_warned(model | {"population": 1})) == (True, False)


@pytest.mark.parametrize(
    ("outcome", "mention"),
    [
        ({"formula": "cost / max(health, 1e-9)"}, "mean of the groups' ratios"),
        ({"formula": "if(strategy.new, 100 * (cost / health), 0)"}, "mean of the groups' ratios"),
        ({"formula": "cost_each / gain", "label": "ICER"}, "mean of the groups' ratios"),
        ({"formula": "cost / max(health, 1e-9)", "additive": False}, ""),
        ({"formula": "cost / people"}, ""),
        ({"formula": "health - cost / 100"}, ""),
    ],
)
def test_a_ratio_that_would_be_averaged(outcome, mention):
    model = two_groups()
    model["outcomes"]["x"] = outcome
    assert says(only_warning(model), mention)


def test_a_plan_for_health_says_that_it_ignores_the_options_of_equity():
    ignored = only_warning(two_groups(), "scale_up", budget=100, baseline="life", aversion=10)
    assert "no account of 'aversion', 'baseline'" in ignored
    stored = prepare(two_groups(), analysis={"type": "scale_up", "budget": 100}).analysis
    assert prepare(two_groups(), analysis=stored).execute().warnings == []
