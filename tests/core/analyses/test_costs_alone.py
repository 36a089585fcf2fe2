"""A comparison with no effect, held to the Tegaderm tree's published figures."""

import pytest

from tests.support.models import case, choice, column, problems, row, run, value_of


def test_tegaderm_meets_every_figure():
    def tables(**options):
        return case("tegaderm", **options)[0].tables

    found = {}
    for name, variants in (("base", []), ("low_rate", ["low_rate"])):
        result, right = case("tegaderm", variants=variants)
        found |= {
            f"{name}.{each}.cost": value_of(result, "cost", each)
            for each in ("standard", "tegaderm")
        }
    for bar in tables(type="one_way")["tornado"]:
        found |= {
            f"saving.{bar['parameter']}.{end}": bar[f"net_benefit_{end}"] for end in ("low", "high")
        }
    for name in ("blood_ratio", "blood_cost"):
        crossing = row(
            tables(type="threshold", parameter=name, variants=["low_rate"])["break_even"]
        )
        found[f"low_rate.break_even.{name}"] = crossing["value"]
    drawn = row(
        tables(type="psa", iterations=200_000, keep_draws=False)["comparisons"], strategy="tegaderm"
    )
    found |= {"psa.mean_saving": drawn["net_benefit"], "psa.chance_of_saving": drawn["probability"]}

    assert result.warnings == []
    for each in right:
        assert found[each["figure"]] == pytest.approx(each["value"], abs=each["tolerance"]), each


def test_the_cheapest_is_best_and_what_needs_an_effect_says_so():
    model = choice(usual=(10, 0), a=(4, 0), b=(7, 0)) | {"groups": {"n": {}, "s": {}}}
    model["comparisons"]["payer"] = {"cost": "cost", "comparator": "usual"}
    table = run(model, "psa", iterations=2).tables["comparisons"]

    assert column(table, "net_benefit", group="n") == [0, 6, 3]
    assert column(table, "probability", group="n") == [0, 1, 0]
    assert {
        each[name]
        for each in table
        for name in ("effect", "incremental_effect", "icer", "net_health_benefit")
    } == {None}
    assert column(run(model, "league").tables["league"], "strategy") == ["a", "a"]
    for analysis, options in (("equity", {"baseline": 50}), ("scale_up", {"budget": 1})):
        assert "costs alone" in problems(model, analysis, **options)["/analysis/comparison"]
