import re

import jsonschema
import pytest

from core.analyses import ANALYSES
from core.studies import list_studies


@pytest.fixture(scope="module")
def document(embedded):
    return embedded.client.get("/openapi.json").json()


def conforms(document, name, value):
    schema = {"$ref": f"#/components/schemas/{name}", "components": document["components"]}
    jsonschema.Draft202012Validator(schema).validate(value)


@pytest.mark.parametrize("name", ANALYSES)
def test_each_example_job_runs_and_its_tables_are_as_described(embedded, document, name):
    examples = document["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]["application/json"][
        "examples"
    ]
    job = embedded.client.submit(wait=60, **examples[name]["value"])
    result = embedded.client.result(job)

    conforms(document, "JobRequest", examples[name]["value"])
    conforms(document, "Job", job)
    conforms(
        document,
        "Result",
        result | {"tables": {key: rows[:20] for key, rows in result["tables"].items()}},
    )
    for table, rows in result["tables"].items():
        shape = ANALYSES[name].tables[table]
        assert not rows or shape.__required_keys__ <= rows[0].keys() <= shape.__annotations__.keys()
        assert embedded.client.get(job["links"]["tables"][table]).is_success


def test_try_it_out_gives_a_real_answer_on_every_other_example(embedded, document):
    client = embedded.client
    for path in (
        "/v1/scenarios",
        "/v1/scenarios/check",
        "/v1/preview",
        "/v1/form",
        *(f"/v1/drafts/{name}" for name in ("outline", "inputs", "answer", "save", "diagram.svg")),
        "/v1/jobs/batch",
    ):
        for example in document["paths"][path]["post"]["requestBody"]["content"][
            "application/json"
        ]["examples"].values():
            assert client.post(path, json=example["value"]).is_success
    client.submit(wait=60, study="sick-sicker", analysis={"type": "psa", "iterations": 100})
    for path, operations in document["paths"].items():
        if "get" in operations:
            in_path = [
                each for each in operations["get"].get("parameters", []) if each["in"] == "path"
            ]
            values = {
                each["name"]: next(iter(each["examples"].values()))["value"] for each in in_path
            }
            assert client.get(path.format(**values)).is_success, path


def test_every_field_is_described_and_every_reference_resolves(document):
    schemas = document["components"]["schemas"]
    bare = [
        f"{name}.{field}"
        for name, schema in schemas.items()
        for field, shape in schema.get("properties", {}).items()
        if "description" not in shape
    ]
    assert bare == []
    assert set(re.findall(r"#/components/schemas/([\w-]+)", str(document))) <= schemas.keys()


def test_headers_and_files_are_described(document):
    def answer(method, path, status):
        return document["paths"][path][method]["responses"][status]

    assert {"Location", "Idempotent-Replayed"} < answer("post", "/v1/jobs", "202")["headers"].keys()
    assert "Retry-After" in answer("post", "/v1/preview", "429")["headers"]
    assert "ETag" in answer("get", "/v1/jobs/{id}/result", "304")["headers"]
    pdf = answer("get", "/v1/jobs/{id}/report.pdf", "200")["content"]["application/pdf"]
    assert pdf["schema"] == {"type": "string", "format": "binary"}
    named = set(re.findall(r"#/components/headers/([\w-]+)", str(document)))
    assert named == document["components"]["headers"].keys()


def test_the_docs_page_needs_no_internet(embedded):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', embedded.client.get("/docs").text)
    assert addresses
    assert all(each.startswith("/") and embedded.client.get(each).is_success for each in addresses)


def test_the_json_schema_takes_every_study_and_refuses_a_misspelt_key(embedded):
    validator = jsonschema.Draft202012Validator(
        embedded.client.get("/v1/schema/scenario.json").json()
    )
    for study in list_studies():
        validator.validate(study.document)
        assert not validator.is_valid(study.document | {"titel": ""})
