"""Every setting and limit, each read from the environment as AVERTED_<NAME>."""

import re
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import Field, field_validator
from pydantic_core import PydanticCustomError
from pydantic_settings import BaseSettings, SettingsConfigDict

from core.limits import Limits

if TYPE_CHECKING:
    from sqlalchemy import URL

OWN_FOLDERS = ("/v1/", "/web/", "/docs/")


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix="AVERTED_", env_ignore_empty=True, extra="ignore")

    database_url: str | None = Field(
        default=None, description="`postgresql://...`. Unset: SQLite in the data folder."
    )
    broker_url: str | None = Field(
        default=None, description="`redis://...`. Unset: a worker inside `averted serve`."
    )
    data: Path = Field(default=Path("averted-data"), description="The folder of the SQLite file.")
    cors_origins: str = Field(
        default="", description="Origins whose pages may call the API, with commas between."
    )
    root_path: str = Field(
        default="", description="The sub-path at which a proxy offers it, such as `/averted`."
    )
    database_seconds: float = Field(
        default=5, ge=1, le=3600, description="How long the database may keep a request waiting."
    )
    lease_seconds: float = Field(
        default=10, gt=0, description="How long a silent worker keeps its job."
    )
    max_attempts: int = Field(default=5, gt=0, description="Workers that a job may lose.")
    max_job_seconds: float = Field(
        default=3600, gt=0, description="How long one attempt at a job, or a part of it, may run."
    )
    max_queued_jobs: int = Field(default=1000, gt=0, description="Queued jobs in a workspace.")
    max_previews: int = Field(default=4, gt=0, description="Previews that run at once.")
    max_file_seconds: float = Field(
        default=60, gt=0, description="How long making a chart, PDF or workbook may take."
    )
    max_file_memory: int = Field(
        default=2_000_000_000, gt=0, description="Bytes of memory that making one may take."
    )

    @field_validator("root_path")
    @classmethod
    def _plain_path(cls, written: str) -> str:
        path = f"/{written.strip('/')}".rstrip("/")
        if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
            raise PydanticCustomError("path", "Write just a path, such as /averted")
        if f"{path}/".startswith(OWN_FOLDERS):
            raise PydanticCustomError("path", "Averted has that path itself, so choose another")
        return path

    @cached_property
    def limits(self) -> Limits:
        return Limits(**self.model_dump(include=set(Limits.model_fields)))

    @property
    def database_address(self) -> "str | URL":
        from sqlalchemy import URL  # `averted run` loads settings, and needs no database

        file = (self.data / "averted.db").resolve()
        return self.database_url or URL.create("sqlite", database=str(file))

    @property
    def origins(self) -> list[str]:
        return [each.strip().rstrip("/") for each in self.cors_origins.split(",") if each.strip()]
