from itertools import pairwise

import pytest

from core.studies import find_study
from reports.charts.frame import GREY
from reports.drawing import chart_spec
from tests.support.models import choice, decision, normal, span, two_groups
from tests.support.subjects import subject, subject_of_case


def marks(told, chart, kind):
    layers = (each for each in chart_spec(told, chart)["layer"] if each["mark"]["type"] == kind)
    return [mark for each in layers for mark in each["data"]["values"]]


def texts(told, chart):
    return [each["text"] for each in marks(told, chart, "text")]


def test_a_tornado_draws_what_it_ranks():
    """From a base of 800, the ICER goes to 3,200 and 400 with the gain, and to 790 and 810 with the price."""
    bars = [
        each
        for each in marks(subject_of_case("tornado-chart-plots-cost"), "tornado", "rect")
        if each["description"]
    ]
    widths = [each["x2"] - each["x"] for each in bars]
    assert [each["description"].rpartition(" ")[2] for each in bars] == [
        "3,200",
        "400",
        "790",
        "810",
    ]
    assert widths[0] / widths[1] == pytest.approx(6, rel=0.02)


def test_a_tornado_is_about_the_strategy_in_question():
    told = subject(find_study("ethiopia-rotavirus").document, analysis={"type": "one_way"})
    assert "Net benefit of \u201cPro-poor programme\u201d" in " ".join(texts(told, "tornado"))


def test_the_plane_spreads_the_draws_of_an_uncertain_population_over_two_quadrants():
    dots = marks(subject_of_case("plane-hides-uncertain-population"), "plane", "point")
    (origin,) = (each for each in dots if each["color"] == GREY)
    assert {
        (each["x"] > origin["x"], each["y"] < origin["y"]) for each in dots if each != origin
    } >= {(True, True), (False, False)}


def test_a_strategy_has_one_colour_in_every_chart_and_the_comparator_is_grey():
    model = choice(usual=(0, 0), a=("price", 1), b=(190, 2)) | {
        "parameters": {"price": normal(80, 20)}
    }
    told = subject(model, analysis={"type": "psa", "iterations": 200})
    on_plane = {
        each["description"].partition(":")[0]: each["color"]
        for each in marks(told, "plane", "point")
        if each["description"]
    }
    on_curves = {
        each["text"]: each["color"]
        for each in marks(told, "ceac", "text")
        if each["text"] in on_plane
    }
    assert (on_curves, on_plane["Usual"], len(set(on_plane.values()))) == (on_plane, GREY, 3)


def test_whole_groups_make_steps_and_the_budget_is_marked():
    told = subject(two_groups(), analysis={"type": "scale_up", "budget": 100_000})
    path = marks(told, "expansion", "line")
    assert all(a["x"] == b["x"] or a["y"] == b["y"] for a, b in pairwise(path))
    assert "Your budget" in texts(told, "expansion")


def test_a_diagram_has_labels_and_a_tree_has_branches():
    assert "CD4 count under 200" in texts(subject(find_study("briggs-hiv").document), "diagram")
    assert {"The decision tree", "Emergency room"} <= set(
        texts(subject(find_study("migraine-tree").document), "diagram")
    )


def test_a_harmful_end_is_not_drawn_as_a_saving():
    model = decision(100, "gain", None, parameters={"gain": span(2, -1, 4)})
    assert "Dominated" in texts(subject(model, analysis={"type": "one_way"}), "tornado")


def test_the_plane_does_not_name_another_winner_than_the_draws_without_saying_so():
    model = decision("50 + 100 * z * z", 1, parameters={"z": normal(0, 1)})
    assert texts(subject(model, analysis={"type": "psa", "iterations": 500}), "plane")[
        0
    ].startswith("The base case alone")
