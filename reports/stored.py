"""A finished job as it is stored, which is also how it travels to the process that makes files."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import orjson

from core.draws import Draws
from core.limits import Limits
from core.revisions import Revision, as_run
from reports.files import make_file
from reports.subject import Subject
from reports.views import View, in_view


def revision_as_run(
    scenario: str, ancestor: str | None, request: Mapping[str, Any], limits: Limits
) -> Revision:
    first = ancestor and json.loads(ancestor)
    return as_run(json.loads(scenario), request["variants"], request["whole_patch"], first, limits)


@dataclass(frozen=True)
class StoredJob:
    request: str
    scenario_id: str
    scenario: str
    ancestor: str | None
    result: bytes
    first_draws: bytes | None
    day: date
    limits: Limits

    def subject(self, view: View | None = None) -> Subject:
        request, result = json.loads(self.request), orjson.loads(self.result)
        revision = revision_as_run(self.scenario, self.ancestor, request, self.limits)
        if "origin" not in result["provenance"]:
            result["provenance"]["origin"] = revision.history.as_json([])
        request["scenario_id"] = None if request["study"] else self.scenario_id
        draws = Draws.from_block(self.first_draws) if self.first_draws else None
        return in_view(Subject(revision.model, result, request, draws, self.day), view or {})

    def file(
        self, name: str, view: View, others: Sequence["StoredJob"] = (), **options: Any
    ) -> bytes:
        """The `others` take the same view."""
        further = [job.subject(view) for job in others]
        return make_file(self.subject(view), name, others=further, **options)
