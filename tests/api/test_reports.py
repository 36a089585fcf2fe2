import io
from xml.etree import ElementTree

import openpyxl
from pypdf import PdfReader

from tests.support.models import decision, normal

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

    assert {*NAMES[:3], "ጤና  '"} <= {each.text for each in drawn.iter()}
    assert all(text in printed for text in (NAMES[2], "=1+1", "ጤና", "140"))
    assert {cell.data_type for sheet in book for line in sheet for cell in line} <= {"s", "n", "b"}
    assert [cell.value for cell in book["outcomes"][8]][:3] == ["=1+1", "new", "cost"]
    assert book["outcomes"]["F8"].value == 140
    assert client.get(links["charts"]["ceac"].replace(".svg", ".png")).content.startswith(
        b"\x89PNG"
    )
    assert client.get(links["charts"]["ceac"].replace("ceac", "trace")).status_code == 404
