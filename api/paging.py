"""The query that every list takes, and its answer."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Annotated, Any
from urllib.parse import parse_qs, urlencode

from fastapi import Depends, Query, Request
from sqlalchemy import Row

from api.context import Service, TheService
from core.problems import InvalidInput, Problem
from core.scenario.shape_problems import shown
from store.paging import Window

USUAL_LIMIT, HIGHEST_LIMIT = 50, 500
TIMES = (
    "A date such as `2026-03-31`, or a time such as `2026-03-31T14:00:00+03:00`. UTC by default."
)

Limit = Annotated[int, Query(ge=1, le=HIGHEST_LIMIT, description="The most items to give.")]


def _window(
    service: TheService,
    limit: Annotated[
        int | None,
        Query(
            ge=1, le=HIGHEST_LIMIT, description=f"The most items to give: {USUAL_LIMIT} if unset."
        ),
    ] = None,
    before: Annotated[
        str | None, Query(description="The `next` of a page, or the `before` within it.")
    ] = None,
    created_after: Annotated[
        str | None, Query(description=f"Only those stored at or after this. {TIMES}")
    ] = None,
    created_before: Annotated[
        str | None, Query(description=f"Only those stored before this. {TIMES}")
    ] = None,
) -> Window:
    return Window(
        limit=limit or USUAL_LIMIT,
        before=None if before is None else _number(service, before),
        created_after=_seconds(created_after, "/query/created_after"),
        created_before=_seconds(created_before, "/query/created_before"),
    )


TheWindow = Annotated[Window, Depends(_window)]


def split_page(
    request: Request, service: Service, rows: Sequence[Row[Any]], window: Window
) -> tuple[Sequence[Row[Any]], str | None]:
    """The rows to show, and the path to the next ones if there are more."""
    if len(rows) <= window.limit:
        return rows, None
    query = [pair for pair in request.query_params.multi_items() if pair[0] != "before"]
    query.append(("before", service.cursors.after(rows[window.limit - 1])))
    return rows[: window.limit], f"{request.scope['path']}?{urlencode(query)}"


def _number(service: Service, cursor: str) -> int:
    (cursor,) = parse_qs(cursor.partition("?")[2]).get("before", [cursor])[
        :1
    ]  # all of a `next` will do
    try:
        return service.cursors.number(cursor)
    except ValueError:
        detail = (
            f"Found {shown(cursor)}, which is not from a page of this service. Follow a page's "
            "'next' as it is. To filter by date, use 'created_before'."
        )
        raise InvalidInput([Problem("/query/before", detail)]) from None


def _seconds(written: str | None, at: str) -> float | None:
    if written is None:
        return None
    try:
        # The plus of an offset arrives as a space, unless it was sent as %2B.
        moment = datetime.fromisoformat(re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d)", r"\1+", written))
    except ValueError:
        detail = f"Found {shown(written)}. Write a date such as 2026-03-31, or a time such as 2026-03-31T14:00:00Z."
        raise InvalidInput([Problem(at, detail)]) from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
