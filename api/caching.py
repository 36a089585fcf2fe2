"""Give what never changes an `ETag`, and answer 304 before any work is done on it."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Annotated

from fastapi import Header, Request, Response

from api.manners import add_headers
from core.runs import VERSION

SOURCES = ("api", "core", "reports")

IfNoneMatch = Annotated[
    str | None,
    Header(description="The `ETag` of an earlier answer. If that still holds, this one is 304."),
]


class NotModified(Exception):
    """The caller has this answer already."""


def never_changes(request: Request, if_none_match: IfNoneMatch = None) -> None:
    """Call it once the caller is known to be allowed to see the thing."""
    asked = f"{_build()} {request.scope['path']} ".encode(errors="replace")
    tag = f'"{hashlib.sha256(asked + request.scope["query_string"]).hexdigest()[:32]}"'
    add_headers(request, {"ETag": f"W/{tag}"})  # weak, as gzip or a PDF's date changes the bytes
    if if_none_match is not None:
        held = ",".join(request.headers.getlist("if-none-match")).split(",")
        if tag in (each.strip().removeprefix("W/") for each in held):
            raise NotModified


async def not_modified(request: Request, error: Exception) -> Response:
    return Response(status_code=304)


@cache
def _build() -> str:
    """Another release, or edited source, may word and draw the same job otherwise."""
    root = Path(__file__).parents[1]
    files = (file for name in SOURCES for file in (root / name).rglob("*.*"))
    return f"{VERSION} {max(file.stat().st_mtime for file in files if file.suffix != '.pyc')}"
