"""A unit is a label: one that promises a conversion is refused or questioned."""

import openpyxl
import pytest

from core.editing.scales import scale_of
from core.model.compiler import compile_model
from core.sheets.samples import import_sample
from tests.support.edits import BED_NETS, imported, refusal, result_of, saved, told, written
from tests.support.models import formula


def model(unit, value):
    return formula("p", currency="USD", parameters={"p": {"value": value, "unit": unit}})


def sheet(value, unit):
    return f'parameter,value,unit\np,{value},"{unit}"'


@pytest.mark.parametrize(
    ("scale", "units"),
    [
        (1, ["USD, 2016", "USD at 3%", "births in 2000", "per 1,500", "mg per m", "USD a dose"]),
        (0.01, ["%", "share (%)", "Per cent", "percentage points", "per 100 woman-years"]),
        (0.001, ["per 1000, age 0", "deaths/1,000", "per thousand", "\u2030", "pour 1 000"]),
        (1e-5, ["per 100,000 births", "per 100000", "per lakh"]),
        (1e3, ["thousands", "girls, in thousands", "USD '000", "girls (000s)", "kUSD"]),
        (1e6, ["million USD", "USD m", "$M"]),
    ],
)
def test_the_scale_of_a_unit(scale, units):
    assert {unit: scale_of(unit) for unit in units} == dict.fromkeys(units, scale)


@pytest.mark.parametrize(
    ("old", "was", "new", "now", "meant"),
    [
        ("probability", 0.02, "%", 0.9, "0.009"),
        ("probability", 0.02, "%", 0.02, "0.0002"),
        ("share", 0.9, "percent", 91, "0.91"),
        ("probability", 0.001, "per 1000", 1.3, "0.0013"),
        ("girls", 59510, "thousands", 60, "60000"),
        ("USD a year", 2e6, "million USD a year", 2.5, "2500000"),
        ("percent", 80, "share", 0.7, "70"),
        ("per 1000", 40, "per 100,000", 4500, "45"),
    ],
)
def test_a_change_of_scale_is_refused_with_what_to_write(old, was, new, now, meant):
    said = refusal(imported, model(old, was), sheet(now, new))
    assert "cell C2" in said
    assert f"write {meant} and leave the unit as '{old}'" in said


@pytest.mark.parametrize(
    ("old", "was", "new", "now"),
    [
        ("share", 0.9, "ratio", 1.2),
        ("per 1000", 40, "per 1,000 live births", 45),
        (None, 40, "per 1000", 40),
        ("USD", 5, "dollars a dose", 6),
        ("USD", 5, "real US dollars per pound", 6),
    ],
)
def test_a_true_relabelling_earns_no_word(old, was, new, now):
    child = imported(model(old, was), sheet(now, new))
    assert (written(child.model, "p"), child.warnings) == ({"value": now, "unit": new}, [])


@pytest.mark.parametrize(
    ("old", "new", "now"),
    [("deaths", "deaths per 1000", 40), (None, "%", 45), ("USD a year", "USD a month", 4)],
)
def test_a_unit_that_may_be_either_is_questioned(old, new, now):
    assert told(imported(model(old, 40), sheet(now, new)).warnings, "converts nothing", new)


def test_a_patch_may_change_a_scale_with_its_formula():
    patch = {"parameters": {"p": {"value": 9, "unit": "%"}}}
    assert told(result_of(model("share", 0.5), patch=patch).warnings, "converts nothing")
    patch["outcomes"] = {"x": {"formula": "p / 100"}}
    assert result_of(model("share", 0.5), patch=patch).warnings == []


@pytest.mark.parametrize(
    "money",
    ["birr", "francs", "Shillings", "euros", "naira", "rupees", "fcfa", "Canadian dollars", "EUR"],
)
def test_another_currency_is_known_by_its_name(money):
    said = refusal(imported, BED_NETS, f"parameter,value,unit\nprice,5,{money} a net")
    assert "cell C2: the unit is in" in said
    patch = {"parameters": {"p": {"unit": money}}}
    assert told(result_of(model("USD", 5), patch=patch).warnings, "the scenario is in USD")


@pytest.mark.parametrize(("currency", "word"), [("ETB", "birr"), ("FCFA", "francs")])
def test_the_scenarios_own_currency_may_be_a_word(currency, word):
    assert imported(model(currency, 5) | {"currency": currency}, sheet(6, word)).warnings == []


def test_an_amount_of_money_is_no_percentage():
    book = openpyxl.Workbook()
    for line in (["parameter", "value"], ["p", 1.1]):
        book.active.append(line)
    book.active["B2"].number_format = "0%"
    for data in ("parameter,value\np,110%", saved(book)):
        assert "B2: '110%' is a percentage" in refusal(imported, model("USD", 58), data)
        assert written(imported(model("ratio", 1), data).model, "p")["value"] == 1.1


def test_a_column_of_currencies_must_agree_with_the_scenario():
    table = "parameter,value,currency\np,60,{}"
    said = refusal(imported, model("USD a dose", 58), table.format("ETB"))
    assert "cell C2: the amount is in ETB, but the scenario is in USD" in said
    for unit, money in (("USD a dose", "usd"), ("USD", "$"), ("USD", "NA"), ("days", "ETB")):
        child = imported(model(unit, 58), table.format(money))
        assert (written(child.model, "p")["value"], child.warnings) == (60, [])


def test_draws_on_another_scale_are_asked_about_as_they_are_uploaded():
    dollars = compile_model(model("USD", 58))
    francs = import_sample(dollars, b"p\n34000\n35000\n36000", "fit")
    assert told(francs.warnings, "p has the value 58, but its draws average 35000")
    assert import_sample(dollars, b"p\n55\n58\n61", "fit").warnings == []
