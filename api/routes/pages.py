"""The web pages: static files that call the same API as everyone else."""

import hashlib
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse

from api.caching import never_changes
from api.context import TheService
from api.errors import Refusal
from api.responses import json_answer

WEB = Path(__file__).parents[1] / "web"
MEDIA = {".css": "text/css", ".js": "text/javascript"}
FILES = {
    file.relative_to(WEB).as_posix(): file
    for file in sorted(WEB.rglob("*"))
    if file.suffix in MEDIA
}
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src 'self' blob: data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
}

router = APIRouter(include_in_schema=False, dependencies=[Depends(never_changes)])


@router.get("/")
def home(service: TheService) -> Response:
    # Its links cannot be relative: a sub-path may be opened with or without its last slash.
    page = (WEB / "index.html").read_text(encoding="utf-8").replace("<!-- modules -->", _modules())
    folder = service.link(f"/web-{_edition()}/")
    return HTMLResponse(page.replace('="/web/', f'="{folder}'), headers=HEADERS)


@router.get("/web-{edition}/{name:path}")
def lasting_file(edition: str, name: str, service: TheService) -> Response:
    """Its address changes with any file, so a browser need never ask for it twice."""
    answer = page_file(name, service)
    if edition == _edition():
        answer.headers["Cache-Control"] = "max-age=31536000, immutable"
    return answer


@router.get("/web/{name:path}")
def page_file(name: str, service: TheService) -> Response:
    if name == "index.html":
        return home(service)
    if name not in FILES:
        raise Refusal(404, "There is no such file.")
    return Response(FILES[name].read_bytes(), media_type=MEDIA[FILES[name].suffix])


@router.get("/openapi.json")
def openapi(request: Request) -> Response:
    return json_answer(request.app.openapi())


def _modules() -> str:
    """Named at once, so that a slow line does not wait for each import in turn."""
    names = (name for name in FILES if name.endswith(".js"))
    return "".join(f'<link rel="modulepreload" href="/web/{name}">' for name in names)


@cache
def _edition() -> str:
    return hashlib.sha256(b"".join(file.read_bytes() for file in FILES.values())).hexdigest()[:12]
