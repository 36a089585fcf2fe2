"""The manual's examples run, and its tables are complete."""

import csv
import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

from averted.cli import app
from common.settings import Settings
from core.analyses import ANALYSES
from core.editing.patching import merge_patch
from core.formulas.functions import FUNCTIONS
from core.runs import prepare
from core.scenario.markov import Markov
from core.scenario.schema import Scenario
from core.sheets.export import workbook
from core.studies import find_study, list_studies
from core.studies.validation import standing
from reports.answer import answer_of
from reports.words.numbers import short
from tests.support.edits import caveats_of
from tests.support.models import column, row, run
from tests.support.servers import averted, program
from tests.support.subjects import subject

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), flags=re.DOTALL)


def test_the_readmes_curl_gets_the_stored_result_of_10000_draws(embedded):
    command = next(block for block in blocks("README.md", "sh") if block.startswith("curl"))
    arguments = shlex.split(command.replace("\\\n", "").replace("localhost:8000", embedded.url))[1:]
    job = json.loads(
        subprocess.run(
            [program("curl"), "--noproxy", "*", *arguments], capture_output=True, check=True
        ).stdout
    )

    assert job["analysis"]["iterations"] == 10_000
    assert (
        job["result"]["tables"]["comparisons"]
        == embedded.client.result(job)["tables"]["comparisons"]
    )


def test_the_tutorial_gives_the_figures_that_it_states(tmp_path):
    model, stated = {}, re.findall(r"\*\*([\d.]+)\*\*", page("docs/tutorial.md"))
    for step, icer in zip(blocks("docs/tutorial.md", "json"), stated, strict=True):
        model = merge_patch(model, json.loads(step))
        table = run(model).tables["comparisons"]
        assert row(table, group="overall", strategy="nets")["icer"] == pytest.approx(
            float(icer), abs=0.05
        )
    assert column(table, "icer", strategy="nets")[:2] == pytest.approx([74, 10], abs=0.5)

    (tmp_path / "nets.json").write_text(json.dumps(model), encoding="utf-8")
    for command in "".join(blocks("docs/tutorial.md", "sh")).splitlines():
        assert averted(*command.split()[1:], cwd=tmp_path).returncode == 0


def test_the_guides_examples_run(embedded):
    (job,), (code,) = blocks("docs/api.md", "json"), blocks("docs/command-line.md", "python")
    exec(code, names := {})
    assert len(names["draws"]) == 1000
    assert embedded.client.result(embedded.client.submit(**json.loads(job)))["provenance"][
        "changes"
    ]


def test_the_guides_batch_runs(embedded):
    (code,) = blocks("docs/api.md", "python")
    exec(code.replace("http://localhost:8000", embedded.url), names := {})
    costs = [row(table, strategy="a")["cost"] for table in names["tables"]]
    assert len(set(costs)) == 8
    assert costs == sorted(costs)


def test_the_reference_names_every_key_function_and_setting():
    keys = [
        field.alias or name
        for shape in (Scenario, Markov)
        for name, field in shape.model_fields.items()
    ]
    assert [
        name for name in (*keys, *FUNCTIONS) if f"`{name}" not in page("docs/scenario-format.md")
    ] == []
    for name, field in Settings.model_fields.items():
        line = re.search(rf"`AVERTED_{name.upper()}` \| (.*?) ?\|", page("docs/settings.md"))
        default = line[1].strip("`").replace(",", "")
        assert default == str(field.default or "") or float(default) == field.default


def test_each_analysis_has_a_section_whose_command_runs():
    pages = ("docs/analyses.md", "docs/equity.md")
    assert [name for name in ANALYSES if f"## {name}\n" not in "".join(map(page, pages))] == []
    for command in (block for name in pages for block in blocks(name, "sh")):
        done = CliRunner().invoke(app, shlex.split(command)[1:])
        assert done.exit_code == 0, done.output


def table_rows(text, starting):
    lines = (line for line in text.splitlines() if line.startswith(starting))
    return [[cell.strip(" `").replace(",", "") for cell in line.split("|")[1:-1]] for line in lines]


