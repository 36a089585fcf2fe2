"""`Idempotency-Key`: a request that is sent again gives the jobs that it made the first time."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Header
from sqlalchemy import Row

from api.context import Workspace
from api.errors import Refusal
from api.shapes import MOST_JOBS_AT_ONCE
from core.problems import InvalidInput, Problem
from store import jobs

IdempotencyKey = Annotated[
    str | None,
    Header(
        max_length=255,
        description="Any text. Sent again with the same body, it gives what was stored the first time.",
    ),
]


@dataclass(frozen=True)
class Idempotency:
    key: str
    body_sha256: str

    @classmethod
    def of(cls, header: str | None, body: Any) -> "Idempotency | None":
        """The header's standard form is in quotes, but most clients send it bare."""
        quoted = re.fullmatch(r'"((?:[^"\\]|\\.)*)"', header or "")
        key = re.sub(r"\\(.)", r"\1", quoted[1]) if quoted else header
        if not key:
            return None
        return cls(key, hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest())

    def columns(self, position: int) -> dict[str, str]:
        """A key is unique in its workspace, so a batch's later jobs each get it with a suffix."""
        key = f"{self.key}\n{position}" if position else self.key  # no header holds a new line
        return {"idempotency_key": key, "body_sha256": self.body_sha256}

    def earlier_jobs(self, caller: Workspace, count: int) -> Sequence[Row[Any]]:
        """None of them if the key is new. `count` is how many jobs the body asks for."""
        keys = [self.columns(position)["idempotency_key"] for position in range(MOST_JOBS_AT_ONCE)]
        with_quotes = '"' + re.sub(r'(["\\])', r"\\\1", self.key) + '"'  # as 0.1.0 stored it
        found = jobs.with_keys(caller.service.database, caller.name, [*keys, with_quotes])
        same = [job for job in found if job.body_sha256 == self.body_sha256]
        if found and not same:
            detail = f"The Idempotency-Key was used with another body, for job {found[0].id}. Use a new one."
            raise InvalidInput([Problem("/header/idempotency-key", detail)])
        if 0 < len(same) < count:
            raise Refusal(
                409,
                f"This batch was stored before, but {count - len(same)} of its {count} jobs have "
                "since been deleted. To run it again, use a new Idempotency-Key.",
            )
        return same[:count]
