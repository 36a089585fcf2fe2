import pytest

from core.runs import check_scenario
from core.studies import list_studies
from tests.support.edits import caveats_of, edited, refusal, result_of, told
from tests.support.models import decision, formula, grid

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
        notes = edited(study.id, variants=[name]).scenario.notes.values()
        assert (result.warnings, result.provenance["origin"]["changed_inputs"]) == (list(notes), 0)
