"""What HTTP asks of every route alike: HEAD, OPTIONS and `Allow`, caching, and a sub-path."""

import re
from collections.abc import Sequence

from fastapi import Request, Response
from starlette.datastructures import Headers, MutableHeaders
from starlette.routing import BaseRoute, Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.errors import Refusal

CODING = re.compile(r"([\w*-]+)\s*(?:;\s*q=([\d.]+))?")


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
        path, method, asked = self._own_path(scope["path"]), scope["method"], Headers(scope=scope)
        allowed, no_body, ended = self._allowed(path), method == "HEAD", False
        allow = {"Allow": ", ".join(allowed or ["GET", "HEAD"])}

        async def send_well(message: Message) -> None:
            nonlocal no_body, ended
            if message["type"] == "http.response.start":
                _complete(message, scope["state"].get("answer_headers", {}), asked)
                if message["status"] == 405:
                    MutableHeaders(scope=message).update(allow)
                no_body |= message["status"] == 304
            elif no_body:
                ended = True
                await send({"type": "http.response.body"})
                if message.get("more_body"):
                    raise ConnectionAbortedError  # so that the rest of a stream is never made
                return
            await send(message)

        if allowed and method not in allowed:
            raise Refusal(
                405, f"{scope['path']} takes {allow['Allow']}, and not {method}.", headers=allow
            )
        if allowed and method == "OPTIONS":
            await Response(status_code=204, headers=allow)(scope, receive, send)
            return
        inner = {**scope, "path": self.root + path, "root_path": self.root}
        inner["method"] = "GET" if method == "HEAD" else method
        # Starlette looks for the word "gzip" alone.
        MutableHeaders(scope=inner)["accept-encoding"] = (
            "gzip" if _takes_gzip(asked) else "identity"
        )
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

    def _allowed(self, path: str) -> list[str]:
        matching = [route for route in self.routes if route.path_regex.match(path)]
        exact = [route for route in matching if route.path == path]
        methods = {method for route in exact or matching for method in route.methods or ()}
        if "GET" in methods:
            methods.add("HEAD")
        return sorted(methods | {"OPTIONS"}) if methods else []


def _takes_gzip(asked: Headers) -> bool:
    weights = dict(CODING.findall(",".join(asked.getlist("accept-encoding")).lower()))
    weight = weights.get("gzip", weights.get("*", "0"))
    return not weight or bool(weight.strip("0."))


def _complete(start: Message, added: dict[str, str], asked: Headers) -> None:
    headers = MutableHeaders(scope=start)
    for name, value in added.items() if start["status"] < 400 else ():
        if name == "Vary":
            headers.add_vary_header(value)
        else:
            headers[name] = value
    if start["status"] == 200 and "etag" in headers and asked.get("if-none-match") == "*":
        start["status"] = 304  # only now is it known that there is such a thing
        del headers["content-length"], headers["content-encoding"]
    if start["status"] == 304 and "Accept-Encoding" not in headers.get("vary", ""):
        headers.add_vary_header("Accept-Encoding")
    # What never changes may still be deleted, or its key revoked, so a cache must ask each time.
    headers.setdefault("Cache-Control", "private, no-cache" if "etag" in headers else "no-store")
