"""A finished run, ready to be told about."""

import json
from pathlib import Path

from core.runs import prepare
from reports.account import account_of
from reports.answer import answer_of
from reports.subject import Subject


def subject(document, view=None, **job):
    run = prepare(document, **job)
    result = run.execute()
    return Subject(run.model, result.to_dict(), {"view": view}, result.draws)


def subject_of_case(name):
    request = json.loads((Path(__file__).parents[1] / f"cases/jobs/{name}.json").read_bytes())[
        "request"
    ]
    return subject(request["scenario"], request.get("view"), analysis=request["analysis"])


def answer(document, type="deterministic", view=None, **options):
    return answer_of(subject(document, view, analysis={"type": type, **options}))


def plain(sentences):
    """As one text, without the quotes around labels."""
    return " ".join(sentences).replace("\u201c", "").replace("\u201d", "")


def said(document, type="deterministic", view=None, **options):
    return plain(answer(document, type, view, **options)["sentences"])


def shown(told, title):
    """The rows of one of the findings' tables, each by heading."""
    (block,) = (each for each in account_of(told)["tabs"]["Findings"] if each["title"] == title)
    return [dict(zip(block["header"], row, strict=True)) for row in block["rows"]]
