"""Writes the OpenAPI document with no server, so that the pages' types can be checked against it."""

import json
import sys
from pathlib import Path

from fastapi import FastAPI

from api.app import ROUTERS
from api.openapi import openapi_document

app = FastAPI()
for router in ROUTERS:
    app.include_router(router)
Path(sys.argv[1]).write_text(json.dumps(openapi_document(app, "")), encoding="utf-8")
