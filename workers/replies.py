"""The JSON that a worker stores and the API sends."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import orjson

from core.problems import Problem


def problem(
    status: int, kind: str, title: str, detail: str, problems: Sequence[Problem] = ()
) -> dict[str, Any]:
    """An RFC 9457 problem."""
    body = {"type": f"urn:averted:{kind}", "title": title, "status": status, "detail": detail}
    return {**body, "errors": [asdict(each) for each in problems]} if problems else body


def dumps(value: Any) -> bytes:
    try:
        return orjson.dumps(value)
    except TypeError:  # orjson is several times quicker, but stops at integers of 64 bits
        return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()
