import pytest

from core.doubts import OF_CURVES, OF_RATES
from core.editing.patching import merge_patch
from tests.support.models import column, dying, grid, normal, row, run

SOUND = dying(
    "risk * if(strategy.new, 0.8, 1)",
    100,
    parameters={"risk": {"value": 0.2, "low": 0.1, "high": 0.3, "distribution": "beta"}},
    outcomes={"years": {"discount": 0.03}},
)


def state(name, **parts):
    return {"markov": {"states": {name: parts}}}


def test_a_sound_model_passes_every_check_even_with_a_cost_of_dying():
    model = merge_patch(SOUND, state("dead", rewards={"years": "state_time == 0"}))
    others = {
        each["check"]: each["status"]
        for each in run(model, "audit").tables["checks"]
        if each["status"] != "passed"
    }
    assert others == {each.__name__: "not_applicable" for each in (*OF_RATES, *OF_CURVES)}


@pytest.mark.parametrize(
    ("check", "fault", "mention"),
    [
        ("people_conserved", state("dead", next={"dead": 0.9999999991}), "'rest'"),
        ("discounting_lowers_totals", {"outcomes": {"years": {"discount": -0.03}}}, "'years'"),
        ("dead_earn_nothing", state("dead", rewards={"years": 0.5}), "'dead'"),
        (
            "dead_earn_nothing",
            state("dead", rewards={"years": 0.5}, next={"alive": 0, "dead": 1}),
            "'dead'",
        ),
        (
            "dead_earn_nothing",
            {
                "markov": {
                    "start": {"alive": 0.9, "CVDeath": 0.1},
                    "states": {"CVDeath": {"rewards": {"years": 1}}},
                }
            },
            "'CVDeath'",
        ),
        ("states_reached", state("cured"), "'cured'"),
        ("horizon_long_enough", {"markov": {"cycles": 2}}, "71%"),
        ("parameters_used", {"parameters": {"spare": 1}, "formulas": {"f": "spare"}}, "'spare'"),
        (
            "parameters_move_outcomes",
            {"parameters": {"u": 2}} | state("alive", rewards={"years": "1 + 0 * u"}),
            "'u'",
        ),
        ("strategies_differ", {"strategies": {"twin": {}}}, "'old' and 'twin'"),
        (
            "distributions_centred",
            {
                "parameters": {
                    "risk": {
                        "low": None,
                        "high": None,
                        "distribution": {"type": "beta", "alpha": 50, "beta": 50},
                    }
                }
            },
            "risk",
        ),
        (
            "ranges_valid",
            {"parameters": {"risk": {"high": 1.1, "distribution": "fixed"}}},
            "high end of risk",
        ),
        ("draws_valid", {"parameters": {"risk": normal(0.2, 0.2, low=None, high=None)}}, "'alive'"),
        (
            "dead_earn_nothing",
            {
                "markov": {
                    "states": {"dead": {"next": {"upkeep": 1}}},
                    "events": {"upkeep": {"rewards": {"years": 1}, "next": {"dead": "rest"}}},
                }
            },
            "through the event 'upkeep'",
        ),
        ("dead_earn_nothing", state("dead", rewards_at_start={"years": 1}), "'dead'"),
        (
            "distributions_centred",
            {"parameters": {"risk": {"low": 0.19, "high": 0.6, "distribution": "triangular"}}},
            "around 0.33",
        ),
        (
            "rewards_count",
            {"markov": {"events": {"fall": {"rewards": {"years": 1}, "next": {"dead": 1}}}}},
            "'fall'",
        ),
        (
            "courses_counted_in_full",
            state("alive", rewards={"years": "time < 2"}),
            "rewards_at_start",
        ),
        ("amounts_fit_cycles", {"markov": {"cycle_years": "1/12"}}, "rewards_per"),
        ("discounting_applies", {"outcomes": {"years": {"discount": 3}}}, "300%"),
        (
            "effects_point_right_way",
            {
                "outcomes": {"years": {"unit": "DALYs"}, "c": {"formula": 1}},
                "comparisons": {"m": {"cost": "c", "effect": "years", "comparator": "old"}},
            },
            "'years'",
        ),
        (
            "uncertainty_described",
            {"parameters": {"u": {"value": 1, "distribution": "gamma"}}}
            | state("alive", rewards={"years": "u"}),
            "'u'",
        ),
        (
            "ratios_keep_intervals",
            {
                "parameters": {
                    "u": {"value": 0.5, "low": 0.24, "high": 1.04, "distribution": "lognormal"}
                }
            }
            | state("alive", rewards={"years": "u"}),
            "'ratio'",
        ),
        (
            "one_offs_paid_once",
            {"parameters": {"one_off": 1}} | state("alive", rewards={"years": "one_off"}),
            "'one_off'",
        ),
        (
            "clocks_keep_time",
            state("alive", rewards_at_start={"years": "state_time < 2"}, max_state_time=1),
            "for ever",
        ),
        ("groups_weighted", {"groups": {"North": {}, "South": {}}}, "'population'"),
        (
            "ratios_not_averaged",
            {"groups": {"North": {}, "South": {}}, "population": 1}
            | {"outcomes": {"pace": {"formula": "1 / years"}}},
            "'pace'",
        ),
        (
            "ends_keep_sign",
            {"parameters": {"u": {"value": 0.02, "se": 0.05, "distribution": "fixed"}}}
            | state("alive", rewards={"years": "u"}),
            "-0.078",
        ),
        (
            "draws_respect_ranges",
            {
                "parameters": {
                    "u": {"value": 0.5, "low": 0.01, "high": 1.1, "distribution": "normal"}
                }
            }
            | state("alive", rewards={"years": "u"}),
            "above 0",
        ),
        ("draws_meet_ranges", {"parameters": {"risk": {"se": 0.001}}}, "0.198 to 0.202"),
        (
            "costs_timed",
            {
                "dimensions": {"month": [0, 1]},
                "outcomes": {"c": {"formula": "sum(key(month), month)"}},
                "comparisons": {"m": {"cost": "c", "comparator": "old"}},
            },
            "no timing",
        ),
        (
            "totals_match_basis",
            {
                "groups": {"g": {}},
                "population": grid("strategy", {"old": 1, "new": 2}),
                "comparisons": {"m": {"cost": "years", "comparator": "old", "basis": "person"}},
            },
            "per person",
        ),
    ],
)
def test_a_planted_fault_fails_its_own_check_alone(check, fault, mention):
    checks = run(merge_patch(SOUND, fault), "audit").tables["checks"]
    assert column(checks, "check", status="failed") == [check]
    assert mention in row(checks, check=check)["detail"]
