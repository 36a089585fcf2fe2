"""Every error leaves as an RFC 9457 problem."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from common.json_text import dumps
from common.logs import log
from common.problem_format import problem
from core.problems import AvertedError, Problem, pointer
from core.scenario.shape_problems import shown
from store.database import OUTAGES, cause, lacks_a_letter

PROBLEM_JSON = "application/problem+json"


class Refusal(HTTPException):
    """An answer other than success. `members` join the problem's own."""

    def __init__(
        self,
        status: int,
        detail: str,
        *,
        headers: Mapping[str, str] | None = None,
        problems: Sequence[Problem] = (),
        **members: Any,
    ) -> None:
        super().__init__(status, detail, headers)
        self.problems, self.members = problems, members

    def response(self) -> Response:
        title = HTTPStatus(self.status_code).phrase
        kind = KINDS.get(self.status_code, "error")
        body = problem(self.status_code, kind, title, self.detail, self.problems) | self.members
        return Response(dumps(body), self.status_code, self.headers, PROBLEM_JSON)


KINDS = {
    400: "bad-request",
    401: "key-needed",
    403: "forbidden",
    404: "not-found",
    405: "method-not-allowed",
    409: "conflict",
    413: "too-large",
    415: "unsupported-encoding",
    422: "invalid-input",
    429: "queue-full",
    500: "internal-error",
    503: "unavailable",
}


def as_refusal(error: BaseException, request: Request) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if not isinstance(error, Exception):  # the server gave up waiting for this request
        return Refusal(
            503, "The service is stopping. Try again shortly.", headers={"Retry-After": "5"}
        )
    if isinstance(error, RequestValidationError):
        error = AvertedError(
            Problem(pointer(*each["loc"]), f"Found {shown(each.get('input'))}. {each['msg']}.")
            for each in error.errors()
        )
    if isinstance(error, AvertedError):
        return Refusal(422, str(error), problems=error.problems)
    if isinstance(error, HTTPException):
        detail = (
            f"{error.detail}: {request.method} {request.scope['path']}. /docs lists the routes."
        )
        return Refusal(error.status_code, detail, headers=error.headers)
    about = {"request_id": request.scope["state"].get("request_id")}
    if isinstance(error, OUTAGES):
        log.warning("The database is out: %s", cause(error), extra=about)
        detail = "The database is down, busy, read-only or full. Try again shortly."
        return Refusal(503, detail, headers={"Retry-After": "5"})
    if lacks_a_letter(error):
        return Refusal(422, "The database cannot hold some of these letters: it must be UTF-8.")
    log.error("A request failed by a fault in Averted", exc_info=error, extra=about)
    return Refusal(500, f"This is a fault in Averted. Its log has it under {about['request_id']}.")


async def handle(request: Request, error: Exception) -> Response:
    return as_refusal(error, request).response()


HANDLED = (HTTPException, RequestValidationError, AvertedError, *OUTAGES)
