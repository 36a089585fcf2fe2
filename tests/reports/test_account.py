from reports.account import account_of
from tests.support.models import choice, decision, two_groups
from tests.support.subjects import shown, subject, subject_of_case


def test_a_models_tab_with_one_of_our_names_stands_beside_ours():
    names = ["Findings", "Changes", "Findings (this model)"]
    model = decision(
        150, 2, presentation={"tabs": {name: {"outcomes": ["cost"]} for name in names}}
    )
    tabs = account_of(subject(model))["tabs"]

    assert tabs["Findings"][0]["chart"] == "plane"
    assert tabs["Changes"][0]["header"] == ["What", "Was", "Now"]
    assert [blocks[0]["chart"] for blocks in tabs.values()].count("outcome-cost") == len(names)


def test_three_strategies_or_more_are_fully_incremental():
    model = choice(50, high=(40, 2), none=(0, 0), worse=(12, 0.5), waste=(25, 1.1), low=(10, 1)) | {
        "currency": "USD"
    }
    table = shown(subject(model), "Cost against effect")
    assert [
        (row["Strategy"], row["Extra cost (USD)"], row["USD per unit of health"], row["Choice"])
        for row in table
    ] == [
        ("None", "", "Cheapest", ""),
        ("Low", "+10", "10", ""),
        ("Worse", "", "Dominated", ""),
        ("Waste", "", "Extendedly dominated", ""),
        ("High", "+30", "30", "Best"),
    ]


def test_outcomes_stand_side_by_side_with_their_difference():
    cost, _ = shown(
        subject(choice(old=(200, 1), new=(250, 2)) | {"currency": "USD"}), "Outcomes side by side"
    )
    assert cost == {
        "Outcome": "Cost (USD)",
        "Old": "200",
        "New": "250",
        "Difference": "+50",
        "Change": "+25%",
    }


def test_a_view_drops_no_row_of_a_plan():
    table = shown(subject_of_case("report-hides-funded-groups"), "Who is funded")
    assert [(row["Group"], row["Gets"], row["Extra cost (USD)"]) for row in table] == [
        ("N", "Basic", "10,000"),
        ("S", "Usual", "0"),
    ]


def test_groups_have_their_own_totals_and_ratios():
    table = shown(subject(two_groups()), "The groups, by cost per unit of health")
    assert [list(row.values())[:4] for row in table[:2]] == [
        ["Poor", "+72,000", "+900", "80"],
        ["Rich", "+48,000", "+100", "480"],
    ]
