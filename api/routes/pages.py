"""The web pages: static files that call the same API as everyone else."""

from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import FileResponse

from api.errors import Refusal

FILES = {file.name: file for file in (Path(__file__).parents[1] / "web").iterdir()}
MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src 'self' blob: data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-cache",
}

router = APIRouter(include_in_schema=False)


@router.get("/")
def home() -> FileResponse:
    return page_file("index.html")


@router.get("/web/{name}")
def page_file(name: str) -> FileResponse:
    if name not in FILES:
        raise Refusal(404, "There is no such file.")
    return FileResponse(FILES[name], headers=HEADERS, media_type=MEDIA[FILES[name].suffix])
