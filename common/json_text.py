"""JSON as a worker stores it and the API sends it."""

import json
from typing import Any

import orjson


def dumps(value: Any) -> bytes:
    try:
        return orjson.dumps(value)
    except TypeError:  # orjson is several times quicker, but stops at integers of 64 bits
        return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()
