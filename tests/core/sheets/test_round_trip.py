import datetime
import io
import zipfile

import openpyxl
import pytest

from core.model.compiler import compile_model
from core.problems import InvalidInput
from core.sheets.export import inputs_csv, inputs_workbook
from core.sheets.importing import import_inputs
from core.studies import list_studies
from tests.support.edits import saved, through_libreoffice
from tests.support.models import formula, grid

MODEL = compile_model(
    formula(
        "price * people * lookup(risk, 3)",
        groups={"São Tomé": {}, "=North": {}},
        dimensions={"age": [0, 5]},
        parameters={
            "price": {"value": 3.512, "low": 1, "high": 9000, "label": "-ve cost"},
            "people": grid("group", {"São Tomé": 10, "=North": 20}),
            "risk": grid("group age", {"São Tomé": [0.1, 0.2], "=North": [0.3, 0.4]}),
        },
    )
)
AWKWARD = [
    "one\r\ntwo\rthree",
    "a\x01b\x0b",
    "_x000D_ _x0041_",
    "x" * 40_000,
    "\U0001f489" * 20_000,
    "y" * 140_000,
]
WORDY = compile_model(
    formula(
        "p0",
        groups={"North\r\nEast": {}, "_x0041_": {}},
        parameters={
            "people": grid("group", {"North\r\nEast": 1, "_x0041_": 2}),
            **{f"p{at}": {"value": 1, "source": text} for at, text in enumerate(AWKWARD)},
        },
    )
)


def changed(data, **options):
    found = import_inputs(
        MODEL, data.encode() if isinstance(data, str) else data, **options
    ).changes
    return {each["pointer"].removeprefix("/parameters/"): each["new"] for each in found}


def refusal(data, **options):
    with pytest.raises(InvalidInput) as raised:
        changed(data, **options)
    return str(raised.value)


def test_an_untouched_sheet_changes_nothing_even_after_libreoffice(tmp_path):
    models = [MODEL, WORDY, *(compile_model(study.document) for study in list_studies())]
    books = list(map(inputs_workbook, models))
    for model, book, again in zip(
        models, books, through_libreoffice(tmp_path, *books), strict=True
    ):
        for data in (inputs_csv(model), book, again):
            assert import_inputs(model, data).document == model.document


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_a_partial_sheet_reads_alike_however_it_is_saved(encoding, delimiter):
    text = "Our inputs\r\n\r\nNotes| VALUE |Age|Group|Parameter\r\n"
    text += 'x|"12,5%"|5|SÃO  TOMÉ |Risk\r\n||||\r\n|"€1.234,50"|||price\r\n'
    assert changed(text.replace("|", delimiter).encode(encoding)) == {
        "price/value": 1234.5,
        "risk/values/São Tomé/1": 0.125,
    }


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 200", 1200),
        ("$1,234,567", 1234567),
        ("1'234.5", 1234.5),
        ("0,123", 0.123),
        ("1.234", 1.234),
        ("(12)", -12),
        ("1E-3", 0.001),
        ("12,34,567", 1234567),
        ("7 USD", 7),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert changed(f'parameter,value\nprice,"{text}"') == {"price/value": value}


def test_other_numbers_settle_what_a_comma_means():
    sheet = "parameter;group;value\nprice;;1,234\npeople;=North;{}"
    assert [changed(sheet.format(other))["price/value"] for other in ("0,5", "2,000,000")] == [
        1.234,
        1234,
    ]
    assert "cell C2: '1,234' is ambiguous" in refusal(sheet.format("0.5"))


