"""Around every request: an id, a line in the log, and a guard against other sites' pages."""

import asyncio
import ipaddress
import time
from contextlib import suppress
from urllib.parse import urlsplit

from fastapi import Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.context import Service
from api.errors import Refusal, as_refusal
from common.logs import log
from store.database import new_id


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    return False


class Doorway:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self.app, self.service = app, service

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        request, started, status = Request(scope), time.perf_counter(), None
        request.state.request_id = new_id()

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers["X-Request-Id"] = request.state.request_id
                headers["X-Content-Type-Options"] = "nosniff"
            await send(message)

        try:
            await self._guard(request)
            await self.app(scope, receive, send_with_id)
        except (Exception, asyncio.CancelledError) as error:
            if status is not None:
                raise  # the connection is cut, so that half an answer cannot pass for a whole one
            await as_refusal(error, request).response()(scope, receive, send_with_id)
        seconds = round(time.perf_counter() - started, 4)
        about = {
            "method": request.method,
            "path": scope["path"],
            "status": status,
            "seconds": seconds,
        }
        log.info("Answered", extra=scope["state"] | about)

    async def _guard(self, request: Request) -> None:
        """With no keys, any page open in a browser on this machine could else use the service."""
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        foreign = None
        if not self.service.any_host and not is_loopback(_host_name(host)):
            foreign = f"the Host '{host}'"
        elif origin is not None and origin.partition("://")[2] != host:
            allowed = self.service.settings.origins
            foreign = None if origin in allowed or "*" in allowed else f"the Origin '{origin}'"
        if foreign and not await run_in_threadpool(self.service.has_keys):
            mend = "Use http://localhost, or make a key with `averted keys add`."
            raise Refusal(403, f"With no keys this service does not answer {foreign}. {mend}")


def _host_name(header: str) -> str:
    with suppress(ValueError):
        return urlsplit(f"//{header}").hostname or ""
    return ""
