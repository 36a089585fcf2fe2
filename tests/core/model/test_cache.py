from core.limits import DEFAULT_LIMITS
from core.model.cache import compiled
from tests.support.models import formula


def test_a_scenario_is_compiled_once_and_its_model_is_safe_from_later_edits():
    document = formula("price", parameters={"price": 5})
    model = compiled(document, DEFAULT_LIMITS)
    assert compiled(formula("price", parameters={"price": 5}), DEFAULT_LIMITS) is model

    document["parameters"]["price"] = 6
    assert model.document["parameters"] == {"price": 5}
    assert compiled(document, DEFAULT_LIMITS).inputs.cells["price"].value == 6
