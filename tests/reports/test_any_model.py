"""On random models, every analysis's answer is true of its tables and reads as a person would write it."""

import random
import re
from functools import cache

import pytest

from gallery.jobs import subjects_of
from reports.account import account_of
from reports.answer import answer_of
from reports.drawing import chart_spec
from reports.tabs import charts_of
from tests.support.models import choice, grid
from tests.support.subjects import answer

SEEDS = range(24)
NUMBER = re.compile(r"(?<![\w.])(\d[\d,]*(?:\.\d+)?)(?: (million|billion|trillion))?")
POWERS = {"": 1, "million": 1e6, "billion": 1e9, "trillion": 1e12}
FAULTS = re.compile(
    r"\b0 (more|fewer|USD more)|\b(\d[\d.,]*) to \2\b(?![.,]\d)"
    r"|(?<![\d.,])1 (units|QALYs|DALYs|deaths|years)|unit of years"
    r"|\bNone\b|\bnan\b|\binf\b|[{}_\[]|  | [.,]|(?<!\w)-\d"
)


def random_points(chance):
    """Each strategy's cost and gain. Whole numbers make ties and twins common."""
    count, is_coarse = chance.choice([1, 2, 2, 2, 3, 4, 6, 20]), chance.random() < 0.4
    draw = (lambda: chance.randint(1, 4)) if is_coarse else (lambda: chance.uniform(1, 4))
    return {f"plan_{chr(97 + at)}{chr(97 + at)}": (100 * draw(), draw()) for at in range(count)}


def model_of(points, threshold, unit):
    sign = -1 if unit in ("DALYs", "deaths") else 1
    model = choice(
        threshold, **{name: (cost, 10 + sign * gain) for name, (cost, gain) in points.items()}
    )
    model["outcomes"]["health"] |= {"unit": unit, "better": "higher" if sign > 0 else "lower"}
    return model


def random_model(seed):
    chance = random.Random(seed)
    model = model_of(
        random_points(chance),
        chance.choice([None, 100, 60, 250]),
        chance.choice(["QALYs", "DALYs", "deaths", "years", None]),
    )
    model["parameters"] = {
        "unit_price": {"value": 1, "low": 0.4, "high": 1.6, "distribution": "gamma"},
        "works": {"value": 0.5, "low": 0.25, "high": 0.75, "unit": "share", "distribution": "beta"},
        "local": 1,
    }
    for outcome, factor in (("cost", "unit_price * local"), ("health", "2 * works")):
        model.setdefault("formulas", {})[f"plain_{outcome}"] = model["outcomes"][outcome]["formula"]
        model["outcomes"][outcome]["formula"] = f"plain_{outcome} * {factor}"
    model["variants"] = {"dear_drugs": {"patch": {"parameters": {"unit_price": {"value": 1.5}}}}}
    if seed % 2:
        groups = ["North", "South", "East"]
        model["parameters"]["local"] = grid(
            "group", {name: chance.uniform(0.3, 2) for name in groups}
        )
        model |= {
            "groups": {name: {} for name in groups},
            "population": 1000,
            "currency": "USD",
            "analyses": {"equity": {"baseline": "5000 + 900 * group.North"}},
        }
    if seed % 7 == 3:
        model["comparisons"]["payer"] = {"cost": "cost", "comparator": "plan_aa"}
    if seed % 11 == 5:
        del model["comparisons"]
    return model


@cache
def told(seed):
    return list(subjects_of(random_model(seed), draws=120))


def numbers_in(text):
    return [
        float(digits.replace(",", "")) * POWERS[power] for digits, power in NUMBER.findall(text)
    ]


def leaves(part):
    if isinstance(part, dict | list | tuple):
        for each in part.values() if isinstance(part, dict) else part:
            yield from leaves(each)
    elif isinstance(part, int | float):
        yield abs(part)


