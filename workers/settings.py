"""Every setting and limit, each read from the environment as AVERTED_<NAME>."""

from functools import cached_property
from pathlib import Path

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict

from core.limits import Limits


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
    lease_seconds: float = Field(
        default=10, gt=0, description="How long a silent worker keeps its job."
    )
    max_attempts: int = Field(default=5, gt=0, description="Workers that a job may lose.")
    max_job_seconds: float = Field(
        default=3600, gt=0, description="How long one attempt at a job, or a part of it, may run."
    )
    max_queued_jobs: int = Field(default=1000, gt=0, description="Queued jobs in a workspace.")

    @cached_property
    def limits(self) -> Limits:
        return Limits(**self.model_dump(include=set(Limits.model_fields)))

    @property
    def database_address(self) -> str:
        return self.database_url or f"sqlite:///{(self.data / 'averted.db').resolve()}"

    @property
    def origins(self) -> list[str]:
        return [each.strip().rstrip("/") for each in self.cors_origins.split(",") if each.strip()]