def test_every_faulty_cell_is_named_at_once():
    book = openpyxl.Workbook()
    for line in (
        ["parameter", "group", "age", "value"],
        ["price", None, None, "#DIV/0!"],
        ["people", "=North".replace("=", "'="), None, datetime.date(2024, 1, 2)],
        ["people", "Sao Tome", None, 5],
        ["risk", "São Tomé", 0, 0.5],
        ["risk", "São Tomé", 0.0, 0.6],
        ["risk", "São Tomé", 5, "=1/4"],
        ["price", "São Tomé", None, 1],
        ["price", None, None, None],
    ):
        book.active.append(line)
    found = refusal(saved(book)).splitlines()
    causes = {
        "D2": "#DIV/0!",
        "D3": "date",
        "B4": "Did you mean 'São Tomé'",
        "D6": "repeated",
        "D7": "no saved value",
        "A8": "varies by",
        "D9": "empty",
    }
    assert len(found) == len(causes)
    for line, (cell, cause) in zip(found, causes.items(), strict=True):
        assert (f"Sheet 'Sheet', cell {cell}" in line, cause in line) == (True, True), line


def test_a_decimal_comma_without_quotes_is_not_misread():
    assert "too long" in refusal("parameter,value\nprice,3,5")


def test_what_is_no_sheet_is_refused_with_what_to_do():
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/x.xml", b"0" * 50_000_001)
    assert "max_unzipped_bytes" in refusal(bomb.getvalue())
    for data in (b"\xd0\xcf\x11\xe0 old", b"PK damaged", b"\x89PNG\0\0\0\xff", b""):
        assert "(.xlsx)" in refusal(data)
    assert "'parameter' and 'value'" in refusal("%PDF-1.4 words")


def test_replacing_groups_says_just_what_is_missing():
    sheet = "parameter,group,age,value\npeople,Kisumu,,5\npeople,Lamu,,6\nrisk,kisumu,0,0.1\nrisk,Kisumu,5,0.2\n"
    assert refusal(sheet, replace=["group"]).startswith(
        "/parameters/risk/values: No value for group 'Lamu'."
    )
    document = import_inputs(MODEL, f"{sheet}risk,Lamu,,0.3".encode(), ["group"]).document
    assert list(document["groups"]) == ["Kisumu", "Lamu"]
    assert document["parameters"]["risk"]["values"] == {"Kisumu": {"0": 0.1, "5": 0.2}, "Lamu": 0.3}


def test_age_bands_can_be_replaced_across_the_page():
    document = import_inputs(
        MODEL,
        "parameter,group,age=0,age=2.5\nrisk,São Tomé,0.1,0.7\nrisk,=North,0.5,0.6".encode(),
        ["age"],
    ).document
    assert (
        document["dimensions"]["age"],
        document["parameters"]["risk"]["values"]["São Tomé"],
    ) == ([0, 2.5], {"0": 0.1, "2.5": 0.7})


def test_another_code_page_is_asked_about_not_guessed():
    data = "parameter,value,label\nprice,3.512,Цена".encode("cp1251")
    assert "'encoding'" in refusal(data)
    assert changed(data, encoding="cp1251") == {"price/label": "Цена"}


def test_an_edited_text_keeps_its_lines_and_a_cut_one_is_never_saved():
    book = openpyxl.load_workbook(io.BytesIO(inputs_workbook(WORDY)))
    sources = [line[-1] for line in book["Inputs"].iter_rows(min_row=2)]
    sources[0].value += " four"
    (change,) = import_inputs(WORDY, saved(book)).changes
    assert change["new"] == "one\r\ntwo\rthree four"

    assert "cut to fit" in sources[3].value
    sources[3].value = "y" + sources[3].value[1:]
    with pytest.raises(InvalidInput, match="cell I5: this text was cut"):
        import_inputs(WORDY, saved(book))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_workbook_that_declares_an_entity_is_refused(encoding):
    sound, laden = io.BytesIO(inputs_workbook(MODEL)), io.BytesIO()
    with zipfile.ZipFile(sound) as source, zipfile.ZipFile(laden, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            if name.endswith("sharedStrings.xml"):
                text = '<!DOCTYPE sst [<!ENTITY a "price">]>' + text.partition("?>")[2].replace(
                    ">price<", ">&a;<"
                )
            target.writestr(name, text.encode(encoding if "&a;" in text else "utf-8"))
    assert "damaged" in refusal(laden.getvalue())
