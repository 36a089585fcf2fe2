"""Write responses, and tell OpenAPI what they are."""

from collections.abc import Iterable, Mapping
from typing import Any

import orjson
from fastapi import Request, Response

from api.errors import PROBLEM_JSON
from common.json_text import dumps

SCHEMAS = "#/components/schemas/"
MEANINGS = {
    400: "The body did not arrive whole.",
    401: "Keys exist, and no valid one was sent.",
    403: "With no keys, a foreign `Host` or `Origin` is refused.",
    404: "There is no such thing in this workspace.",
    409: "That cannot be done in the present state.",
    413: "The body is too large.",
    415: "The body is packed with something other than gzip.",
    422: "Bad input, with every problem that was found.",
    429: "Too many jobs are queued, or too many previews are running. See `Retry-After`.",
    503: "The database is out, or the service is busy. See `Retry-After`.",
}
BYTES, SVG = "application/octet-stream", "image/svg+xml"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def json_answer(
    value: Any, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    """Bytes are JSON already. FastAPI would check and copy every row, which outlasts the model."""
    body = value if isinstance(value, bytes) else dumps(value)
    return Response(body, status, headers, "application/json")


def list_answer(items: Iterable[bytes], status: int = 200, **members: Any) -> Response:
    return json_answer({"items": list(map(orjson.Fragment, items)), **members}, status)


def file_answer(request: Request, body: bytes, media_type: str) -> Response:
    headers = {"Vary": "Accept"}
    if media_type == SVG:  # opened by itself it is a page, and must run nothing
        headers["Content-Security-Policy"] = "default-src 'none'"
    as_bytes = request.headers.get("accept") == BYTES
    return Response(body, headers=headers, media_type=BYTES if as_bytes else media_type)


def a_file(media_type: str, *headers: str) -> dict[str, Any]:
    """Generated clients know few media types, so what is not text is also offered as plain bytes."""
    if media_type.startswith("text/"):
        content = {media_type: {"schema": {"type": "string"}}}
    else:
        binary = {"schema": {"type": "string", "format": "binary"}}
        content = {media_type: binary, BYTES: binary}
    answer = {"description": "The file.", "content": content} | with_headers(*headers)
    return {"response_class": Response, "responses": {200: answer}}


def with_headers(*names: str) -> dict[str, Any]:
    """Of a response. `api.openapi` describes them, and adds those that follow from the request."""
    return {"headers": {name: {} for name in names}}


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = {PROBLEM_JSON: {"schema": {"$ref": f"{SCHEMAS}Problem"}}}
    return {status: {"description": MEANINGS[status], "content": content} for status in statuses}


def json_body(schema: str, examples: Mapping[str, Any]) -> dict[str, Any]:
    """For a route that reads its own body, so as to report line, column and repeated keys."""
    content = {"schema": {"$ref": SCHEMAS + schema}, "examples": examples}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}
