"""The JSON Schema of a scenario, for editors and the OpenAPI document."""

from typing import Any

from core.scenario.schema import Scenario


def scenario_json_schema() -> dict[str, Any]:
    schema = Scenario.model_json_schema()
    definitions = schema["$defs"]
    cell = [{"type": "number"}, {"$ref": "#/$defs/WrittenCell"}]
    formula = [{"type": "number"}, {"type": "string"}]
    # How deep a grid nests depends on its `by`, so pydantic sees its values as anything.
    for name, leaves, owner, field in (
        ("Cells", cell, "ParameterGrid", "values"),
        ("Formulas", formula, "FormulaGrid", "values"),
        ("Sizes", [{"type": "number", "exclusiveMinimum": 0}], "Dirichlet", "size"),
    ):
        itself = {"$ref": f"#/$defs/{name}"}
        levels = [
            {"type": "array", "items": itself},
            {"type": "object", "additionalProperties": itself, "not": {"required": ["value"]}},
        ]
        description = "One for all below it, a list in the dimension's order, or one by element."
        definitions[name] = {"description": description, "anyOf": [*leaves, *levels]}
        definitions[owner]["properties"][field].update(itself)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
