"""Put the service together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from functools import cache, partial

from fastapi import Depends, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi_offline import FastAPIOffline

from api import errors
from api.caching import NotModified, not_modified
from api.context import Service
from api.doorway import Doorway
from api.file_queue import FileQueue
from api.manners import Manners
from api.openapi import HEADERS, openapi_document
from api.query_check import check_query
from api.routes import (
    drafts,
    health,
    jobs,
    pages,
    previews,
    reports,
    results,
    scenarios,
    sheets,
    studies,
)
from api.waiting import Waiting
from common.settings import Settings
from core.runs import VERSION
from store.database import Database
from workers.broker import open_broker
from workers.consumers import embedded_worker
from workers.cores import usable_cores
from workers.runner import Runner

DESCRIPTION = """
What a health programme costs, what it averts, where, and for whom.

To try it, open **POST /v1/jobs**, press *Try it out*, pick an example and execute it. Then do the
same with **GET /v1/jobs/{id}/result**, where the id `latest` stands for your newest job.
"""
ROUTERS = [
    module.router
    for module in (
        studies,
        jobs,
        previews,
        results,
        reports,
        drafts,
        scenarios,
        sheets,
        health,
        pages,
    )
]


def create_app(settings: Settings, database: Database, *, any_host: bool = False) -> FastAPI:
    """`database` must be migrated. With no broker set, the app runs its own worker."""
    broker = open_broker(settings.broker_url)
    service = Service(settings, database, broker, Waiting(database), FileQueue(settings), any_host)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with ExitStack() as stack:
            stack.callback(asyncio.create_task(service.waiting.watch()).cancel)
            stack.callback(service.files.close)
            if settings.broker_url is None:
                runner = Runner(
                    settings, database, service.broker, service.waiting.nudge, usable_cores()
                )
                stack.enter_context(embedded_worker(runner))
            yield

    app = FastAPIOffline(
        title="Averted",
        version=VERSION,
        description=DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    app.state.service = service
    app.openapi = cache(partial(openapi_document, app, settings.root_path))  # type: ignore[method-assign]
    # Ours takes the place of FastAPI's route to the OpenAPI document, which has no ETag.
    app.router.routes[:] = [each for each in app.routes if getattr(each, "name", "") != "openapi"]
    for router in ROUTERS:
        app.include_router(router, dependencies=[Depends(check_query)])
    app.add_exception_handler(NotModified, not_modified)
    for kind in errors.HANDLED:
        app.add_exception_handler(kind, errors.handle)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    routes = [route for router in ROUTERS for route in router.routes]
    app.add_middleware(Manners, routes=routes, root_path=settings.root_path)
    app.add_middleware(Doorway, service=service)
    if settings.origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=list(HEADERS),
        )
    return app
