"""Each folder in `released` is a database that a release wrote, with what that release answered.

Never change one. Its key opens that test database alone.
"""

import gzip
import json
from pathlib import Path

import pytest

from tests.support.servers import Api


def holds(now, then):
    """A later release may add fields, but may not lose or change one."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize(
    "folder", sorted((Path(__file__).parent / "released").iterdir()), ids=lambda each: each.name
)
def test_a_released_database_opens_whole(folder, tmp_path):
    (tmp_path / "averted.db").write_bytes(gzip.decompress((folder / "averted.db.gz").read_bytes()))
    kept = json.loads((folder / "answers.json").read_bytes())
    with Api(data=tmp_path) as api:
        api.client.headers["Authorization"] = f"Bearer {kept['key']}"
        for path, then in kept["answers"].items():
            answer = api.client.get(path)
            assert holds(answer.text if path.endswith(".csv") else answer.json(), then), path
            if path.endswith("/result"):
                sentences = api.client.get(path.replace("/result", "/answer")).json()["sentences"]
                assert (
                    api.client.get(path.replace("/result", "/account")).json()["headline"]
                    == sentences
                )
        assert api.client.result(api.client.get(f"/v1/jobs/{kept['unfinished']}").json())["tables"][
            "outcomes"
        ]
