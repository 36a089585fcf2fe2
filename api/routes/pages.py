"""The web pages: static files that call the same API as everyone else."""

from pathlib import Path

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse

from api.caching import never_changes
from api.context import TheService
from api.errors import Refusal
from api.responses import json_answer

FILES = {file.name: file for file in (Path(__file__).parents[1] / "web").iterdir()}
MEDIA = {".css": "text/css", ".js": "text/javascript"}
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
    page = FILES["index.html"].read_text(encoding="utf-8")
    return HTMLResponse(page.replace('="/', f'="{service.link("/")}'), headers=HEADERS)


@router.get("/web/{name}")
def page_file(name: str, service: TheService) -> Response:
    if name not in FILES:
        raise Refusal(404, "There is no such file.")
    if name == "index.html":
        return home(service)
    return Response(FILES[name].read_bytes(), headers=HEADERS, media_type=MEDIA[FILES[name].suffix])


@router.get("/openapi.json")
def openapi(request: Request) -> Response:
    return json_answer(request.app.openapi())
