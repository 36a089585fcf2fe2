"""What routes depend on: the service, the caller's workspace, the body, and things by their id."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import Depends, Path, Request
from fastapi.openapi.models import Example
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy import Row
from starlette.requests import ClientDisconnect

from api.errors import Refusal
from api.reports.press import Press
from api.waiting import Waiting
from store import jobs, keys, scenarios
from store.database import Database
from workers.broker import Broker
from workers.settings import Settings

LATEST = "latest"
BEARER = HTTPBearer(auto_error=False, description="Needed once `averted keys add` has made a key.")


@dataclass
class Service:
    settings: Settings
    database: Database
    broker: Broker
    waiting: Waiting
    any_host: bool
    """Whether it was told to answer beyond loopback with no keys."""
    keys_seen: bool = False
    press: Press = field(default_factory=Press)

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
        job = (
            jobs.find(self.service.database, self.name, id=job_id) if job_id.isprintable() else None
        )
        if job is None:
            raise Refusal(404, f"There is no job '{job_id}'. GET /v1/jobs lists them.")
        return job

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


def _job(caller: Caller, id: Annotated[str, _id_or_latest("job")]) -> Row[Any]:
    newest = jobs.page(caller.service.database, caller.name, 1) if id == LATEST else ()
    return newest[0] if newest else caller.job(id)


def _scenario(caller: Caller, id: Annotated[str, _id_or_latest("scenario")]) -> Row[Any]:
    newest = scenarios.page(caller.service.database, caller.name, 1) if id == LATEST else ()
    return caller.scenario(newest[0].id if newest else id)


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
    return bytes(body)


RawBody = Annotated[bytes, Depends(_body)]
