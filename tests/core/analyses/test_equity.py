import pytest
from scipy import stats

from core.runs import prepare
from core.studies import find_study
from tests.support.models import column, decision, normal, problems, row, run, two_groups


def test_the_worked_example():
    tables = run(two_groups(), "equity", baseline="life", aversions=[0, 1, 10, 1000]).tables

    def new(table, name, **where):
        return column(tables[table], name, strategy="new", **where)

    assert new("distribution", "net_health") + new("distribution", "health") == pytest.approx(
        [-380, 180, 69.05, 50.3]
    )
    assert new("welfare", "ede") == pytest.approx([57.8, 57.096076, 53.014485, 50.325727])
    assert new("welfare", "ede_gain")[:3] == pytest.approx([-200, -107.2415, 280.8843])
    assert new("equity_plane", "equity_impact")[:3] == pytest.approx(
        [0, 0.00155729, 0.00800561], abs=1e-8
    )
    assert new("equity_plane", "quadrant")[:3] == ["lose_tie", "lose_win", "lose_win"]
    assert new("break_even_threshold", "threshold")[:3] == pytest.approx([120, 109.6883, 81.6775])
    assert tables["break_even_aversion"] == [
        {
            "strategy": "new",
            "aversion": pytest.approx(2.287527),
            "weight_ratio": pytest.approx(2.159096),
            "preferred_above": "new",
        }
    ]
    assert column(tables["weights"], "weight", aversion=1) == pytest.approx([0.806452, 1.129032])
    assert list(tables["inequality"][1].values())[1:] == pytest.approx(
        [57.8, 0.077855, 0.077855, 37.5, 0.648789], abs=1e-6
    )
    assert tables["dominance"] == [
        {"strategy": "new", "lorenz": "dominant", "generalised_lorenz": "crossing"}
    ]


def test_kolm_in_the_worked_example():
    tables = run(two_groups(), "equity", baseline="life", index="kolm", aversions=[0.1]).tables
    assert column(tables["welfare"], "ede") == pytest.approx([54.244429, 54.434842])
    assert row(tables["break_even_aversion"])["aversion"] == pytest.approx(0.038569, abs=1e-6)


def test_the_psa_is_carried_through():
    # Net health is 1000 - 10 x cost. Inequality falls whatever the cost, within ten sd.
    tables = run(
        two_groups(normal(120, 20)), "equity", baseline="life", aversions=[0, 1], iterations=20_000
    ).tables
    gain = row(tables["welfare_psa"], strategy="new", aversion=0)

    assert (gain["ede_gain_low"], gain["ede_gain_high"]) == pytest.approx(
        stats.norm(-200, 200).interval(0.95), abs=10
    )
    assert column(tables["quadrants"], "probability", aversion=1) == pytest.approx(
        [0.1587, 0, 0.8413, 0], abs=0.01
    )


@pytest.mark.parametrize(
    ("variants", "aversion"),
    [
        ([], 5.6294),
        (["corrected"], 27.8164),
        (["corrected", "deaths_follow_births"], 18.6867),
        (["burden_on_poor"], 12.7423),
    ],
)
def test_rotavirus_breaks_even_where_a_separate_reconstruction_does(variants, aversion):
    result = prepare(
        find_study("ethiopia-rotavirus").document, variants=variants, analysis={"type": "equity"}
    ).execute()
    assert row(result.tables["break_even_aversion"], strategy="pro_poor")[
        "aversion"
    ] == pytest.approx(aversion, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "at", "mention"),
    [
        ({"baseline": None}, "baseline", "lifetime health"),
        ({"baseline": "life - 60"}, "baseline", "-10 for group 'Poor'"),
        ({"population": 1}, "population", "'kolm'"),
        ({"opportunity_shares": 0.4}, "opportunity_shares", "0.8"),
        ({"order": ["Poor", "Poor"]}, "order", "'Rich'"),
        ({"threshold": 0}, "threshold", "above 0"),
        ({"aversions": [-1]}, "aversions/0", "0"),
    ],
)
def test_bad_options_say_what_to_change(options, at, mention):
    assert (
        mention
        in problems(two_groups(), "equity", **{"baseline": "life"} | options)[f"/analysis/{at}"]
    )


@pytest.mark.parametrize(
    ("analysis", "options"),
    [("equity", {"baseline": 50}), ("scale_up", {"budget": 1}), ("league", {})],
)
def test_these_need_groups(analysis, options):
    assert "Add 'groups'" in problems(decision(1, 1), analysis, **options)["/groups"]
