"""Record this release's answers to each analysis's example, and to every request recorded before.

Run it once as a release is made: python -m tests.api.record_release
"""

import gzip
import json
from pathlib import Path

from core.analyses import ANALYSES
from core.runs import VERSION
from tests.support.servers import Api

RELEASED = Path(__file__).parent / "released"


def record(client, request):
    job = client.submit(wait=60, **request)
    tables = job["links"]["tables"].items()
    headings = {name: client.get(path).text.partition("\r\n")[0] for name, path in tables}
    return {"request": request, "job": job, "result": client.result(job), "csv_headings": headings}


if __name__ == "__main__":
    requests = {f"{name}.json.gz": each.example for name, each in ANALYSES.items()}
    for file in sorted(RELEASED.glob("*/*.json.gz")):
        requests.setdefault(file.name, json.loads(gzip.decompress(file.read_bytes()))["request"])
    (RELEASED / VERSION).mkdir()  # it fails if they are there: a recording is never made again
    with Api() as api:
        for name, request in requests.items():
            text = json.dumps(record(api.client, request), separators=(",", ":"))
            (RELEASED / VERSION / name).write_bytes(gzip.compress(text.encode(), mtime=0))
