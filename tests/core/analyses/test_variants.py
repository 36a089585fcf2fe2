from tests.support.models import LINEAR, run


def test_variants_stand_side_by_side():
    model = LINEAR | {"variants": {"dear": {"patch": {"parameters": {"price": 300}}}}}
    table = run(model, "variants").tables["comparisons"]
    assert [(each["variant"], each["icer"]) for each in table if each["icer"]] == [
        (None, 50),
        ("dear", 150),
    ]
