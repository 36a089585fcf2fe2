"""A stored job as callers see it: its fields and links, its result, its draws and its model."""

import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from itertools import chain
from typing import Annotated, Any

import orjson
from fastapi import Query
from sqlalchemy import Row

from api.context import Workspace
from api.errors import Refusal
from api.shapes import timestamp
from common.json_text import dumps
from core.analyses import ANALYSES
from core.draws import Draws
from core.problems import Problem, refuse, unknown
from reports.answer import asked_by
from reports.stored import StoredJob
from store import jobs

TableNames = Annotated[
    str | None,
    Query(description="Give the result with just these tables, such as `comparisons,evpi`."),
]


def shown_job(caller: Workspace, job: Row[Any]) -> dict[str, Any]:
    request, path = json.loads(job.request), caller.service.link(f"/v1/jobs/{job.id}")
    del request["whole_patch"]
    analysis, charts, done = request["analysis"], request.pop("charts"), job.status == "succeeded"
    tables = list(ANALYSES[analysis["type"]].tables)
    if analysis.get("keep_draws"):
        tables.append("draws")
    return {
        "id": job.id,
        "status": job.status,
        "progress": job.progress,
        "scenario_id": job.scenario_id,
        "spread": "keep",
        "titles": {},
        **request,
        "question": asked_by(analysis["type"], request["view"]),
        "created_at": timestamp(job.created_at),
        "started_at": job.started_at and timestamp(job.started_at),
        "finished_at": job.finished_at and timestamp(job.finished_at),
        "attempts": job.attempts,
        "error": job.error and json.loads(job.error),
        "links": {
            "self": path,
            "scenario": caller.service.link(f"/v1/scenarios/{job.scenario_id}"),
            "cancel": f"{path}/cancel",
            "result": f"{path}/result",
            "answer": f"{path}/answer",
            "tables": {name: f"{path}/tables/{name}.csv" for name in tables if done},
            "charts": {name: f"{path}/charts/{name}.svg" for name in charts if done},
            "report": f"{path}/report.pdf",
            "workbook": f"{path}/workbook.xlsx",
        },
    }


def jobs_as_json(caller: Workspace, rows: Sequence[Row[Any]], tables: str | None) -> list[bytes]:
    """With `tables`, each that has succeeded has its result. Just one is unpacked at a time."""
    with_results = tables is not None and any(job.status == "succeeded" for job in rows)
    wanted = table_names(map(analysis_of, rows), tables) if with_results else []

    def as_json(job: Row[Any]) -> bytes:
        shown = shown_job(caller, job)
        if with_results and job.status == "succeeded":
            shown["result"] = with_tables(orjson.loads(stored_result(caller, job)), wanted)
        return dumps(shown)

    return list(map(as_json, rows))


def analysis_of(job: Row[Any]) -> str:
    return str(json.loads(job.request)["analysis"]["type"])


def table_names(analyses: Iterable[str], names: str | None) -> list[str]:
    """Those that `?tables=` asks for, each of which one of the analyses must have."""
    offered = list(dict.fromkeys(table for name in analyses for table in ANALYSES[name].tables))
    if names is None:
        return offered
    wanted = [name.strip() for name in names.split(",") if name.strip()]
    refuse(
        Problem("/query/tables", unknown("table", name, offered))
        for name in wanted
        if name not in offered
    )
    return wanted


def with_tables(result: dict[str, Any], wanted: Sequence[str]) -> dict[str, Any]:
    tables = {name: rows for name, rows in result["tables"].items() if name in wanted}
    return result | {"tables": tables}


def require_result(caller: Workspace, job: Row[Any]) -> None:
    if job.status != "succeeded":
        follow = f"Follow it at {caller.service.link(f'/v1/jobs/{job.id}')}."
        why = json.loads(job.error)["detail"] if job.error else follow
        detail = f"The job has no result: its status is {job.status}. {why}"
        raise Refusal(409, detail, job_status=job.status)


def stored_result(caller: Workspace, job: Row[Any]) -> bytes:
    require_result(caller, job)
    if (body := jobs.result(caller.service.database, job.id)) is None:
        raise Refusal(404, f"The job '{job.id}' has just been deleted.")
    return body


def stored_draws(caller: Workspace, job: Row[Any]) -> Iterator[Draws]:
    require_result(caller, job)
    blocks = jobs.draws(caller.service.database, job.id)
    if (first := next(blocks, None)) is None:
        raise Refusal(404, "This job kept no draws. Run a 'psa' with 'keep_draws' true.")
    return map(Draws.from_block, chain([first], blocks))


def day_of(job: Row[Any]) -> date:
    return datetime.fromtimestamp(job.finished_at, UTC).date()


def stored_job(caller: Workspace, job: Row[Any]) -> StoredJob:
    result, scenario = stored_result(caller, job), caller.scenario(job.scenario_id)
    draws = next(jobs.draws(caller.service.database, job.id), None)
    limits = caller.service.settings.limits
    return StoredJob(
        job.request,
        scenario.id,
        scenario.document,
        scenario.ancestor,
        result,
        draws,
        day_of(job),
        limits,
    )
