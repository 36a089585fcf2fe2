"""Each file in `released` is a job that a release was sent, with all that the release answered.

Never change one. A later release may add rows and columns, but a program must still find its own.
"""

import gzip
import json
from collections import defaultdict
from pathlib import Path
from unittest.mock import ANY

import pytest

RELEASED = Path(__file__).parent / "released"
RECORDINGS = sorted(RELEASED.glob("*/*.json.gz"))
assert RECORDINGS
SAME_IN_EVERY_RUN = ("status", "study", "variants", "patch", "values", "view", "analysis", "label")
CORRECTED = {
    "0.1.0/evppi": {"evppi": ("evppi", "se", "population_evppi")},
    "0.1.0/ethiopia-pneumonia-corrected": {
        "comparisons": ("probability",),  # some strategies tie
        "ceac": ("probability", "optimal"),
    },
}
"""Columns that must still be there, but whose figures were wrong. The upgrade steps name each."""


def holds(now, then):
    """Numbers may differ in their last digits, as they do between processors."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == (pytest.approx(then, rel=1e-6, abs=1e-6) if isinstance(then, float) else then)


def name_of(file):
    return f"{file.parent.name}/{file.name.partition('.')[0]}"


def missing_rows(now, then):
    names = [column for column in ("group", "strategy", "outcome") if then and column in then[0]]
    alike = defaultdict(list)
    for row in now:
        alike[*map(row.get, names)].append(row)
    return [old for old in then if not any(holds(row, old) for row in alike[*map(old.get, names)])]


@pytest.mark.parametrize("file", RECORDINGS, ids=name_of)
def test_a_released_request_finds_every_row_and_column(embedded, file):
    then = json.loads(gzip.decompress(file.read_bytes()))
    job = embedded.client.submit(wait=60, **then["request"])
    result = embedded.client.result(job)

    assert job.keys() >= then["job"].keys()
    assert holds(job, {field: then["job"][field] for field in SAME_IN_EVERY_RUN})
    assert job["links"].keys() >= then["job"]["links"].keys()
    assert job["links"]["charts"].keys() >= then["job"]["links"]["charts"].keys()
    assert result.keys() >= then["result"].keys()
    assert result["provenance"].keys() >= then["result"]["provenance"].keys()
    assert holds(result.get("patch"), then["result"].get("patch"))
    for name, rows in then["result"]["tables"].items():
        corrected = dict.fromkeys(CORRECTED.get(name_of(file), {}).get(name, ()), ANY)
        assert missing_rows(result["tables"][name], [row | corrected for row in rows]) == [], name
    for name, headings in then["csv_headings"].items():
        now = embedded.client.get(job["links"]["tables"][name]).text.partition("\r\n")[0]
        assert set(now.split(",")) >= set(headings.split(",")), name


def test_a_lost_row_a_lost_column_and_a_changed_figure_are_each_noticed():
    old = {"strategy": "a", "cost": 1.0}
    assert missing_rows([{"strategy": "b"}, old | {"added": 2}], [old]) == []
    for now in ([], [{"strategy": "a"}], [old | {"cost": 1.001}]):
        assert missing_rows(now, [old]) == [old]
