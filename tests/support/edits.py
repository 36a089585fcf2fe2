"""Short ways to edit a model, and to read back its cells and draws."""

import io
import json
import subprocess
from pathlib import Path

import pytest

from core.limits import DEFAULT_LIMITS
from core.model.compiler import compile_model
from core.problems import InvalidInput
from core.revisions import revise
from core.runs import prepare
from core.sampling.sampler import Sampler
from core.sheets.importing import import_inputs
from core.studies import find_study
from tests.support.servers import program

SHEETS = Path(__file__).parents[1] / "cases/sheets"
BED_NETS = json.loads((SHEETS / "bed-nets.json").read_bytes())


def document_of(source):
    return find_study(source).document if isinstance(source, str) else source


def edited(source, values=None, **job):
    return revise(document_of(source), DEFAULT_LIMITS, values=values, **job).model


def result_of(source, values=None, analysis=None, **job):
    return prepare(document_of(source), values=values, analysis=analysis, **job).execute()


def written(model, address):
    return model.inputs.cell_at(address).written.model_dump(
        exclude_none=True, exclude={"drawn_with"}
    )


def draws_of(model, count=20_000):
    """By address."""
    sampler = Sampler(model.inputs)
    return {
        cell.address: row
        for cell, row in zip(sampler.cells, sampler.sample(0, range(count)), strict=True)
    }


def sheet_of(sheet):
    """The name of a file in `cases/sheets`, a text, or bytes."""
    if isinstance(sheet, bytes):
        return sheet
    return sheet.encode() if "\n" in sheet else (SHEETS / sheet).read_bytes()


def imported(source, sheet, *replace, **options):
    return import_inputs(compile_model(document_of(source)), sheet_of(sheet), replace, **options)


def refusal(action, *arguments, **options):
    with pytest.raises(InvalidInput) as raised:
        action(*arguments, **options)
    return str(raised.value)


def told(warnings, *parts):
    """Whether just one warning has all these parts."""
    return sum(all(part in each for part in parts) for each in warnings) == 1


def caveats_of(study):
    return list(filter(None, document_of(study)["presentation"]["study_notes"].values()))


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def through_libreoffice(folder, *workbooks):
    for number, data in enumerate(workbooks):
        (folder / f"{number}.xlsx").write_bytes(data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        program("soffice"),
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "again",
    ]
    subprocess.run([*command, *folder.glob("*.xlsx")], cwd=folder, check=True, capture_output=True)
    return [(folder / "again" / f"{number}.xlsx").read_bytes() for number in range(len(workbooks))]


def standing_notes(scenario):
    """Those that wait for no edit."""
    bearings = scenario.presentation.notes
    return [
        text
        for name, text in scenario.notes.items()
        if not (name in bearings and bearings[name].if_edited)
    ]
