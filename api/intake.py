"""From the body of a POST to stored jobs: one, or a batch of which all are stored or none."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from sqlalchemy import Connection, Row
from sqlalchemy.exc import IntegrityError

from api.context import Workspace
from api.errors import Refusal
from api.idempotency import Idempotency
from api.job_requests import Order, read_order
from api.job_views import table_names
from api.shapes import MOST_JOBS_AT_ONCE
from core.problems import InvalidInput, Problem, ProblemReport, pointer, refuse
from core.scenario.base import Record
from core.scenario.reading import read_json
from core.studies import find_study
from reports.tabs import charts_of
from reports.words.labels import Labels
from store import scenarios
from workers.submitting import NewJob, QueueFullError, submit

KEPT = {"study", "variants", "patch", "spread", "view", "label"}

MOST_EDITS_NAMED = 3


@dataclass(frozen=True)
class Submitted:
    jobs: Sequence[Row[Any]]
    replayed: bool


def submit_one(caller: Workspace, raw: bytes, key: str | None, tables: str | None) -> Submitted:
    body, intake = read_json(raw, caller.service.settings.limits), _Intake(caller)
    return intake.store(Idempotency.of(key, body), 1, partial(intake.read, body), tables)


def submit_batch(caller: Workspace, raw: bytes, key: str | None, tables: str | None) -> Submitted:
    body, intake = read_json(raw, caller.service.settings.limits), _Intake(caller)
    bodies = _bodies(body, caller.service.settings.max_queued_jobs)
    return intake.store(
        Idempotency.of(key, body), len(bodies), partial(intake.read_all, bodies), tables
    )


def _bodies(batch: Any, most_queued: int) -> list[Any]:
    if not isinstance(batch, dict) or not isinstance(batch.get("jobs"), list):
        detail = (
            'Write a list of jobs, such as {"jobs": [{"study": "zap"}, {"study": "sick-sicker"}]}.'
        )
        raise InvalidInput([Problem("/jobs", detail)])
    others = [key for key in batch if key != "jobs"]
    report, bodies = ProblemReport(), list(batch["jobs"])
    for key in others:
        report.error(
            pointer(key), f"A batch has just 'jobs'. Put '{key}' in each job, or remove it."
        )
    if not 1 <= len(bodies) <= MOST_JOBS_AT_ONCE:
        report.error(
            "/jobs", f"Found {len(bodies):,} jobs. A batch takes 1 to {MOST_JOBS_AT_ONCE}."
        )
    elif len(bodies) > most_queued:
        limit = f"max_queued_jobs ({most_queued:,})"
        report.error("/jobs", f"{len(bodies):,} jobs pass the limit {limit}. Send fewer at a time.")
    refuse(report.problems)
    return bodies


@dataclass
class _Intake:
    """Keeps just what is to be stored of each job, so that a batch never holds 500 models."""

    caller: Workspace
    jobs: list[NewJob] = field(default_factory=list)
    analyses: list[str] = field(default_factory=list)
    scenario_ids: dict[tuple[bool, str], str] = field(default_factory=dict)

    def read(self, body: Any) -> None:
        order = read_order(body, self.caller)
        run, kept = order.run, order.request.model_dump(include=KEPT)
        kept |= {
            "values": order.request.given_values,
            "whole_patch": run.whole_patch,
            "charts": list(charts_of(run.model, run.analysis)),
            "analysis": run.analysis,
            "titles": _titles(order),
        }
        self.analyses.append(run.kind.name)
        self.jobs.append(
            NewJob(
                work=run.work,
                parts=run.part_count,
                scenario_id=self._scenario_id(order),
                columns={"request": json.dumps(kept), "label": order.request.label},
            )
        )

    def read_all(self, bodies: Sequence[Any]) -> None:
        report = ProblemReport()
        for position, body in enumerate(bodies):
            at = f"/jobs/{position}"
            try:
                self.read(body)
            except InvalidInput as error:
                report.add(Problem(at + each.pointer, each.detail) for each in error.problems)
            except Refusal as unknown:  # no such study or scenario
                source = "study" if body.get("study") is not None else "scenario_id"
                report.error(f"{at}/{source}", unknown.detail)
        refuse(report.problems)

    def store(
        self, once: Idempotency | None, count: int, read: Callable[[], None], tables: str | None
    ) -> Submitted:
        caller, service = self.caller, self.caller.service
        if once and (earlier := once.earlier_jobs(caller, count)):
            return Submitted(earlier, replayed=True)
        read()
        table_names(self.analyses, tables)
        new = [
            replace(job, columns={**job.columns, **once.columns(position)}) if once else job
            for position, job in enumerate(self.jobs)
        ]
        try:
            rows = submit(service.settings, service.database, service.broker, caller.name, new)
        except (IntegrityError, QueueFullError) as error:
            if once and (twins := once.earlier_jobs(caller, count)):  # a twin request came first
                return Submitted(twins, replayed=True)
            raise self._refusal(error) from None
        return Submitted(rows, replayed=False)

    def _refusal(self, error: Exception) -> Refusal:
        if isinstance(error, IntegrityError):
            return Refusal(404, "The scenario was deleted while the job was being stored.")
        detail = (
            f"This workspace has {error} queued jobs, and {len(self.jobs)} more would pass the limit "
            f"max_queued_jobs ({self.caller.service.settings.max_queued_jobs}). Wait for some, or cancel them."
        )
        return Refusal(429, detail, headers={"Retry-After": "5"})

    def _scenario_id(self, order: Order) -> Callable[[Connection], str]:
        if (stored := order.request.scenario_id) is not None:
            return lambda _: stored
        if order.request.study is not None:
            study = find_study(order.request.study)
            return partial(self._stored, study.title, study.text, is_study=True)
        title = str(order.document.get("title") or order.run.model.scenario.title)
        text = json.dumps(order.document, ensure_ascii=False)
        return partial(self._stored, title, text, is_study=False)

    def _stored(self, title: str, text: str, connection: Connection, *, is_study: bool) -> str:
        """Jobs of one batch that bring the same scenario share one copy."""
        if (is_study, text) not in self.scenario_ids:
            where = (self.caller.service.database, connection, self.caller.name, title, text)
            self.scenario_ids[is_study, text] = (
                scenarios.unlisted_copy(*where) if is_study else scenarios.add(*where).id
            )
        return self.scenario_ids[is_study, text]


def _titles(order: Order) -> dict[str, str]:
    """A list of jobs can then be read with no model at hand."""
    scenario, view = order.run.model.scenario, order.request.view.model_dump() | order.run.analysis
    named: list[tuple[Any, Mapping[str, Record]]] = [
        *((name, scenario.variants) for name in order.request.variants),
        (view.get("comparison"), scenario.comparisons),
        (view.get("group"), scenario.groups),
    ]
    records = {name: kind.get(name) for name, kind in named}
    model = order.run.revision.model
    labels = Labels(model)
    cells = {
        address: labels.part(*model.inputs.find_keys(address, ""))
        for address in list(order.request.given_values)[:MOST_EDITS_NAMED]
    }
    return cells | {name: each.label for name, each in records.items() if each and each.label}
