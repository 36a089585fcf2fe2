"""A strategy that is like another, and ZAP's custom future, which is one."""

import pytest

from tests.support.edits import draws_of, edited, imported, refusal, result_of, written
from tests.support.models import column, formula, grid, normal, row, rows

FUTURE = ["custom_future", "ranked", "against_isp"]
PSA = {"type": "psa", "iterations": 1000}
THREE = {"old": {}, "new": {}, "copy": {"like": "new"}}


def against_the_isp(result, outcome="averted"):
    return row(result.tables["differences"], strategy="custom", outcome=outcome, group="overall")


def values_of(model, **job):
    return column(result_of(model, **job).tables["outcomes"], "value")


def test_it_takes_cells_formulas_and_tests_unless_it_has_its_own():
    model = formula(
        "p + f + 100 * strategy.new",
        strategies=THREE | {"again": {"like": "copy"}},
        parameters={"p": grid("strategy", {"new": 2, "*": 1})},
        formulas={"f": grid("strategy", {"old": 10, "new": 20, "copy": 30})},
    )
    assert values_of(model) == [11, 122, 132, 132]
    assert values_of(model, values={"p[new]": 3, "p[again]": 4}) == [11, 123, 133, 134]


@pytest.mark.parametrize(("like", "said"), [("nwe", "Did you mean 'new'"), ("copy", "circle")])
def test_a_bad_likeness_is_the_one_thing_refused(like, said):
    model = formula(
        "p",
        strategies=THREE | {"copy": {"like": like}},
        parameters={"p": grid("strategy", {"old": 1, "new": 2})},
    )
    (line,) = refusal(edited, model).splitlines()
    assert (line.startswith("/strategies/copy/like"), said in line) == (True, True)


def test_an_untouched_future_is_the_isp_in_every_draw_even_once_adapted():
    for source in ("zap", imported("zap", "zap-new-population.csv").document):
        found = rows(
            result_of(source, None, PSA, variants=FUTURE).tables["differences"], strategy="custom"
        )
        assert {each[name] for each in found for name in ("value", "low", "high")} == {0}


def test_more_public_implants_show_the_edit_and_not_noise():
    values = {
        "penetration[implant, custom, public]": 0.8,
        "utilization[implant, all_women, custom, public]": 0.4,
    }
    assert against_the_isp(result_of("zap", values, variants=["custom_future", "against_isp"]))[
        "total"
    ] == pytest.approx(7942, abs=0.5)
    for spread in ("keep", "follow"):
        assert (
            against_the_isp(result_of("zap", values, PSA, variants=FUTURE, spread=spread))[
                "total_low"
            ]
            > 7942 / 3
        )


def test_patches_can_be_offered_in_public_clinics_alone():
    values = {"penetration[patch, custom, public]": 0.5, "utilization[patch, *, custom]": 0.2}
    result = result_of("zap", values, variants=FUTURE)
    unplanned = rows(
        result.tables["differences"],
        strategy="custom",
        group="overall",
        outcome="unplanned_by_setting",
    )
    assert {each["by"]["setting"]: each["value"] < 0 for each in unplanned} == {
        "community": False,
        "public": True,
        "private": False,
    }


def test_a_released_patch_merges_onto_the_inherited_cells():
    patch = {
        "penetration": {"values": {"implant": {"custom": {"public": {"value": 0.52}}}}},
        "effectiveness": {"values": {"pill": {"custom": 0.95}, "iud": {"isp": 0.9}}},
        "utilization": {"values": {"patch": {"*": {"custom": 0.4}}}},
    }
    job = {"variants": ["custom_future"], "patch": {"parameters": patch}}
    model = edited("zap", **job)
    assert written(model, "penetration[implant, custom, public]") == {
        "value": 0.52,
        "low": 0.45,
        "high": 0.55,
    }
    assert written(model, "penetration[implant, isp, public]")["value"] == 0.5
    assert [
        written(model, f"effectiveness[{keys}]")["value"]
        for keys in ("pill, custom", "pill, *", "iud, isp", "iud, *")
    ] == [0.95, 0.91, 0.9, 0.995]
    pointer = "/parameters/penetration/values/implant/custom/public/value"
    assert {"pointer": pointer, "old": 0.5, "new": 0.52} in result_of("zap", **job).provenance[
        "changes"
    ]


def test_released_addresses_work_in_values_analyses_and_correlations():
    address = "penetration[implant, custom, public]"
    result = result_of(
        "zap",
        {"effectiveness[pill, *]": 0.9},
        {"type": "one_way", "parameters": [address]},
        variants=FUTURE,
    )
    bar = row(result.tables["tornado"], strategy="custom")
    assert (bar["parameter"], bar["low"], bar["high"]) == (address, 0.45, 0.55)
    patch = {"correlations": [{"cells": [address, "risk"], "value": 1}]}
    draws = draws_of(edited("zap", variants=FUTURE, patch=patch), 100)
    assert (draws[address].argsort() == draws["risk"].argsort()).all()


def test_a_patch_that_drops_a_group_need_not_name_every_grid():
    model = formula(
        "p", groups={"a": {}, "b": {}}, parameters={"p": grid("group", {"a": normal(1, 1), "b": 2})}
    )
    assert list(edited(model, patch={"groups": {"a": None}}).inputs.cells) == ["p[b]"]
