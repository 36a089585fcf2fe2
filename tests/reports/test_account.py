from reports.account import account_of
from tests.support.models import decision
from tests.support.subjects import subject


def test_a_models_tab_with_one_of_our_names_stands_beside_ours():
    names = ["Findings", "Changes", "Findings (this model)"]
    model = decision(
        150, 2, presentation={"tabs": {name: {"outcomes": ["cost"]} for name in names}}
    )
    tabs = account_of(subject(model))["tabs"]

    assert tabs["Findings"][0]["chart"] == "plane"
    assert tabs["Changes"][0]["header"] == ["What", "Was", "Now"]
    assert [blocks[0]["chart"] for blocks in tabs.values()].count("outcome-cost") == len(names)
