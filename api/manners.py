"""What HTTP asks of every route alike: HEAD, OPTIONS and `Allow`, caching, and a sub-path."""

import re
from collections.abc import Sequence

from fastapi import Request, Response
from starlette.datastructures import MutableHeaders
from starlette.routing import BaseRoute, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

NO_GZIP = re.compile(r"gzip\s*;\s*q=0(\.0*)?\s*(,|$)", re.IGNORECASE)


def add_headers(request: Request, headers: dict[str, str]) -> None:
    """For a dependency to add to the answer, unless that is an error."""
    request.scope["state"].setdefault("answer_headers", {}).update(headers)


class Manners:
    def __init__(self, app: ASGIApp, routes: Sequence[BaseRoute], root_path: str) -> None:
        self.app, self.root = app, root_path
        self.routes = [route for route in routes if isinstance(route, Route)]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        path, is_head, ended = self._own_path(scope["path"]), scope["method"] == "HEAD", False

        async def send_well(message: Message) -> None:
            nonlocal ended
            if message["type"] == "http.response.start":
                self._complete(message, path, scope["state"].get("answer_headers", {}))
            elif is_head:
                ended = True
                await send({"type": "http.response.body"})
                if message.get("more_body"):
                    raise ConnectionAbortedError  # so that the rest of a stream is never made
                return
            await send(message)

        if scope["method"] == "OPTIONS" and (allowed := self._allowed(path)):
            await Response(status_code=204, headers={"Allow": allowed})(scope, receive, send)
            return
        inner = {**scope, "path": self.root + path, "root_path": self.root}
        if is_head:
            inner["method"] = "GET"
        if NO_GZIP.search(Request(scope).headers.get("accept-encoding", "")):
            del MutableHeaders(scope=inner)["accept-encoding"]  # Starlette looks for the word alone
        try:
            await self.app(inner, receive, send_well)
        except Exception:
            if not ended:
                raise

    def _own_path(self, path: str) -> str:
        """Some proxies take the sub-path off and some leave it on.

        A slash at the end is passed over: a redirect could not know the proxy's scheme or host.
        """
        if f"{path}/".startswith(f"{self.root}/"):
            path = path.removeprefix(self.root)
        return path.rstrip("/") or "/"

    def _allowed(self, path: str) -> str:
        matching = [route for route in self.routes if route.path_regex.match(path)]
        exact = [route for route in matching if route.path == path]
        methods = {method for route in exact or matching for method in route.methods or ()}
        if "GET" in methods:
            methods.add("HEAD")
        return ", ".join(sorted(methods | {"OPTIONS"})) if methods else ""

    def _complete(self, start: Message, path: str, added: dict[str, str]) -> None:
        headers = MutableHeaders(scope=start)
        if start["status"] == 405:
            headers["Allow"] = self._allowed(path) or "GET, HEAD"
        for name, value in added.items() if start["status"] < 400 else ():
            if name == "Vary":
                headers.add_vary_header(value)
            else:
                headers[name] = value
        if start["status"] == 304:
            headers.add_vary_header("Accept-Encoding")
        # What never changes may still be deleted, or its key revoked, so a cache must ask each time.
        headers["Cache-Control"] = "private, no-cache" if "etag" in headers else "no-store"
