import copy

import pytest

from core.editing.patching import changes, difference, merge_patch
from core.editing.scenario_patches import with_variants
from core.problems import InvalidInput

TARGET = {"price": {"value": 5, "low": 1}, "ages": [0, 5], "risk": 0.1}


def test_a_patch_merges_objects_replaces_all_else_and_removes_with_null():
    before = copy.deepcopy(TARGET)
    patched = merge_patch(TARGET, {"price": {"low": None, "se": 2}, "ages": [1], "risk": None})

    assert patched == {"price": {"value": 5, "se": 2}, "ages": [1]}
    assert before == TARGET


def test_the_difference_is_the_least_patch_that_gives_the_other():
    other = {"price": {"value": 6}, "ages": [0, 5], "risk": 0.3}
    assert difference(TARGET, other) == {"price": {"value": 6, "low": None}, "risk": 0.3}


def test_changes_reach_into_lists_and_take_a_bare_number_for_its_cell():
    edited = TARGET | {"ages": [0, 6], "risk": {"value": 0.1, "se": 0.01}}
    assert list(changes(TARGET, edited)) == [
        {"pointer": "/ages/1", "old": 5, "new": 6},
        {"pointer": "/risk/se", "old": None, "new": 0.01},
    ]


def test_variants_apply_in_the_order_named():
    document = {"variants": {"a": {"patch": {"title": "A"}}, "b": {"patch": {"title": "B"}}}}
    assert [with_variants(document, names)["title"] for names in ("ab", "ba")] == ["B", "A"]
    with pytest.raises(InvalidInput, match="/variants/1: There is no variant 'c'"):
        with_variants(document, "ac")