@pytest.mark.parametrize(
    "study", [each for each in list_studies() if each.kind == "study"], ids=lambda each: each.id
)
def test_the_figures_of_a_study_are_true(study):
    text = page(f"docs/studies/{study.id}.md")
    place = re.search(
        "Comparison `(?P<comparison>.+)`, group `(?P<group>.+)`, strategy `(?P<strategy>.+)`", text
    )
    stated = table_rows(text, ("| As published", "| `corrected`"))
    is_corrected = "corrected" in study.document.get("variants", ())
    versions = [[], ["corrected"]] if is_corrected else [[]]
    for (_, *figures), variants in zip(stated, versions, strict=True):
        found = row(
            prepare(study.document, variants=variants).execute().tables["comparisons"],
            **place.groupdict(),
        )
        cost, gain = found["incremental_cost"], found["incremental_effect"]
        assert list(map(float, figures)) == pytest.approx([cost, gain, cost / gain], rel=2e-3)
    (in_readme,) = table_rows(page("README.md"), f"| [`{study.id}`]")
    corrected = stated[1][-1] if is_corrected else "No error found"
    assert in_readme[2:] == [stated[0][-1], corrected, *map(str, standing(study).values())]


def test_the_best_plans_for_pneumonia_are_true():
    plans = table_rows(page("docs/studies/ethiopia-pneumonia.md"), ("| `health_max`", "| `equity`"))
    assert len(plans) == 2
    for _, budget, _, *best in plans:
        for divisible, gain in zip((False, True), best, strict=True):
            result = run(
                find_study("ethiopia-pneumonia").document,
                "scale_up",
                budget=int(budget),
                divisible=divisible,
            )
            assert result.tables["objectives"][0]["effect"] == pytest.approx(int(gain), abs=0.5)


def test_the_guide_to_adapting_a_study_can_be_followed(tmp_path):
    export, trying, saving, running = (
        shlex.split(line)[1:] for line in "".join(blocks("docs/adapt.md", "sh")).splitlines()
    )
    assert averted(*export, cwd=tmp_path).returncode == 0
    sheets = enumerate(blocks("docs/adapt.md", "csv"))
    (tmp_path / "inputs.xlsx").write_bytes(
        workbook({str(at): csv.reader(text.splitlines()) for at, text in sheets})
    )

    tried, caveats = averted(*trying, cwd=tmp_path), caveats_of("ethiopia-contraception")
    assert tried.stderr.splitlines() == [f"Warning: {each}" for each in caveats]
    assert [averted(*each, cwd=tmp_path).returncode for each in (saving, running)] == [0, 0]
    result = json.loads((tmp_path / "results" / "result.json").read_bytes())
    assert {each["group"] for each in result["tables"]["comparisons"]} == {
        "Dakar",
        "Thiès",
        "Diourbel",
        "overall",
    }
    assert result["warnings"] == caveats[:1]
    assert (tmp_path / "results" / "report.pdf").is_file()


def test_the_example_of_changing_a_model_is_true():
    (command,) = blocks("docs/changing.md", "sh")
    result = json.loads(CliRunner().invoke(app, [*shlex.split(command)[1:], "--json"]).output)
    found = row(
        result["tables"]["differences"], strategy="custom", outcome="averted", group="overall"
    )
    assert f"averts {found['total']:,.0f} more" in page("docs/changing.md")


def test_the_readmes_model_gives_the_answer_that_it_quotes():
    """Half of a million children gain a net at 2 USD, which halves a risk of 0.2."""
    (model,) = blocks("README.md", "json")
    answer = answer_of(subject(json.loads(model)))

    assert [each["value"] for each in answer["figures"]] == pytest.approx([50_000, 1e6, 20])
    assert f"> {' '.join(answer['sentences'][:3])}" in page("README.md")


def test_each_kind_of_model_gives_the_figure_that_is_stated_with_no_warning():
    stated = re.findall(r"\*\*([\d.,]+)\*\*", page("docs/kinds.md"))
    for model, icer in zip(blocks("docs/kinds.md", "json"), stated, strict=True):
        result = run(json.loads(model))
        assert (short(result.tables["comparisons"][1]["icer"]), result.warnings) == (icer, [])
