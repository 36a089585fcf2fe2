"""The HPV study goes to another country with one workbook. All the figures here are made up."""

import math

import pytest

from core.sheets.export import workbook
from tests.support.edits import imported, result_of, told
from tests.support.models import row

STUDY = "prime-malawi"
ABOUT = {
    "title": "HPV vaccination in Kenya",
    "question": "Should Kenya vaccinate girls against HPV?",
    "currency": "KES",
    "price year": 2025,
    "note: treatment": "",
    "note: threshold": "",
}
INPUTS = {
    "girls": 600_000,
    "coverage": 0.6,
    "efficacy": 0.93,
    "vaccine_type_share": 0.68,
    "course_cost": 2400,
    "cancer_cost": 190_000,
    "gdp_per_capita": 260_000,
    "threshold_share_of_gdp": 0.4,
    "cost_discount_rate": 0.05,
}
CANCER = {
    "incidence": {0: 0, 18: 6, 33: 45, 48: 110, 72: 80},
    "cancer_mortality": {0: 0, 18: 1, 33: 20, 48: 75, 72: 90},
    "prevalence": {0: 0, 18: 15, 33: 120, 48: 260, 72: 140},
}
DEATHS = {0: 3000, 2: 150, 12: 110, 30: 400, 50: 1100, 70: 5200, 90: 26_000}


def adapted(inputs):
    def by_age(dimension, tables):
        cells = [[name, *cell, "Made up"] for name in tables for cell in tables[name].items()]
        return [["parameter", dimension, "value", "source"], *cells]

    sheets = {
        "About": [["about", "text"], *ABOUT.items()],
        "Inputs": [
            ["parameter", "value", "source"],
            *([*each, "Made up"] for each in inputs.items()),
        ],
        "Cancer": by_age("age_band", CANCER),
        "Life table": by_age("life_table_age", {"all_cause_mortality": DEATHS}),
    }
    return imported(STUDY, workbook(sheets), "age_band", "life_table_age", spread="follow")


def rate(table, age):
    return table[max(start for start in table if start <= age)] / 100_000


def plainly(given):
    """What vaccination changes, in total, with no use of the engine."""
    alive = [1.0]
    for age in range(100):
        alive.append(alive[-1] * (2 - rate(DEATHS, age)) / (2 + rate(DEATHS, age)))
    alive.append(0.0)

    first, discount = given["vaccination_age"], given["effect_discount_rate"]
    vaccinated = given["girls"] * given["coverage"]
    change = {"cost": vaccinated * given["course_cost"], "cancers": 0, "deaths": 0, "dalys": 0}
    for age in range(first, 101):
        spared = vaccinated * given["efficacy"] * given["vaccine_type_share"]
        spared *= alive[age] / alive[first]
        cancers, deaths, ill = (spared * rate(table, age) for table in CANCER.values())
        left = sum(alive[age:]) / alive[age] - 0.5 if age < 100 else 0
        lost = (1 - math.exp(-discount * left)) / discount if discount else left
        disability = cancers * 0.288 * 0.4 + ill * 0.049 + deaths * (0.451 * 0.7675 + 0.54 / 12)
        change["cancers"] -= cancers
        change["deaths"] -= deaths
        change["dalys"] -= (deaths * lost + disability) / (1 + discount) ** (age - first)
        change["cost"] -= (
            cancers * given["cancer_cost"] / (1 + given["cost_discount_rate"]) ** (age - first)
        )
    return change


@pytest.mark.parametrize(("age", "discount"), [(9, 0.015), (14, 0)])
def test_an_adaptation_agrees_with_a_plain_calculation(age, discount):
    inputs = INPUTS | {"vaccination_age": age, "effect_discount_rate": discount}
    tables, expected = result_of(adapted(inputs).document).tables, plainly(inputs)

    found = {name: row(tables["differences"], outcome=name)["total"] for name in expected}
    assert found == pytest.approx(expected, rel=1e-9)
    verdict = row(tables["comparisons"], comparison="health_system", strategy="vaccination")
    threshold = inputs["gdp_per_capita"] * inputs["threshold_share_of_gdp"]
    assert verdict["net_benefit"] * inputs["girls"] == pytest.approx(
        -expected["dalys"] * threshold - expected["cost"], rel=1e-9
    )


def test_an_adaptation_keeps_nothing_of_malawi_and_can_be_drawn():
    child = adapted(INPUTS)
    assert not child.kept
    assert not any("Malawi" in each for each in child.warnings)

    result = result_of(child.document, analysis={"type": "psa", "iterations": 200})
    assert len(result.warnings) == 1
    assert told(result.warnings, "protected for life")
    assert row(result.tables["outcomes"], outcome="deaths", strategy="vaccination")["sd"] > 0
