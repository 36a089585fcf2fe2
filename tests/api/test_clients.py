"""Clients made from the OpenAPI document, by the generators that users reach for first."""

import importlib
import json
import os
import re
import subprocess
import sys
from pathlib import Path

from core.analyses import ANALYSES
from core.studies import list_studies
from tests.support.servers import program

PYTHON_GENERATOR = "openapi-python-client==0.29.1"
NODE_PACKAGES = ["openapi-typescript@7.13.0", "openapi-fetch@0.17.0", "typescript@5.9.3"]
README = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")


def run(folder, *command):
    path = (
        f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"  # the generator calls ruff
    )
    done = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def untyped(value):
    """The columns for which the generated class has no attribute."""
    return list(getattr(value, "additional_properties", ()))


def test_a_generated_python_client_lists_submits_waits_and_reads(embedded, tmp_path, monkeypatch):
    (tmp_path / "openapi.json").write_bytes(embedded.client.get("/openapi.json").content)
    options = [
        "--path",
        "openapi.json",
        "--meta",
        "none",
        "--output-path",
        "made",
        "--fail-on-warning",
    ]
    run(tmp_path, "uv", "tool", "run", PYTHON_GENERATOR, "generate", *options)
    monkeypatch.syspath_prepend(tmp_path)
    models = importlib.import_module("made.models")
    client = importlib.import_module("made").Client(embedded.url, httpx_args={"trust_env": False})

    def call(name, *arguments, **named):
        return importlib.import_module(f"made.api.{name}").sync(*arguments, client=client, **named)

    assert [each.id for each in call("studies.get_studies").items] == [
        each.id for each in list_studies()
    ]
    for study in list_studies():
        assert call("studies.get_study", study.id).scenario.to_dict() == study.document
    assert call("studies.get_validation", "zap").items[0].published is not None

    # What its user left unset is not sent, or it would override the study's own options.
    asked = models.JobRequest(study="zap", analysis=models.PsaOptions(iterations=100))
    assert asked.to_dict() == {"study": "zap", "analysis": {"type": "psa", "iterations": 100}}
    job = call(
        "jobs.get_job",
        call("jobs.submit_job", body=asked, idempotency_key=tmp_path.name).id,
        prefer="wait=60",
    )
    assert job.status is models.JobStatus.SUCCEEDED
    isp = next(
        each
        for each in call("results.get_result", job.id).tables.comparisons
        if each.strategy == "isp"
    )
    assert isp.incremental_effect_low < isp.incremental_effect < isp.incremental_effect_high
    assert call("for_people.get_report", job.id).payload.read(4) == b"%PDF"
    assert call("results.get_table", job.id, "evpi").startswith("comparison,")
    assert call("for_people.get_account", job.id).headline
    assert call("for_people.get_form", body=asked).title
    assert "no job" in call("jobs.get_job", "none").detail

    scenario = call(
        "scenarios.store_scenario", body=call("studies.get_study", "sick-sicker").scenario
    )
    assert call("scenarios.list_scenarios").items[0].id == scenario.id

    bodies = [dict(each.example) for each in ANALYSES.values()]
    batch = models.BatchRequest.from_dict({"jobs": bodies})
    assert batch.to_dict() == {"jobs": bodies}
    ids = [each.id for each in call("jobs.submit_jobs", body=batch).items]
    for name, each in zip(
        ANALYSES, call("jobs.list_jobs", id=ids, prefer="wait=60").items, strict=True
    ):
        assert type(each.analysis).__name__ == ANALYSES[name].options.__name__
        assert (
            each.to_dict()["analysis"] == embedded.client.get(each.links.self_).json()["analysis"]
        )
        result = call("results.get_result", each.id)
        assert result.to_dict() == embedded.client.get(each.links.result).json()
        for table in result.tables.to_dict():
            assert not any(map(untyped, getattr(result.tables, table))), (name, table)


def test_generated_typescript_takes_the_readmes_request_and_every_study(embedded, tmp_path):
    (tmp_path / "openapi.json").write_bytes(embedded.client.get("/openapi.json").content)
    request = re.search(r"-d '(.+)'", README)[1]
    examples = json.dumps([each.example for each in ANALYSES.values()])
    studies = json.dumps([each.document for each in list_studies()])
    source = f"""
        import createClient from "openapi-fetch";
        import type {{ components, paths }} from "./averted";

        export const examples: components["schemas"]["JobRequest"][] = {examples};
        export const studies: components["schemas"]["Scenario"][] = {studies};
        const client = createClient<paths>({{ baseUrl: "http://localhost:8000" }});
        const {{ data }} = await client.POST("/v1/jobs", {{
          params: {{ query: {{ tables: "comparisons" }}, header: {{ prefer: "wait=60" }} }},
          body: {request},
        }});
        export const icer: number | null | undefined = data?.result?.tables.comparisons?.[0].icer;
        // @ts-expect-error: the types must still catch a mistake
        await client.POST("/v1/jobs", {{ body: {{ study: "zap", analysis: {{ type: "psa", iterations: "many" }} }} }});
    """
    (tmp_path / "use.ts").write_text(source, encoding="utf-8")
    run(
        tmp_path,
        program("npm"),
        "install",
        "--prefix",
        ".",
        "--no-audit",
        "--no-fund",
        *NODE_PACKAGES,
    )
    run(tmp_path, program("npx"), "openapi-typescript", "openapi.json", "-o", "averted.ts")
    strictly = ["--strict", "--noEmit", "--target", "es2022", "--module", "preserve"]
    run(tmp_path, program("npx"), "tsc", *strictly, "use.ts")
