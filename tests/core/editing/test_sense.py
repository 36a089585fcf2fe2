import pytest

from core.runs import check_scenario
from core.studies import list_studies
from tests.support.edits import caveats_of, edited, refusal, result_of, standing_notes, told
from tests.support.models import decision, formula, grid, scenario

SHARE = formula("p", parameters={"p": {"value": 0.5, "unit": "Probability a year"}})


@pytest.mark.parametrize(
    "job",
    [
        {"values": {"p": 91}},
        {"values": {"p": {"low": 0.4, "high": 91}}},
        {"patch": {"parameters": {"p": {"value": 91}}}},
    ],
)
def test_a_share_of_91_is_asked_about(job):
    assert "Was 91% meant? Then write 0.91" in refusal(edited, SHARE, **job)


def test_a_scenario_that_already_holds_one_runs_with_a_warning():
    model = formula("p * q", parameters={"p": {"value": 91, "unit": "share"}, "q": 1})
    assert told(result_of(model, {"q": 2}).warnings, "p is 91, but a share")


def test_a_threshold_may_be_three_times_gdp():
    result = result_of("ethiopia-pneumonia", {"threshold_share_of_gdp": 3})
    assert result.provenance["origin"]["changed_inputs"] == 1
    assert result.warnings == caveats_of("ethiopia-pneumonia")


@pytest.mark.parametrize(
    ("value", "said"), [(61.5, "between thousands"), (595.1, "percentage"), (5e9, "Check the unit")]
)
def test_a_hundredfold_move_is_given_its_likely_cause(value, said):
    model = formula("p", parameters={"p": 59510})
    assert told(result_of(model, {"p": value}).warnings, "p is now", said)
    assert result_of(model, {"p": 600}).warnings == []


def test_an_edit_that_moves_no_outcome_is_named():
    prices = {"unit_cost[sterilization]": 3, "unit_cost[implant]": 4}
    (idle,) = [each for each in result_of("zap", prices).warnings if "moves no outcome" in each]
    assert ("sterilization" in idle, "implant" in idle) == (True, False)
    assert not told(result_of("zap", prices, variants=["corrected"]).warnings, "moves no outcome")


def test_edits_that_do_count_are_not_called_idle():
    parameters = {"a": 2, "b": 3, "wtp": 100, "table": grid("age", [1, 2])}
    model = decision(
        "a * b", "lookup(table, 0)", "wtp", parameters=parameters, dimensions={"age": [0, 99]}
    )
    assert (
        result_of(model, {"a": 0, "b": 0, "wtp": 150, "table[0]": 2, "table[99]": 3}).warnings == []
    )


def test_a_slip_in_a_patch_or_a_variant_is_not_taken_for_a_new_parameter():
    patch = {"parameters": {"prise": 4}}
    model = formula("price", parameters={"price": 5}, variants={"cheap": {"patch": patch}})
    for warnings in (
        result_of(model, patch=patch).warnings,
        result_of(model, variants=["cheap"]).warnings,
        result_of(model, analysis={"type": "variants"}).warnings,
        check_scenario(model),
    ):
        assert told(warnings, "'prise' is added, but nothing uses it. Did you mean 'price'?")


@pytest.mark.parametrize("study", list_studies(), ids=lambda study: study.id)
def test_no_shipped_variant_earns_a_warning_of_an_edit(study):
    for name in study.document.get("variants", {}):
        result = result_of(study.id, variants=[name])
        notes = standing_notes(edited(study.id, variants=[name]).scenario)
        assert (result.warnings, result.provenance["origin"]["changed_inputs"]) == (notes, 0)


@pytest.mark.parametrize(
    ("unit", "was", "sound", "odd", "said"),
    [
        ("utility", 0.8, -0.1, 1.2, "at most 1"),
        ("percent", 80, 100, 120, "0 to 100"),
        ("percent", 80, 20, -20, "0 to 100"),
        ("USD a course", 5, 0, -5, "Check its sign"),
        ("ratio", 2, 0.5, -2, "Check its sign"),
        ("share", 0.5, 0.05, 0.008, "percentage"),
        ("code", 1, 2, 2.5, "known codes are 1"),
    ],
)
def test_a_value_that_its_unit_makes_unlikely(unit, was, sound, odd, said):
    model = formula("p", currency="USD", parameters={"p": {"value": was, "unit": unit}})
    assert told(result_of(model, {"p": odd}).warnings, f"p is now {odd:g}", said)
    assert result_of(model, {"p": sound}).warnings == []


def test_an_input_that_was_already_so_may_stay_so():
    parameters = {"rebate": {"value": -5, "unit": "USD"}, "rise": {"value": 150, "unit": "%"}}
    model = formula("rebate * rise", currency="USD", parameters=parameters)
    assert result_of(model, {"rebate": -6, "rise": 160}).warnings == []


def test_a_code_is_known_from_the_old_cells_or_the_label():
    assert told(result_of("zap", {"queue[pill]": 5}).warnings, "known codes are 0, 1, 2, 3, 4")
    for code in (0, 2):
        assert not told(result_of("zap", {"queue[pill]": code}).warnings, "known codes")


def test_a_count_that_turns_negative_is_named_but_a_difference_is_not():
    outcomes = {
        name: {"formula": text, "unit": "women"}
        for name, text in {
            "at_home": "1 - a - b",
            "net_flow": "1 - a - b",
            "reached": "strategy.new * (1 - a - b)",
        }.items()
    }
    model = scenario(population=1000, parameters={"a": 0.3, "b": 0.1}, outcomes=outcomes)
    (warning,) = result_of(model, {"a": 0.7, "b": 0.5}).warnings
    assert "negative: 'at_home' is -200 (old, overall). Check" in warning
    assert result_of(model, {"a": 0.7, "b": 0.3}).warnings == []


def test_a_row_of_shares_is_judged_as_a_whole():
    # Nothing reads the share of those who stay, as that is the rest.
    (warning,) = result_of("briggs-hiv", {"from_a[A]": 0.5}).warnings
    assert "moved in proportion" in warning


def test_a_covariance_matrix_keeps_its_spread_and_says_so():
    model = formula(
        "p + q",
        parameters={"p": {"value": 100, "low": 80, "high": 120}, "q": 10},
        correlations=[{"cells": ["p", "q"], "covariance": [[100, 5], [5, 1]]}],
    )
    for edit in ({"low": 10, "high": 300}, {"value": 105, "high": 300}, 1000):
        warnings = result_of(model, {"p": edit}, spread="follow").warnings
        assert told(warnings, "its se is still 10.", "covariance matrix")
    assert result_of(model, {"p": 110}, spread="follow").warnings == []


@pytest.mark.parametrize("family", ["triangular", "pert"])
def test_a_mode_that_leaves_its_range_is_told_of_follow(family):
    model = formula(
        "p", parameters={"p": {"value": 2, "low": 1, "high": 3, "distribution": family}}
    )
    assert "'follow'" in refusal(edited, model, {"p": 4})
    assert edited(model, {"p": 4}, spread="follow").inputs.cells["p"].range == (2, 6)
