"""Small models with known answers, or the refusal that each must get. `about` gives the source."""

import json
from pathlib import Path

import pytest

from tests.support.models import row

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_case(client, path):
    case = json.loads(path.read_text(encoding="utf-8"))
    if "refused" in case:
        answer = client.post(
            "/v1/jobs", json={"scenario": case["scenario"]}, headers={"Prefer": "wait=60"}
        )
        error = answer.json() if answer.status_code == 422 else answer.json()["error"]
        assert all(text in error["detail"] for text in case["refused"]["mentions"])
        return
    results = {
        variants: client.result(client.submit(scenario=case["scenario"], variants=variants))
        for variants in {tuple(check.get("variants", ())) for check in case["checks"]}
    }
    for check in case["checks"]:
        table = check.get("table", "outcomes")
        where = {"group": "overall"} | ({"by": {}} if table == "outcomes" else {}) | check["where"]
        found = row(results[tuple(check.get("variants", ()))]["tables"][table], **where)
        expected = check["expect"]
        if isinstance(expected, int | float):
            expected = pytest.approx(expected, abs=check["tolerance"], rel=0)
        assert found[check.get("column", "value")] == expected, check
