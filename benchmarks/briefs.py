"""How long a brief takes with its annex, and its peak memory, each in a new process as the service makes it."""

import io
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

from pypdf import PdfReader

from benchmarks.engine import peak_megabytes
from core.runs import prepare
from core.studies import find_study
from reports.files import make_file
from reports.subject import Subject

GROUPS, GRIDS = 2000, 25


def many_groups() -> dict[str, Any]:
    names = [f"District {at}" for at in range(GROUPS)]
    grids = {
        f"input_{number}": {
            "by": ["group"],
            "values": {name: 1 + (at * (number + 3)) % 97 for at, name in enumerate(names)},
        }
        for number in range(GRIDS)
    }
    return {
        "format": 1,
        "title": "Districts",
        "strategies": {"old": {}, "new": {}},
        "groups": {name: {} for name in names},
        "population": "1000 * input_0",
        "parameters": grids,
        "outcomes": {
            "cost": {"formula": f"strategy.new * ({' + '.join(grids)})", "better": "lower"},
            "qalys": {"formula": "strategy.new * input_1"},
        },
        "comparisons": {
            "main": {"cost": "cost", "effect": "qalys", "comparator": "old", "threshold": 30}
        },
    }


def _measure(study: str | None) -> tuple[float, int, float]:
    document = find_study(study).document if study else many_groups()
    run = prepare(document, analysis={"type": "psa", "iterations": 1000} if study else None)
    result = run.execute()
    started = time.perf_counter()
    pdf = make_file(Subject(run.model, result.to_dict(), {}, result.draws), "report.pdf")
    seconds = time.perf_counter() - started
    return seconds, len(PdfReader(io.BytesIO(pdf)).pages), peak_megabytes()


def briefs(studies: list[str]) -> Iterator[tuple[str, float, int, float]]:
    """The model, wall seconds with the libraries' loading, pages and megabytes."""
    for study in (*studies, None):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            yield (
                study or f"{GROUPS:,} groups, {GROUPS * GRIDS:,} cells",
                *pool.submit(_measure, study).result(),
            )
