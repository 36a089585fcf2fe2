import io
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from core.analyses import ANALYSES
from core.studies import find_study
from reports.account import account_of
from reports.answer import answer_of
from reports.files import make_file
from reports.tabs import charts_of
from tests.support.models import decision, dying, grid, normal
from tests.support.subjects import subject


def squeezed(text):
    return "".join(text.split())


def pages_of(told, **options):
    return [
        squeezed(page.extract_text())
        for page in PdfReader(io.BytesIO(make_file(told, "report.pdf", **options))).pages
    ]


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_has_a_brief_of_two_pages_that_opens_on_its_answer(name):
    example = ANALYSES[name].example
    told = subject(find_study(example["study"]).document, analysis=example["analysis"])

    pages = pages_of(told, annex=False)

    assert any(each["rows"] for each in account_of(told)["tabs"]["Findings"])
    assert len(pages) == 2
    assert squeezed(answer_of(told)["sentences"][0]) in pages[0]


def test_a_brief_that_gathers_many_answers_has_each_finding_within_two_pages():
    model, few = find_study("ethiopia-rotavirus").document, {"iterations": 200}
    analyses = [
        {"type": "scale_up", "budget": 1e6},
        {"type": "psa", **few},
        {"type": "evppi", **few},
    ]
    analyses += [{"type": name} for name in ("equity", "budget", "one_way", "league")]
    others = [subject(model, analysis=each) for each in analyses]

    pages = pages_of(subject(model), others=others, annex=False)

    assert len(pages) == 2
    for other in others:
        assert squeezed(answer_of(other)["sentences"][0]) in pages[1]


def test_the_annex_has_changes_inputs_the_rerun_and_all_of_cheers():
    model = decision("price", 2, parameters={"price": normal(150, 9, source="A survey")})
    annex = "".join(pages_of(subject(model, values={"price": 140}))[2:])
    for text in (
        "Changes from the original",
        "Single inputs",
        "To run it again",
        "CHEERS 2022",
        "28 Conflicts of interest",
    ):
        assert squeezed(text) in annex


def test_long_labels_and_many_notes_leave_the_brief_at_two_pages():
    words = "A very long name for a programme that goes on " * 4
    model = decision(
        150,
        2,
        title=words,
        question=words,
        notes={f"n{at}": f"{at} {words * 4}." for at in range(12)},
    )
    model["strategies"] = {name: {"label": f"{words} {name}"} for name in model["strategies"]}
    assert len(pages_of(subject(model), annex=False)) == 2


def test_the_annex_of_a_large_model_points_to_the_workbook():
    groups = {f"District {at}": {} for at in range(500)}
    parameters = {
        f"p{number}": grid("group", {name: 1 + at for at, name in enumerate(groups)})
        for number in range(8)
    }
    pages = pages_of(
        subject(
            decision(" + ".join(parameters), 2, groups=groups, population=10, parameters=parameters)
        )
    )
    assert len(pages) <= 42
    assert squeezed("The workbook has") in "".join(pages)


def test_the_workbook_opens_on_the_answer():
    told = subject(decision(150, 2))
    sheet = openpyxl.load_workbook(io.BytesIO(make_file(told, "workbook.xlsx"))).active
    assert answer_of(told)["sentences"][0] in [row[0].value for row in sheet][:4]


def test_a_model_with_nothing_to_compare_has_a_report():
    assert b"%PDF" in make_file(
        subject(dying(strategies={"only": {}}), analysis={"type": "psa", "iterations": 2}),
        "report.pdf",
    )


def test_a_report_draws_chinese_japanese_and_korean():
    if not any(Path("/usr/share/fonts").rglob("NotoSansCJK*")):
        pytest.skip("fonts-noto-cjk is not installed")
    title = "疫苗 ワクチン 백신"
    pdf = make_file(subject(decision(150, 2, title=title)), "report.pdf")
    page = PdfReader(io.BytesIO(pdf)).pages[0]
    fonts = [font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values()]

    assert any("CJK" in font for font in fonts)
    assert all(word in page.extract_text() for word in title.split())


def test_a_tornado_with_no_valid_end_has_a_report():
    model = decision(
        "if(p == 0, 1, 1 / 0)", 1, parameters={"p": {"value": 0, "low": -1, "high": 1}}
    )
    assert b"%PDF" in make_file(subject(model, analysis={"type": "one_way"}), "report.pdf")


@pytest.mark.parametrize(
    "analysis",
    [
        {"type": "psa", "iterations": 20},
        {"type": "one_way", "steps": 3},
        {"type": "evppi", "iterations": 50},
        {"type": "league"},
    ],
    ids=lambda each: each["type"],
)
def test_a_comparison_of_costs_alone_has_a_report(analysis):
    model = decision("price", 0, groups={"a": {}}, parameters={"price": normal(5, 9)})
    model["comparisons"]["payer"] = {"cost": "cost", "comparator": "old"}
    told = subject(model, analysis=analysis)

    assert b"%PDF" in make_file(told, "report.pdf")
    assert ("curve" in charts_of(told.model, told.analysis)) == ("steps" in analysis)
