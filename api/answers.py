"""Write answers, and tell OpenAPI what they are."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

from fastapi import Query, Request, Response
from sqlalchemy import Row

from api.errors import PROBLEM_JSON
from workers.replies import dumps

SCHEMAS = "#/components/schemas/"
MEANINGS = {
    401: "Keys exist, and no valid one was sent.",
    403: "With no keys, a foreign `Host` or `Origin` is refused.",
    404: "There is no such thing in this workspace.",
    409: "That cannot be done in the present state.",
    413: "The body is too large.",
    422: "Bad input, with every problem that was found.",
    429: "The workspace has too many queued jobs. See `Retry-After`.",
    503: "The database is down or full. See `Retry-After`.",
}

Limit = Annotated[int, Query(ge=1, le=500, description="The most items to give.")]
Before = Annotated[int | None, Query(ge=0, le=2**31 - 1, description="From the `next` of a page.")]


def json_answer(
    value: Any, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    """FastAPI would first check and copy every row, which takes longer than the model."""
    return Response(dumps(value), status, headers, "application/json")


def page_answer(
    request: Request, rows: Sequence[Row[Any]], limit: int, show: Callable[[Row[Any]], Any]
) -> Response:
    """`rows` holds one more than `limit` if there is a next page."""
    following = None
    if len(rows) > limit:
        url = request.url.include_query_params(before=rows[limit - 1].number)
        following = f"{url.path}?{url.query}"
    return json_answer({"items": [show(row) for row in rows[:limit]], "next": following})


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = {PROBLEM_JSON: {"schema": {"$ref": f"{SCHEMAS}Problem"}}}
    return {status: {"description": MEANINGS[status], "content": content} for status in statuses}


def json_body(schema: str, examples: Mapping[str, Any]) -> dict[str, Any]:
    """For a route that reads its own body, so as to report line, column and repeated keys."""
    content = {"schema": {"$ref": SCHEMAS + schema}, "examples": examples}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}
