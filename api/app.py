"""Put the service together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from functools import cache, partial

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.middleware.gzip import GZipMiddleware
from fastapi_offline import FastAPIOffline

from api import errors
from api.context import Service
from api.middleware import Doorway
from api.openapi import openapi_document
from api.routes import health, jobs, pages, reports, results, scenarios, sheets, studies
from api.waiting import Waiting
from core.runs import VERSION
from store.database import Database
from workers.broker import Broker
from workers.consumers import embedded_worker
from workers.runner import Runner
from workers.settings import Settings

DESCRIPTION = """
What a health programme costs, what it averts, where, and for whom.

To try it, open **POST /v1/jobs**, press *Try it out*, pick an example and execute it. Then do the
same with **GET /v1/jobs/{id}/result**, where the id `latest` stands for your newest job.
"""


def create_app(settings: Settings, database: Database, *, any_host: bool = False) -> FastAPI:
    """`database` must be migrated. With no broker set, the app runs its own worker."""
    service = Service(settings, database, Broker(settings.broker_url), Waiting(database), any_host)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with ExitStack() as stack:
            stack.callback(asyncio.create_task(service.waiting.watch()).cancel)
            if settings.broker_url is None:
                runner = Runner(settings, database, service.broker, service.waiting.nudge)
                stack.enter_context(embedded_worker(runner))
            yield

    app = FastAPIOffline(
        title="Averted",
        version=VERSION,
        description=DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    app.state.service = service
    app.openapi = cache(partial(openapi_document, app))  # type: ignore[method-assign]
    for module in (studies, jobs, results, reports, scenarios, sheets, health, pages):
        app.include_router(module.router)
    for kind in errors.HANDLED:
        app.add_exception_handler(kind, errors.handle)
    app.add_middleware(GZipMiddleware, compresslevel=1)
    app.add_middleware(Doorway, service=service)
    if settings.origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["Location", "Retry-After", "X-Request-Id"],
        )
    return app
