from tests.support.models import LINEAR, run


def test_two_way_marks_the_best_strategy_and_gives_ties_to_the_comparator():
    axes = {
        "x": {"parameter": "price", "low": 100, "high": 300, "steps": 3},
        "y": {"parameter": "gain", "steps": 5},
    }
    cells = run(LINEAR, "two_way", **axes).tables["grid"]

    assert len(cells) == 3 * 5 * 2
    for each in cells:
        ahead = 100 * each["y"] - each["x"]
        assert each["optimal"] == (ahead > 0 if each["strategy"] == "new" else ahead <= 0)
