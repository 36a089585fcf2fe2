import io
from xml.etree import ElementTree

import openpyxl
from pypdf import PdfReader

from tests.support.models import decision, normal, two_groups

NAMES = ["<script>alert(1)</script>", "=1+1", '#panic("x") $a$ *b*', "ጤና \x01'"]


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

    assert {*NAMES[:3], "ጤና '"} <= {each.text for each in drawn.iter()}
    assert all(text in printed for text in (NAMES[2], "=1+1", "ጤና", "140"))
    assert {cell.data_type for sheet in book for line in sheet for cell in line} <= {"s", "n", "b"}
    assert [cell.value for cell in book["outcomes"][8]][:3] == ["=1+1", "new", "cost"]
    assert book["outcomes"]["F8"].value == 140
    assert client.get(links["charts"]["ceac"].replace(".svg", ".png")).content.startswith(
        b"\x89PNG"
    )
    assert client.get(links["charts"]["ceac"].replace("ceac", "trace")).status_code == 404


def test_an_answer_turns_to_another_view_with_no_new_run(embedded):
    client = embedded.client
    links = client.submit(wait=60, scenario=two_groups())["links"]
    overall, poor = (
        client.get(links["answer"], params=view).json() for view in ({}, {"group": "Poor"})
    )

    assert [each["decision"]["best"] for each in (overall, poor)] == [
        "old",
        "new",
    ]  # 120 and 80 for each unit
    assert client.get(f"{links['self']}/account?group=Poor").json()["headline"] == poor["sentences"]
    drawn = ElementTree.fromstring(
        client.get(links["charts"]["plane"], params={"group": "Poor", "width": 333}).content
    )
    assert (drawn.get("width"), "New\u201d is the best buy" in "".join(drawn.itertext())) == (
        "333",
        True,
    )
    assert "Did you mean 'Poor'" in client.get(links["answer"], params={"group": "poor"}).text
    previewed = client.post("/v1/preview?answer=true", json={"scenario": two_groups()}).json()
    assert previewed["answer"] == overall


def test_a_view_that_the_tables_do_not_hold_is_refused(embedded):
    job = embedded.client.submit(
        wait=60,
        scenario=two_groups(),
        analysis={"type": "threshold", "parameter": "cost_each", "low": 1, "high": 500},
    )
    refused = embedded.client.get(job["links"]["answer"], params={"group": "Poor"})
    assert (refused.status_code, "run it again" in refused.text) == (422, True)


def test_a_brief_gathers_other_jobs_on_the_same_model_and_is_named_for_it(embedded):
    client, model = embedded.client, two_groups() | {"title": "C\u00f4te d'Ivoire: nets"}
    first, plan = (
        client.submit(wait=60, scenario=model, analysis=each)
        for each in ({"type": "deterministic"}, {"type": "scale_up", "budget": 1e5})
    )
    edited = client.submit(wait=60, scenario=model, values={"cost_each": 100})
    brief = client.get(first["links"]["report"], params={"with": plan["id"], "annex": "false"})

    _, second = PdfReader(io.BytesIO(brief.content)).pages
    assert "Where first?" in second.extract_text()
    assert (
        f'filename="cote-divoire-nets-{first["finished_at"][:10]}.pdf"'
        in brief.headers["Content-Disposition"]
    )
    assert client.get(first["links"]["report"], params={"with": edited["id"]}).status_code == 422
