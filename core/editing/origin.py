"""The study or first scenario that a scenario descends from, packed inside it.

It is kept whole, so that edits made by hand are known too; and packed, so that nobody edits the
wrong copy of an input.
"""

import base64
import json
import zlib
from typing import Any

from core.limits import Limits
from core.problems import InvalidInput, Problem
from core.scenario.reading import read_json

DAMAGED = (
    "This cannot be unpacked. Remove 'origin', and changes will be counted from this scenario on."
)


def packed(origin: Any) -> dict[str, str]:
    text = json.dumps(origin, ensure_ascii=False, separators=(",", ":"))
    data = base64.b64encode(zlib.compress(text.encode()))
    return {"title": origin["title"], "packed": data.decode()}


def origin_of(document: Any, limits: Limits) -> Any:
    """The document itself, if it descends from no other."""
    written = document.get("origin") if isinstance(document, dict) else None
    if not isinstance(written, dict) or not isinstance(written.get("packed"), str):
        return document
    try:
        data = zlib.decompressobj().decompress(
            base64.b64decode(written["packed"]), limits.max_unzipped_bytes
        )
        origin = read_json(
            data, limits.model_copy(update={"max_body_bytes": limits.max_unzipped_bytes})
        )
    except (ValueError, zlib.error, InvalidInput):
        origin = None
    if not isinstance(origin, dict) or not isinstance(origin.get("title"), str):
        raise InvalidInput([Problem("/origin/packed", DAMAGED)])
    return origin
