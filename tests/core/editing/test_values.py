import pytest

from core.problems import InvalidInput
from core.runs import whole_patch
from tests.support.models import formula, grid, span

MODEL = formula(
    "price * sum(risk, age)",
    dimensions={"age": [0, 5]},
    parameters={"price": span(5, 1, 9), "risk": grid("age", [0.1, 0.2])},
)


def test_values_keep_a_cells_range_and_follow_the_patch():
    patch = whole_patch(MODEL, [], {"title": "Dearer"}, {"price": 6, "risk[ 5 ]": 0.3})
    assert patch == {
        "title": "Dearer",
        "parameters": {"price": {"value": 6}, "risk": {"values": [0.1, 0.3]}},
    }


def test_every_unknown_address_is_told():
    with pytest.raises(InvalidInput) as raised:
        whole_patch(MODEL, [], None, {"prise": 6, "risk[7]": 0.3})
    assert [each.pointer for each in raised.value.problems] == ["/values/prise", "/values/risk[7]"]
