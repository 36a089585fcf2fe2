"""Refuse a query that would otherwise be half read in silence."""

from collections.abc import Iterator
from typing import Any

from fastapi import Request

from core.problems import Problem, did_you_mean, listing, pointer, refuse

REPEATABLE = ("id",)


async def check_query(request: Request) -> None:
    """Only a slip for a known name is refused: callers may add others, to get past a cache."""
    known = list(_names(request.scope["route"].dependant))
    refuse(problem for name in request.query_params for problem in _problems(request, name, known))


def _problems(request: Request, name: str, known: list[str]) -> Iterator[Problem]:
    at, values = pointer("query", name), dict.fromkeys(request.query_params.getlist(name))
    if name not in known:
        if hint := did_you_mean(name, known):
            yield Problem(at, f"This route takes no '{name}'.{hint}")
    elif len(values) > 1 and name not in REPEATABLE:
        yield Problem(
            at, f"'{name}' is given as {listing(values)}, but takes one value. Send one at a time."
        )
    elif any("\0" in value for value in values) and name not in REPEATABLE:
        yield Problem(at, "It holds the character NUL. Remove that.")


def _names(dependant: Any) -> Iterator[str]:
    yield from (field.alias for field in dependant.query_params)
    for each in dependant.dependencies:
        yield from _names(each)
