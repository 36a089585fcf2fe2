import pytest

from core.runs import check_scenario
from reports.account import account_of
from tests.support.models import two_groups
from tests.support.subjects import subject


def with_panel(**panel):
    return two_groups() | {
        "presentation": {"tabs": {"Ours": {"panels": {"p": {"title": "P", **panel}}}}}
    }


def rows_of(edits=None, **panel):
    tabs = account_of(subject(with_panel(**panel), values=edits))["tabs"]
    return tabs["Ours"][0]["rows"] if "Ours" in tabs else None


@pytest.mark.parametrize(
    ("panel", "rows"),
    [
        ({"outcomes": ["health"]}, [["Health", "0", "1,000", "+1,000"]]),
        ({"outcomes": ["health"], "per": 100}, [["Health", "0", "100", "+100"]]),
        (
            {"outcomes": ["cost", "health"], "rows": "groups", "show": "difference"},
            [
                ["Rich", "+48,000", "+100"],
                ["Poor", "+72,000", "+900"],
                ["Overall", "+120,000", "+1,000"],
            ],
        ),
        (
            {"rows": "groups", "show": "ratio"},
            [["Rich", "480"], ["Poor", "80"], ["Overall", "120"]],
        ),
        (
            {"outcomes": ["cost"], "strategies": ["new"], "values": {"cost_each": [10, 20]}},
            [["10", "10,000"], ["20", "20,000"]],
        ),
        (
            {
                "outcomes": ["twice"],
                "strategies": ["new"],
                "patch": {"outcomes": {"twice": {"formula": "2 * health"}}},
            },
            [["Twice", "2,000"]],
        ),
    ],
)
def test_a_panel_has_the_figures_worked_by_hand(panel, rows):
    assert rows_of(**panel) == rows


def test_a_panel_follows_the_jobs_edits_unless_it_is_about_the_original():
    assert rows_of(
        {"cost_each": 50}, outcomes=["cost"], strategies=["new"], patch={"title": "x"}
    ) == [["Cost", "50,000"]]
    assert rows_of({"cost_each": 50}, outcomes=["cost"], if_unedited=True) is None


@pytest.mark.parametrize(
    "panel",
    [
        {"outcomes": ["helth"]},
        {"analysis": {"type": "leage"}},
        {"analysis": {"type": "league"}, "exhibit": "leage"},
    ],
)
def test_a_panel_with_a_slip_says_so_and_spoils_nothing_else(panel):
    ((text,),) = rows_of(**panel)
    assert "Did you mean" in text


def test_checking_a_scenario_finds_a_panels_unknown_outcome():
    assert "Did you mean 'health'" in check_scenario(with_panel(outcomes=["helth"]))[0]