def held_by(subject):
    """The stored tables and options, as they are, in per cent and as totals; and the tables as they are shown."""
    stored = set(leaves([subject.result["tables"], subject.analysis, subject.model.document]))
    blocks = account_of(subject)["tabs"]["Findings"]
    printed = numbers_in(
        " ; ".join(cell for each in blocks for line in each["rows"] for cell in line)
    )
    checks = subject.result["tables"].get("checks", [])
    printed.append(sum(each["status"] != "not_applicable" for each in checks))
    return {each * scale for each in stored for scale in (1, 100, 1000, 3000)} | set(printed)


@pytest.mark.parametrize("seed", SEEDS)
def test_sentences_keep_the_rules_and_their_numbers_are_in_the_tables(seed):
    for subject in told(seed):
        found, held = answer_of(subject), held_by(subject)
        first, text = found["sentences"][0], " ".join(found["sentences"])
        assert len(first.split()) <= 30, first
        assert len(numbers_in(first)) <= 3, first
        assert not FAULTS.search(text), text
        assert all(re.fullmatch(r"[^a-z].*\.", each) for each in found["sentences"]), text
        counted = (
            []
            if subject.analysis["type"] != "two_way"
            else re.findall(r"[\d.]+% of the pairs", text)
        )
        for number in numbers_in(re.sub("|".join(counted), "", text)):
            is_a_count = number == int(number) and number <= 30
            assert is_a_count or any(abs(number - each) <= 0.0051 * each for each in held), (
                number,
                text,
            )


@pytest.mark.parametrize("seed", SEEDS)
def test_every_chart_can_be_laid_out_for_a_page_and_for_a_phone(seed):
    for subject in told(seed):
        for name in charts_of(subject.model, subject.analysis):
            width = (320, 680)[seed % 3 > 0]
            spec = chart_spec(subject, name, width)
            marks = [mark for layer in spec["layer"] for mark in layer["data"]["values"]]
            assert all(
                0 <= mark["x"] <= width and 0 <= mark["y"] <= spec["height"] for mark in marks
            ), name
            assert not FAULTS.search(
                " ; ".join(mark["text"] for mark in marks if "text" in mark).replace(" ; ", ";")
            ), name


def by_brute_force(points, threshold):
    """The strategies that may be called the best, and those that no threshold would pick."""

    def best_at(price):
        most = max(price * gain - cost for cost, gain in points.values())
        return {name for name, (cost, gain) in points.items() if price * gain - cost >= most - 1e-9}

    slopes = {
        (a[0] - b[0]) / (a[1] - b[1])
        for a in points.values()
        for b in points.values()
        if a[1] != b[1]
    }
    ever = set().union(*map(best_at, [1e-7, 1e9, *(each for each in slopes if each > 0)]))
    return best_at(threshold) if threshold else best_at(1e-7) & best_at(1e9), set(points) - ever


@pytest.mark.parametrize("seed", range(60))
def test_the_decision_is_that_of_brute_force_whatever_the_names_and_their_order(seed):
    chance = random.Random(seed)
    points, threshold, unit = (
        random_points(chance),
        chance.choice([None, 100, 60]),
        chance.choice(["QALYs", "DALYs"]),
    )
    best, dominated = by_brute_force(points, threshold)
    found = answer(model_of(points, threshold, unit))
    assert found["decision"]["best"] in (best or {None})
    assert set(found["decision"]["dominated"]) == dominated

    names = dict(
        zip(
            points,
            chance.sample([f"other_{at}" for at in range(len(points))], len(points)),
            strict=True,
        )
    )
    renamed = model_of(
        {names[name]: points[name] for name in chance.sample(list(points), len(points))},
        threshold,
        unit,
    )
    renamed["comparisons"]["payer"]["comparator"] = names["plan_aa"]
    again, place = answer(renamed), {names[name]: point for name, point in points.items()}
    assert place.get(again["decision"]["best"]) == points.get(found["decision"]["best"])
    assert set(again["decision"]["dominated"]) == {names[name] for name in dominated}
    assert again["figures"] == found["figures"]
