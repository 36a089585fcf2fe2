"""The OpenAPI document, with the schemas of scenarios, options and tables taken from `core`."""

import json
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import TypeAdapter

from api.answers import SCHEMAS
from api.shapes import JobRequest, Problem
from core.analyses import ANALYSES
from core.results import Provenance
from core.scenario.json_schema import scenario_json_schema

Schemas = dict[str, Any]


def openapi_document(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title=app.title, version=app.version, description=app.description, routes=app.routes
    )
    schemas = document["components"]["schemas"]
    scenario = json.loads(json.dumps(scenario_json_schema()).replace("#/$defs/", SCHEMAS))
    del scenario["$schema"]
    schemas |= scenario.pop("$defs") | {"Scenario": scenario}
    for shape in (JobRequest, Problem):
        _add(schemas, shape)
    schemas["AnalysisOptions"] = {
        "description": "The `type` of analysis and its options, which override the scenario's.",
        "anyOf": [_add(schemas, analysis.options) for analysis in ANALYSES.values()],
    }
    schemas["Result"] = _result(schemas)
    _resolve_names(document)
    return document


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
        references = [_add(schemas, shape) for shape in shapes]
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
            "patch": {"description": "From `calibration`: applies the fit.", "type": "object"},
        },
    }


def _resolve_names(part: Any) -> None:
    if isinstance(part, dict) and "x-schema" in part:
        part["$ref"] = SCHEMAS + part.pop("x-schema")
    for inner in (
        part.values() if isinstance(part, dict) else part if isinstance(part, list) else ()
    ):
        _resolve_names(inner)
