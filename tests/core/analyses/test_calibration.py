import pytest

from core.analyses import ANALYSES
from core.editing.patching import merge_patch
from core.runs import prepare
from core.studies import find_study
from tests.support.models import column, formula, grid, problems, row, run, scenario

CELL = {"value": 1, "low": 0, "high": 10}
MODEL = scenario(
    dimensions={"k": ["a", "b"]},
    parameters={"p": grid("k", [CELL, CELL])},
    outcomes={
        name: {"formula": text}
        for name, text in {
            "product": "product(p, k)",
            "first": "p[k.a]",
            "bowl": "(p[k.a] - 5)^2",
        }.items()
    },
)


def fit(parameters, **targets):
    return run(
        MODEL,
        "calibration",
        parameters=parameters,
        targets=[{"outcome": name, "value": value} for name, value in targets.items()],
    )


def test_it_recovers_known_values_and_its_patch_applies_them():
    result = fit(["p[a]", "p[b]"], product=6, first=2)

    assert (column(result.tables["fitted"], "value"), result.warnings) == (
        pytest.approx([2, 3]),
        [],
    )
    assert run(merge_patch(MODEL, result.patch)).tables["outcomes"][0]["value"] == pytest.approx(6)


def test_targets_that_disagree_are_weighed_by_their_errors():
    targets = [{"outcome": "first", "value": 2, "se": 1}, {"outcome": "first", "value": 7, "se": 2}]
    assert row(run(MODEL, "calibration", parameters=["p[a]"], targets=targets).tables["fitted"])[
        "value"
    ] == pytest.approx(3)


@pytest.mark.parametrize(
    ("parameters", "targets", "mention"),
    [
        (["p[a]", "p[b]"], {"product": 6}, "do not identify 'p[a]', 'p[b]'"),
        (["p[a]"], {"bowl": 4}, "do not identify"),
        (["p[a]"], {"first": 12}, "The fit is poor"),
        ([{"parameter": "p[a]", "high": 3}], {"first": 4}, "at a bound"),
    ],
)
def test_it_says_when_not_to_trust_it(parameters, targets, mention):
    assert mention in " ".join(fit(parameters, **targets).warnings)


def test_zap_meets_its_calibration_target():
    zap = find_study("zap").document
    patch = prepare(zap, analysis=ANALYSES["calibration"].example["analysis"]).execute().patch
    table = prepare(zap, patch=patch).execute().tables["outcomes"]
    assert row(table, outcome="calibration_gap", group="overall", strategy="pre_isp")[
        "value"
    ] == pytest.approx(0, abs=1e-6)


def test_an_absurd_target_is_refused_and_a_patch_that_would_be_is_said_to_be():
    model = formula(
        "p", parameters={"p": {"value": 0.5, "low": 0.3, "high": 0.7, "distribution": "triangular"}}
    )
    wide = [{"parameter": "p", "low": 0, "high": 1}]

    assert "/analysis/targets" in problems(
        model,
        "calibration",
        parameters=wide,
        targets=[{"outcome": "x", "value": 0.9, "se": 1e-300}],
    )
    assert (
        "cannot be applied"
        in run(
            model, "calibration", parameters=wide, targets=[{"outcome": "x", "value": 0.9}]
        ).warnings[0]
    )


def test_a_total_that_was_given_as_a_figure_per_person_is_pointed_out():
    targets = [{"outcome": "first", "value": 2000}]
    result = run(MODEL | {"population": 1000}, "calibration", parameters=["p[a]"], targets=targets)
    assert "1,000 on the basis 'total': set the target's 'basis' to 'total'" in result.warnings[0]
