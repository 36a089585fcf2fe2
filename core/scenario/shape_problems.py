"""Check JSON against a pydantic model, and say what is wrong in our own words."""

import json
import re
from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from core.problems import MOST_OFFERED, InvalidInput, Problem, did_you_mean, listing, pointer

Shape = TypeVar("Shape", bound=BaseModel)
Path = tuple[str | int, ...]

EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "string_type": "a text",
    "bool_type": "true or false",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "model_attributes_type": "an object",
    "formula": "a number or a text",
}
ELSEWHERE = {
    **{"lnorm": "lognormal", "norm": "normal", "gaussian": "normal", "unif": "uniform"},
    **{"triangle": "triangular", "constant": "fixed", "none": "fixed"},
    **{"sd": "se", "stderr": "se", "std_error": "se", "mean": "value", "dist": "distribution"},
    **{"lower": "low", "min": "low", "upper": "high", "max": "high"},
    **{"shape1": "alpha", "shape2": "beta", "vcov": "covariance", "cov": "covariance"},
    **{"wtp": "threshold", "discount_rate": "discount", "transitions": "next"},
}
"""What R, Excel and other tools call our keys and distributions."""


def validate(shape: type[Shape], document: Any, at: str = "") -> Shape:
    try:
        return shape.model_validate(document)
    except ValidationError as error:
        raise InvalidInput(shape_problems(shape, document, error, at)) from None


def shape_problems(
    shape: type[BaseModel], document: Any, error: ValidationError, at: str = ""
) -> Iterator[Problem]:
    faults = [(path_of(fault, document), fault) for fault in error.errors()]
    said: set[Path] = set()
    for path, fault in sorted(faults, key=lambda pair: pair[1]["type"] in EXPECTED):
        # A union gives a fault for each of its members. The one that came nearest says enough.
        if fault["type"] in EXPECTED and path in said:
            continue
        said.update(path[:depth] for depth in range(len(path) + 1))
        if fault["type"] == "extra_forbidden":
            detail = _unknown_key(shape, fault["loc"])
        elif fault["type"] == "missing":
            detail = f"'{path[-1]}' is missing. Add it."
        else:
            detail = _wrong_value(fault)
        yield Problem(at + pointer(*path), detail)


def path_of(fault: ErrorDetails, document: Any) -> Path:
    """The keys that lead to a fault, without the tags that pydantic adds for a union's members."""
    path: list[str | int] = []
    for key in fault["loc"]:
        if (isinstance(document, dict) and key in document) or (
            isinstance(document, list) and isinstance(key, int)
        ):
            path.append(key)
            document = document[key]  # type: ignore[index]
    return (*path, fault["loc"][-1]) if fault["type"] == "missing" else tuple(path)


def shown(value: Any) -> str:
    """A value as the user wrote it, short enough for a message."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _wrong_value(fault: ErrorDetails) -> str:
    found, kind = fault["input"], fault["type"]
    if kind in ("too_short", "string_too_short") and not found:
        return "This is empty. It needs at least one " + (
            "character." if isinstance(found, str) else "entry."
        )
    if kind in EXPECTED:
        is_text = isinstance(found, str) and "number" in EXPECTED[kind]
        mend = ", with no quotes or unit, such as 0.25 or 1200" if is_text else ""
        return f"Found {shown(found)}. Write {EXPECTED[kind]} here{mend}."
    message = fault["msg"].removeprefix("Value error, ").replace("Input should be", "It must be")
    message = re.sub(r"\d{16,}", lambda digits: f"{float(digits[0]):g}", message)
    hint = ""
    if kind == "literal_error" and isinstance(found, str):
        hint = _hint(found, fault["ctx"]["expected"].split("'")[1::2])
    return f"Found {shown(found)}. {message.rstrip('.')}.{hint}"


def _unknown_key(shape: type[BaseModel], location: Path) -> str:
    key = str(location[-1])
    keys = _keys_at(shape, location[:-1])
    if {key, *keys} >= {"value", "values"} or {key, *keys} >= {"by", "se"}:
        return (
            f"'{key}' does not belong here. A cell has 'value', 'low', 'high' and 'se'; a grid has "
            f"'by' and 'values', with its cells inside 'values'.{did_you_mean(key, keys)}"
        )
    hint = _hint(key, keys) or f" The keys here are {listing(keys, MOST_OFFERED)}."
    return f"'{key}' is not a known key.{hint}"


def _hint(word: str, choices: list[str]) -> str:
    ours = ELSEWHERE.get(word.casefold())
    return f" Write '{ours}'." if ours in choices else did_you_mean(word, choices)


def _keys_at(shape: type[BaseModel], location: Path) -> list[str]:
    """The keys of the model that a fault's location leads to."""
    annotation: Any = shape
    for key in location:
        annotation = _step(annotation, key) or annotation
    model = next(_models_in(annotation), shape)
    return [field.alias or name for name, field in model.model_fields.items()]


def _step(annotation: Any, key: str | int) -> Any:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        field = annotation.model_fields.get(str(key))
        return field and field.annotation
    origin, arguments = getattr(annotation, "__origin__", None), get_args(annotation)
    if origin in (dict, list):
        return arguments[-1]
    if any(getattr(argument, "tag", None) == key for argument in arguments):
        return arguments[0]
    return next(filter(None, (_step(argument, key) for argument in arguments)), None)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
