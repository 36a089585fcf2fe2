import io
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from core.analyses import ANALYSES
from core.studies import find_study
from reports.account import account_of
from reports.charts import charts_of
from reports.files import make_file
from tests.support.models import decision, dying, normal
from tests.support.subjects import subject


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_has_its_findings_and_draws_its_own_charts(name):
    example = ANALYSES[name].example
    told = subject(find_study(example["study"]).document, analysis=example["analysis"])

    assert account_of(told)["tabs"]["Findings"][0]["rows"]
    for chart in list(charts_of(told.model, told.analysis))[:3]:
        assert (
            100 < float(ElementTree.fromstring(make_file(told, f"{chart}.svg")).get("width")) < 1500
        )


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
