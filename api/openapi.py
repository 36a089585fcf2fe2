"""The OpenAPI document, with the schemas of scenarios, options and tables taken from `core`."""

import json
from collections.abc import Iterator
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import TypeAdapter

from api.responses import SCHEMAS
from api.shapes import BatchRequest, Problem
from core.analyses import ANALYSES
from core.results import Provenance
from core.scenario.json_schema import scenario_json_schema
from reports.answer import Answer

Schemas = dict[str, Any]

HEADERS = {
    "X-Request-Id": "Names this request in the service's log.",
    "Location": "The path of what was stored.",
    "Idempotent-Replayed": "`true` if the `Idempotency-Key` was known, so nothing new was stored.",
    "Preference-Applied": "The wait that was allowed, such as `wait=60`.",
    "ETag": "On what will never change: send it back as `If-None-Match`. `latest` has none.",
    "Content-Disposition": "The name to save the file under.",
    "Retry-After": "The seconds to wait before trying again.",
    "WWW-Authenticate": "Always `Bearer`.",
}
ANSWERED_WITH = {
    "idempotency-key": "Idempotent-Replayed",
    "prefer": "Preference-Applied",
    "if-none-match": "ETag",
}
SENT_WITH = {"401": "WWW-Authenticate", "429": "Retry-After", "503": "Retry-After", "304": "ETag"}
NOTHING: tuple[object, ...] = (None, [], {})


def openapi_document(app: FastAPI, root_path: str) -> dict[str, Any]:
    document = get_openapi(
        title=app.title,
        version=app.version,
        description=app.description,
        routes=app.routes,
        servers=[{"url": root_path}] if root_path else None,
    )
    schemas = document["components"]["schemas"]
    scenario = json.loads(json.dumps(scenario_json_schema()).replace("#/$defs/", SCHEMAS))
    del scenario["$schema"]
    schemas |= scenario.pop("$defs") | {"Scenario": scenario}
    for shape in (BatchRequest, Problem):
        _add(schemas, shape)
    schemas["AnalysisOptions"] = {
        "description": "The `type` of analysis and its options, which override the scenario's.",
        "anyOf": [_add(schemas, analysis.options) for analysis in ANALYSES.values()],
    }
    schemas["Result"] = _result(schemas)
    for part in _objects_in(document):
        if "x-schema" in part:
            part["$ref"] = SCHEMAS + part.pop("x-schema")
    _suit_to_generators(schemas)
    for methods in document["paths"].values():
        for method, operation in methods.items():
            _describe_headers(method, operation)
    document["components"]["headers"] = {
        name: {"description": text, "schema": {"type": "string"}} for name, text in HEADERS.items()
    }
    return document


def _suit_to_generators(schemas: Schemas) -> None:
    """Take out what makes generated clients fail, or send what their user never chose."""
    for name, schema in schemas.items():
        for part in _objects_in(schema):
            if part.get("$ref") == SCHEMAS + name:  # generators cannot follow a grid into itself
                del part["$ref"]
        for field in schema.get("properties", {}).values():
            # With a `default`, TypeScript demands the field, and Python always sends it, which
            # would override a study's own options.
            if "const" not in field and (default := field.pop("default", None)) not in NOTHING:
                field["x-default"] = default
                field["description"] += f" Default: `{json.dumps(default)}`."
    for analysis in ANALYSES.values():
        if analysis.name != "deterministic":
            schemas[analysis.options.__name__].setdefault("required", []).append("type")


def _describe_headers(method: str, operation: dict[str, Any]) -> None:
    parameters, responses = operation.get("parameters", []), operation["responses"]
    if method != "get":
        parameters[:] = [each for each in parameters if each["name"] != "if-none-match"]
    for schema in (each["schema"] for each in parameters):
        if "anyOf" in schema:  # a query or a header is left out, and never null
            schema |= next(each for each in schema.pop("anyOf") if each["type"] != "null")
    taken = [each["name"] for each in parameters if each["in"] == "header"]
    if "if-none-match" in taken:
        responses["304"] = {"description": "It is as it was when it got that `ETag`."}
    for status, response in responses.items():
        names = [ANSWERED_WITH[name] for name in taken] if status.startswith("2") else []
        names += [SENT_WITH[status]] if status in SENT_WITH else []
        response["headers"] = {
            name: {"$ref": f"#/components/headers/{name}"}
            for name in (*response.get("headers", ()), *names, "X-Request-Id")
        }


def _add(schemas: Schemas, shape: type) -> dict[str, str]:
    schema = TypeAdapter(shape).json_schema(ref_template=SCHEMAS + "{model}")
    schemas |= schema.pop("$defs", {})
    schemas[shape.__name__] = schema
    return {"$ref": SCHEMAS + shape.__name__}


def _result(schemas: Schemas) -> dict[str, Any]:
    rows: dict[str, dict[type, list[str]]] = {}
    for analysis in ANALYSES.values():
        for name, row in analysis.tables.items():
            rows.setdefault(name, {}).setdefault(row, []).append(f"`{analysis.name}`")
    tables = {}
    for name, shapes in rows.items():
        # A generated client takes the first shape that fits, so the one with most columns leads.
        widest_first = sorted(shapes, key=lambda shape: -len(shape.__annotations__))
        references = [_add(schemas, shape) for shape in widest_first]
        tables[name] = {
            "description": "From " + ", ".join(each for some in shapes.values() for each in some),
            "type": "array",
            "items": references[0] if len(references) == 1 else {"anyOf": references},
        }
    texts = {"type": "array", "items": {"type": "string"}}
    return {
        "description": "What a job found. Numbers are in full precision, and null where undefined.",
        "type": "object",
        "required": ["tables", "warnings", "provenance"],
        "properties": {
            "tables": {
                "description": "Each a list of rows.",
                "type": "object",
                "properties": tables,
            },
            "warnings": {"description": "Read these before the tables.", **texts},
            "provenance": {"description": "How to get it again.", **_add(schemas, Provenance)},
            "headline": {"description": "From a preview that asks for it.", **texts},
            "answer": {"description": "From a preview that asks for it.", **_add(schemas, Answer)},
            "patch": {
                "description": "From `calibration`: applies the fit.",
                "type": "object",
                "additionalProperties": True,
            },
        },
    }


def _objects_in(part: Any) -> Iterator[dict[str, Any]]:
    if isinstance(part, dict):
        yield part
        part = list(part.values())
    for inner in part if isinstance(part, list) else ():
        yield from _objects_in(inner)
