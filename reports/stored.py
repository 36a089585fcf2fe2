"""A finished job as it is stored, which is also how it travels to the process that makes files."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import orjson

from core.draws import Draws
from core.editing.patching import edited
from core.limits import Limits
from core.model.cache import compiled
from core.model.model import Model
from reports.files import make_file
from reports.subject import Subject


def model_as_run(scenario: str, request: Mapping[str, Any], limits: Limits) -> Model:
    return compiled(
        edited(json.loads(scenario), request["variants"], request["whole_patch"]), limits
    )


@dataclass(frozen=True)
class StoredJob:
    request: str
    scenario_id: str
    scenario: str
    result: bytes
    first_draws: bytes | None
    limits: Limits

    def subject(self) -> Subject:
        request = json.loads(self.request)
        model = model_as_run(self.scenario, request, self.limits)
        request["scenario_id"] = None if request["study"] else self.scenario_id
        draws = Draws.from_block(self.first_draws) if self.first_draws else None
        return Subject(model, orjson.loads(self.result), request, draws)

    def file(self, name: str) -> bytes:
        return make_file(self.subject(), name)
