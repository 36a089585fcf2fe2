"""Work that is done at once, in this process, is held to a few at a time."""

from collections.abc import Callable

from fastapi import Response
from starlette.concurrency import run_in_threadpool

from api.context import Service
from api.errors import Refusal


async def as_a_preview(service: Service, work: Callable[[], Response]) -> Response:
    most = service.settings.max_previews
    if service.previews >= most:
        detail = (
            f"As many previews are running as the limit max_previews ({most}) "
            "allows. Try again in a moment, or submit this as a job."
        )
        kind = "urn:averted:too-many-previews"
        raise Refusal(429, detail, headers={"Retry-After": "1"}, type=kind)
    service.previews += 1
    try:
        return await run_in_threadpool(work)
    finally:
        service.previews -= 1
