import io
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader

from api.reports.account import account_of
from api.reports.charts import charts_of
from api.reports.files import make_file
from api.reports.subject import Subject
from core.analyses import ANALYSES
from core.runs import prepare
from core.studies import find_study
from tests.support.models import decision, dying, normal

NAMES = ["<script>alert(1)</script>", "=1+1", '#panic("x") $a$ *b*', "ጤና \x01'"]


def subject(document, **job):
    run = prepare(document, **job)
    result = run.execute()
    return Subject(run.model, result.to_dict(), {}, result.draws)


@pytest.mark.parametrize("name", ANALYSES)
def test_every_analysis_has_its_findings_and_draws_its_own_charts(name):
    example = ANALYSES[name].example
    told = subject(find_study(example["study"]).document, analysis=example["analysis"])

    assert account_of(told)["tabs"]["Findings"][0]["rows"]
    for chart in list(charts_of(told.model, told.analysis))[:3]:
        assert (
            100 < float(ElementTree.fromstring(make_file(told, f"{chart}.svg")).get("width")) < 1500
        )


@pytest.mark.parametrize(
    ("cost", "effect", "said"),
    [
        (
            150,
            2,
            "costs 150 USD more and gives 2 more health, per person. That is 75 USD for each one. "
            "At 100 USD each, it is better",
        ),
        (-5, 1, "saves 5 USD and gives 1 more health, per person. At"),
        (
            -50,
            -1,
            "saves 50 USD and gives 1 fewer health, per person. "
            "That is 50 USD saved for each one given up. At 100 USD each, it is worse",
        ),
    ],
)
def test_the_headline_carries_the_signs_in_words(cost, effect, said):
    assert said in subject(decision(cost, effect, currency="USD")).headline()[0]


def test_a_model_with_nothing_to_compare_has_a_report():
    assert b"%PDF" in make_file(
        subject(dying(strategies={"only": {}}), analysis={"type": "psa", "iterations": 2}),
        "report.pdf",
    )


def test_a_models_tab_with_one_of_our_names_stands_beside_ours():
    names = ["Findings", "Changes", "Findings (this model)"]
    model = decision(
        150, 2, presentation={"tabs": {name: {"outcomes": ["cost"]} for name in names}}
    )
    tabs = account_of(subject(model))["tabs"]

    assert tabs["Findings"][0]["chart"] == "plane"
    assert tabs["Changes"][0]["header"] == ["What", "Was", "Now"]
    assert [blocks[0]["chart"] for blocks in tabs.values()].count("outcome-cost") == len(names)


def test_a_report_draws_chinese_japanese_and_korean():
    if not any(Path("/usr/share/fonts").rglob("NotoSansCJK*")):
        pytest.skip("fonts-noto-cjk is not installed")
    title = "疫苗 ワクチン 백신"
    pdf = make_file(subject(decision(150, 2, title=title)), "report.pdf")
    page = PdfReader(io.BytesIO(pdf)).pages[0]
    fonts = [font.get_object()["/BaseFont"] for font in page["/Resources"]["/Font"].values()]

    assert any("CJK" in font for font in fonts)
    assert all(word in page.extract_text() for word in title.split())


def test_users_text_stays_text_in_every_file(client):
    model = decision(
        "price",
        2,
        title=NAMES[2],
        groups={name: {} for name in NAMES},
        parameters={"price": normal(150, 9, source="=2+2")},
    )
    links = client.submit(
        wait=60, scenario=model, analysis={"type": "psa", "iterations": 50}, values={"price": 140}
    )["links"]
    drawn = ElementTree.fromstring(client.get(links["charts"]["groups"]).content)
    printed = "".join(
        page.extract_text()
        for page in PdfReader(io.BytesIO(client.get(links["report"]).content)).pages
    )
    book = openpyxl.load_workbook(io.BytesIO(client.get(links["workbook"]).content))

    assert {*NAMES[:3], "ጤና  '"} <= {each.text for each in drawn.iter()}
    assert all(text in printed for text in (NAMES[2], "=1+1", "ጤና", "140"))
    assert {cell.data_type for sheet in book for line in sheet for cell in line} <= {"s", "n", "b"}
    assert [cell.value for cell in book["outcomes"][8]][:3] == ["=1+1", "new", "cost"]
    assert book["outcomes"]["F8"].value == 140
    assert client.get(links["charts"]["ceac"].replace(".svg", ".png")).content.startswith(
        b"\x89PNG"
    )
    assert client.get(links["charts"]["ceac"].replace("ceac", "trace")).status_code == 404


def test_a_tornado_with_no_valid_end_has_a_report():
    model = decision(
        "if(p == 0, 1, 1 / 0)", 1, parameters={"p": {"value": 0, "low": -1, "high": 1}}
    )
    assert b"%PDF" in make_file(subject(model, analysis={"type": "one_way"}), "report.pdf")
