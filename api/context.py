"""What routes depend on: the service, the caller's workspace, the body, and things by their id."""

import gzip
import io
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from fastapi import Depends, Path, Request
from fastapi.openapi.models import Example
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Row
from starlette.requests import ClientDisconnect

from api.caching import IfNoneMatch, never_changes
from api.errors import Refusal
from api.file_queue import FileQueue
from api.waiting import Waiting
from common.settings import Settings
from core.problems import listing
from store import jobs, keys, scenarios
from store.database import Database
from store.paging import Cursors, Window
from store.tables import UNFINISHED
from workers.broker import Broker

LATEST, NEWEST = "latest", Window(limit=1)
BEARER = HTTPBearer(auto_error=False, description="Needed once `averted keys add` has made a key.")


@dataclass
class Service:
    settings: Settings
    database: Database
    broker: Broker
    waiting: Waiting
    files: FileQueue
    any_host: bool
    """Whether it was told to answer beyond loopback with no keys."""
    keys_seen: bool = False
    previews: int = 0
    """How many are running."""

    @cached_property
    def cursors(self) -> Cursors:
        return Cursors(self.database)

    def link(self, path: str) -> str:
        """The path as callers must write it."""
        return self.settings.root_path + path

    def has_keys(self) -> bool:
        """Keys are revoked but never deleted, so once this is true it stays so."""
        self.keys_seen = self.keys_seen or keys.any_made(self.database)
        return self.keys_seen


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]


@dataclass(frozen=True)
class Workspace:
    """What one caller may see. Another workspace's things are simply not there."""

    service: Service
    name: str

    def job(self, job_id: str) -> Row[Any]:
        return self.jobs([job_id])[0]

    def jobs(self, job_ids: Sequence[str]) -> list[Row[Any]]:
        found = jobs.find(self.service.database, self.name, list(filter(str.isprintable, job_ids)))
        if missing := [each for each in job_ids if each not in found]:
            raise Refusal(404, f"There is no job {listing(missing)}. GET /v1/jobs lists them.")
        return [found[each] for each in job_ids]

    def scenario(self, scenario_id: str) -> Row[Any]:
        found = scenario_id.isprintable() and scenarios.find(
            self.service.database, self.name, scenario_id
        )
        if not found:
            raise Refusal(
                404, f"There is no scenario '{scenario_id}'. GET /v1/scenarios lists them."
            )
        return found


def _workspace(
    service: TheService, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(BEARER)]
) -> Workspace:
    if not service.has_keys():
        return Workspace(service, keys.DEFAULT_WORKSPACE)
    if name := bearer and keys.workspace_of(service.database, bearer.credentials):
        return Workspace(service, name)
    found = "That key is unknown or revoked." if bearer else "This service needs a key."
    detail = f"{found} Send one as 'Authorization: Bearer KEY'; `averted keys add` makes them."
    raise Refusal(401, detail, headers={"WWW-Authenticate": "Bearer"})


Caller = Annotated[Workspace, Depends(_workspace)]


def _id_or_latest(of: str) -> Any:
    example = {LATEST: Example(summary=f"The newest {of}", value=LATEST)}
    return Path(
        description=f"The {of}'s id, or `{LATEST}` for the newest.", openapi_examples=example
    )


def _job(
    request: Request,
    caller: Caller,
    id: Annotated[str, _id_or_latest("job")],
    if_none_match: IfNoneMatch = None,
) -> Row[Any]:
    if id == LATEST and (newest := jobs.page(caller.service.database, caller.name, NEWEST)):
        return newest[0]
    job = caller.job(id)
    if job.status not in UNFINISHED:
        never_changes(request, if_none_match)
    return job


def _scenario(
    request: Request,
    caller: Caller,
    id: Annotated[str, _id_or_latest("scenario")],
    if_none_match: IfNoneMatch = None,
) -> Row[Any]:
    if id == LATEST and (newest := scenarios.page(caller.service.database, caller.name, NEWEST)):
        return caller.scenario(newest[0].id)
    scenario = caller.scenario(id)
    if request.method == "GET":
        never_changes(request, if_none_match)
    return scenario


TheJob = Annotated[Row[Any], Depends(_job)]
TheScenario = Annotated[Row[Any], Depends(_scenario)]
ExactId = Annotated[str, Path(description="Its id.")]


async def _body(request: Request, service: TheService) -> bytes:
    """Whatever its Content-Type says, since `curl -d` calls JSON a form."""
    body, declared = bytearray(), request.headers.get("content-length", "")

    def judge(size: int) -> None:
        if found := list(service.settings.judge("max_body_bytes", size, "bytes", "", "Send less.")):
            raise Refusal(413, found[0].detail, problems=found)

    judge(int(declared) if declared.isdecimal() else 0)
    try:
        async for piece in request.stream():
            body += piece
            judge(len(body))
    except ClientDisconnect:
        raise Refusal(400, "The connection closed before the whole body had come.") from None
    coding = request.headers.get("content-encoding", "").lower()
    if coding in ("br", "compress", "deflate", "zstd"):
        raise Refusal(
            415,
            f"The body is packed with {coding}. Send it plain, or with gzip.",
            headers={"Accept-Encoding": "gzip"},
        )
    if coding == "gzip":
        unpacked = _unpacked(body, service.settings.max_body_bytes + 1)
        judge(len(unpacked))
        return unpacked
    return bytes(body)


def _unpacked(body: bytearray, most: int) -> bytes:
    try:
        with gzip.open(io.BytesIO(body)) as file:
            return file.read(most)
    except (OSError, EOFError, zlib.error):
        raise Refusal(400, "Content-Encoding says gzip, but the body is not whole gzip.") from None


RawBody = Annotated[bytes, Depends(_body)]
