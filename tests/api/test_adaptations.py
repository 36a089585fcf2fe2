"""Two whole adaptations, made by workbook alone and saved again by LibreOffice. The figures are made up."""

import io
import json
import re

import openpyxl
import pytest
from pypdf import PdfReader

from core.studies import find_study
from tests.support.edits import caveats_of, saved, through_libreoffice
from tests.support.models import row, rows

REGIONS = [f"Région {number}" for number in range(1, 21)]
FRANCS = 600


class Workbook:
    def __init__(self, client, study):
        self.client = client
        self.parent = client.post(
            f"/v1/scenarios?study={study}", json=find_study(study).document
        ).headers["location"]
        self.book = openpyxl.load_workbook(
            io.BytesIO(client.get(f"{self.parent}/inputs.xlsx").content)
        )

    def about(self, texts):
        for name, text in self.book["About"].iter_rows():
            text.value = texts.get(name.value, text.value)

    def rewrite(self, change):
        """`change` takes a sheet's rows, each by heading, and gives the new ones."""
        for sheet in self.book.worksheets[2:]:
            header, *lines = sheet.iter_rows(values_only=True)
            sheet.delete_rows(2, len(lines))
            for line in change([dict(zip(header, each, strict=True)) for each in lines]):
                sheet.append([line.get(name) for name in header])

    def upload(self, folder, replace):
        (data,) = through_libreoffice(folder, saved(self.book))
        answer = self.client.post(f"{self.parent}/inputs?replace={replace}", content=data)
        assert answer.status_code == 201, answer.text
        return answer.json()


def all_that_is_said(client, job):
    """In the result, the account, the PDF and the workbook, but for what they say of the origin."""
    result, account = client.result(job), client.get(f"{job['links']['self']}/account").json()
    title = result["provenance"].pop("origin")["title"]
    changes, (*own, about, _) = account["tabs"].pop("Changes"), account["tabs"].pop("References")
    assert (changes[0]["title"], about["title"]) == (
        "Changes from the original",
        f"About the original: {title}",
    )
    first_page = " ".join(
        PdfReader(io.BytesIO(client.get(job["links"]["report"]).content))
        .pages[0]
        .extract_text()
        .split()
    )
    assert re.search(rf"\d+ inputs differ from the original, .{re.escape(title)}", first_page)
    book = openpyxl.load_workbook(io.BytesIO(client.get(job["links"]["workbook"]).content))
    inputs = list(book["inputs"].iter_rows(values_only=True))
    return json.dumps([result, account, own, first_page, inputs], ensure_ascii=False).replace(
        title, ""
    )


def test_ethiopias_contraception_becomes_twenty_regions_in_francs(embedded, tmp_path):
    def change(lines):
        for line in lines:
            if "USD" in (line["unit"] or ""):
                line |= {
                    name: line[name] and line[name] * FRANCS
                    for name in ("value", "low", "high", "se")
                }
                line["source"] = "Tender of 2024"
        if "group" not in lines[0]:
            return lines
        # Every region gets the old national figures, so that the right answer is known.
        national = next(each for each in lines if each["group"] in ("National", "*"))
        if national["parameter"] in ("reference", "nomadic"):
            return [each for each in lines if each["group"] == "*"]
        size = {"value": 10_000} if national["parameter"] == "girls_aged_15" else {}
        return [national | size | {"group": name, "source": "Survey of 2023"} for name in REGIONS]

    client, book = embedded.client, Workbook(embedded.client, "ethiopia-contraception")
    book.rewrite(change)
    book.about(
        {
            "title": "Modern contraception in the regions of Senegal",
            "question": "Is it worth raising use in every region?",
            "description": "Girls aged 15 are followed for 35 years in each of 20 regions.",
            "currency": "FCFA",
            "price year": 2024,
            "note: prices": None,
            "label of strategy: status_quo": "Use as today",
        }
    )
    child = book.upload(tmp_path, "group")
    assert (child["title"].endswith("Senegal"), child["kept"]) == (True, [])
    assert child["warnings"] == caveats_of("ethiopia-contraception")

    for variants in ([], ["corrected"]):
        then, now = (
            client.result(client.submit(wait=60, variants=variants, **source))["tables"]
            for source in ({"study": "ethiopia-contraception"}, {"scenario_id": child["id"]})
        )
        old = row(then["comparisons"], group="National", strategy="scale_up")
        new = row(now["comparisons"], group="overall", strategy="scale_up")
        assert new["net_benefit"] == pytest.approx(FRANCS * old["net_benefit"])
    assert row(now["outcomes"], group="overall", strategy="scale_up", outcome="qalys")[
        "total"
    ] == pytest.approx(200_000 * old["effect"])

    job = client.submit(
        wait=60, scenario_id=child["id"], analysis={"type": "psa", "iterations": 200}
    )
    said = all_that_is_said(client, job)
    assert re.findall("Ethiopia|USD|Tigray|Addis", said) == []
    assert "FCFA" in said


def test_zap_gets_another_population_and_one_method_for_another(embedded, tmp_path):
    def change(lines):
        for line in lines:
            if line["parameter"] in ("women_all", "programme_budget", "pregnancy_target"):
                line |= {name: line[name] and 3 * line[name] for name in ("value", "low", "high")}
            # The new method has the figures of the one that goes, so that the right answer is known.
            if line.get("method") == "implant":
                line |= {"method": "dmpa_sc", "source": "Pilot of 2024"}
        return sorted(lines, key=lambda line: str(line.get("method")))

    client, book = embedded.client, Workbook(embedded.client, "zap")
    book.rewrite(change)
    book.about(
        {
            "title": "Averted pregnancies in Kenya",
            "question": "What did the programme avert?",
            "description": "One year of contraception, before and during the programme.",
            "label of strategy: pre_isp": "Before the programme",
            "label of strategy: isp": "The programme",
            "choice 3, answer 1": "Before and during the programme",
        }
    )
    child = book.upload(tmp_path, "method")
    assert [each for each in child["warnings"] if "old place" in each or "no outcome" in each] == []

    then, now = (
        client.submit(wait=60, **source)
        for source in ({"study": "zap"}, {"scenario_id": child["id"]})
    )
    for old, new in zip(
        *(rows(client.result(job)["tables"]["outcomes"], strategy="isp") for job in (then, now)),
        strict=True,
    ):
        if not old["by"] and old["total"] is not None:
            assert new["total"] == pytest.approx(3 * old["total"])
    users = rows(
        client.result(now)["tables"]["outcomes"],
        outcome="users_by_method",
        group="overall",
        strategy="isp",
    )
    by_method = {each["by"]["method"]: each["total"] for each in users}
    assert ("implant" in by_method, by_method["dmpa_sc"] > 0) == (False, True)
    assert re.findall("Zimbabwe|41,150", all_that_is_said(client, now)) == []

    future = client.submit(
        wait=60, scenario_id=child["id"], variants=["custom_future", "ranked", "against_isp"]
    )
    assert {
        each["value"]
        for each in rows(client.result(future)["tables"]["differences"], strategy="custom")
    } == {0}
    choices = client.post("/v1/form", json={"scenario_id": child["id"]}).json()["choices"]
    assert next(iter(choices["Time frames to compare"])) == "Before and during the programme"
