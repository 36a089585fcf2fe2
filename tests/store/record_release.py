"""Have this release write a small database of every kind of thing, and record what it answers.

Run it once as a release is made: python -m tests.store.record_release
"""

import gzip
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

from core.runs import VERSION
from tests.support.kinds import KINDS
from tests.support.models import formula, long_job
from tests.support.servers import Api, averted

FOLDER = Path(__file__).parent / "released" / VERSION


def fill(client):
    """Returns the paths of what it stored."""
    parent = client.post("/v1/scenarios", json=KINDS["curves"] | {"title": "ጤና"}).json()
    edit = {"scenario_id": parent["id"], "values": {"price": 32}}
    changed = KINDS["curves"] | {"population": 5}
    child = client.post("/v1/scenarios", params={"parent_id": parent["id"]}, json=changed).json()
    finished = [
        client.submit(wait=60, **edit, label="Côte"),
        client.submit(wait=60, scenario=KINDS["rates"]),
        client.submit(
            wait=60, scenario=KINDS["history"], analysis={"type": "psa", "iterations": 20}
        ),
    ]
    failed, cancelled = (
        client.submit(wait=60, scenario=formula("1 / 0")),
        client.submit(**long_job()),
    )
    client.post(cancelled["links"]["cancel"])
    client.job(cancelled, wait=60)
    return [
        *(f"/v1/scenarios/{each['id']}" for each in (parent, child)),
        *(f"/v1/jobs/{each['id']}" for each in (*finished, failed, cancelled)),
        *(f"/v1/jobs/{each['id']}/result" for each in finished),
        f"/v1/jobs/{finished[-1]['id']}/tables/draws.csv",
    ]


if __name__ == "__main__":
    FOLDER.mkdir()  # it fails if they are there: a recording is never made again
    with Api() as api:
        data = api.settings["data"]
        (key,) = re.findall(r"averted_\w+", averted("keys", "add", "test", data=data).stdout)
        api.client.headers["Authorization"] = f"Bearer {key}"
        replies = {path: api.client.get(path).raise_for_status() for path in fill(api.client)}
        unfinished = api.client.submit(**long_job(iterations=100_000))["id"]
        with (
            closing(sqlite3.connect(data / "averted.db")) as live,
            closing(sqlite3.connect(data / "copy.db")) as copy,
        ):
            live.backup(copy)
        (FOLDER / "averted.db.gz").write_bytes(
            gzip.compress((data / "copy.db").read_bytes(), mtime=0)
        )
    answers = {
        path: each.text if path.endswith(".csv") else each.json() for path, each in replies.items()
    }
    kept = {"key": key, "unfinished": unfinished, "answers": answers}
    (FOLDER / "answers.json").write_text(json.dumps(kept, ensure_ascii=False), encoding="utf-8")
