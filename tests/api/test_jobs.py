import csv
import io
import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
from httpx import Limits

from tests.support.models import (
    decision,
    dying,
    formula,
    grid,
    long_job,
    normal,
    row,
    run,
    split_job,
)

UNCERTAIN = decision("price", 2, parameters={"price": normal(150, 20)})


def read_csv(answer):
    assert answer.headers["content-type"].startswith("text/csv")
    return list(csv.DictReader(io.StringIO(answer.text, newline="")))


def test_zap_runs_10000_draws_in_one_request(client):
    body = {"study": "zap", "analysis": {"type": "psa"}}
    answer = client.post("/v1/jobs?tables=comparisons", json=body, headers={"Prefer": "wait=60"})
    job = answer.json()

    assert (answer.status_code, answer.headers["location"]) == (202, f"/v1/jobs/{job['id']}")
    assert (job["status"], job["progress"], job["attempts"]) == ("succeeded", 1, 1)
    assert (job["analysis"]["iterations"], job["analysis"]["seed"]) == (10_000, 0)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    found = row(
        job["result"]["tables"]["comparisons"],
        comparison="cost_per_pregnancy",
        group="overall",
        strategy="isp",
    )
    assert found["incremental_effect_low"] < 41_150 < found["incremental_effect_high"]  # Table 4-1
    assert client.get(job["links"]["scenario"]).json()["scenario"]["title"].startswith("Zimbabwe")


def test_variants_apply_before_the_patch_and_changes_are_listed(client):
    variants = {"dear": {"patch": {"parameters": {"a": 10, "b": 20}}}}
    model = formula("a + b", parameters={"a": 1, "b": 2}, variants=variants)
    job = client.submit(
        scenario=model, variants=["dear"], patch={"parameters": {"a": {"value": 300}}}
    )
    result = client.result(job)

    assert result["tables"]["outcomes"][0]["value"] == 320
    assert result["provenance"]["changes"] == [
        {"pointer": "/parameters/a/value", "old": 10, "new": 300}
    ]


def test_a_model_error_fails_the_job_once(client):
    job = client.submit(wait=60, scenario=dying("0.4 * (cycle + 1)"))
    answer = client.get(job["links"]["result"])

    assert (job["status"], job["attempts"]) == ("failed", 1)
    assert job["error"]["errors"][0]["pointer"] == "/markov/states/alive/next/dead"
    assert "1.2 at cycle 2" in job["error"]["detail"]
    assert (answer.status_code, answer.json()["job_status"]) == (409, "failed")


def test_a_running_job_shows_progress_lets_quick_ones_by_and_can_be_cancelled(client):
    long_jobs = [client.submit(**long_job(cycles=5000)) for _ in range(3)]
    assert client.until_under_way(long_jobs[0])["status"] == "running"
    assert client.get(long_jobs[0]["links"]["result"]).status_code == 409

    quick = client.submit(wait=60, scenario=dying())
    assert quick["status"] == "succeeded"
    assert [client.post(job["links"]["cancel"]).json()["status"] for job in long_jobs] == [
        "cancelled"
    ] * 3
    assert client.post(quick["links"]["cancel"]).json()["status"] == "succeeded"


def test_a_large_job_gives_the_same_bits_however_it_is_shared_out(client):
    body = split_job()
    alone = run(body["scenario"], **body["analysis"])
    assert client.result(client.submit(**body))["tables"] == alone.tables


def test_an_idempotency_key_gives_one_job_even_in_a_race(client):
    headers = {"Idempotency-Key": str(uuid.uuid4())}
    with ThreadPoolExecutor(6) as pool:
        answers = list(
            pool.map(
                lambda _: client.post("/v1/jobs", json={"scenario": dying()}, headers=headers),
                range(6),
            )
        )

    assert len({answer.json()["id"] for answer in answers}) == 1
    assert (
        client.post("/v1/jobs", json={"scenario": dying(0.3)}, headers=headers).status_code == 422
    )


def test_jobs_are_paged_filtered_and_deleted(client):
    stored = client.post("/v1/scenarios", json=dying()).json()["id"]
    ids = [client.submit(wait=60, scenario_id=stored)["id"] for _ in range(3)]
    first = client.get("/v1/jobs", params={"scenario_id": stored, "limit": 2}).json()
    second = client.get(first["next"]).json()

    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]
    assert second["next"] is None
    assert (
        client.get("/v1/jobs", params={"scenario_id": stored, "status": "failed"}).json()["items"]
        == []
    )
    assert client.delete(f"/v1/jobs/{ids[0]}").status_code == 204
    assert client.get(f"/v1/jobs/{ids[0]}/result").status_code == 404
    assert client.delete(f"/v1/scenarios/{stored}").status_code == 409
    assert client.delete(f"/v1/scenarios/{stored}?with_jobs=true").status_code == 204
    assert client.get(f"/v1/jobs/{ids[1]}").status_code == 404


def test_a_scenario_comes_back_as_it_was_sent(client):
    model = dying(title="ጤና <b>", strategies={"z": {}, "a": {}})
    parent = client.post("/v1/scenarios", json=model)
    child = client.post("/v1/scenarios", json=model, params={"parent_id": parent.json()["id"]})
    stored = client.get(child.headers["location"]).json()

    assert (parent.status_code, stored["parent_id"]) == (201, parent.json()["id"])
    assert (stored["scenario"], list(stored["scenario"]["strategies"])) == (model, ["z", "a"])
    assert client.get("/v1/scenarios?limit=1").json()["items"][0]["id"] == stored["id"]


def test_csv_spreads_dimensions_and_keeps_text_as_text(client):
    model = formula(
        "x0",
        strategies={"=1+1": {}},
        dimensions={"total": ["a,b"]},
        parameters={"x0": grid("total", [-0.1])},
    )
    job = client.submit(wait=60, scenario=model)

    assert read_csv(client.get(job["links"]["tables"]["outcomes"])) == [
        {
            "group": "overall",
            "strategy": "'=1+1",
            "outcome": "x",
            "by.total": "a,b",
            "value": "-0.1",
            "total": "-0.1",
        }
    ]


def test_draws_csv_has_every_draw(client):
    job = client.submit(
        wait=60, scenario=UNCERTAIN, analysis={"type": "psa", "iterations": 120_000}
    )
    draws = read_csv(client.get(job["links"]["tables"]["draws"]))

    assert list(draws[0])[:4] == ["draw", "price", "cost|old|overall", "cost|new|overall"]
    assert [int(each["draw"]) for each in draws] == list(range(1, 120_001))
    assert all(each["price"] == each["cost|new|overall"] for each in draws)


def test_a_preview_stores_nothing_and_refuses_large_work(client):
    before = [
        client.get(path).json()["items"][:1]
        for path in ("/v1/jobs?status=succeeded", "/v1/scenarios")
    ]
    tables = client.post("/v1/preview", json={"scenario": UNCERTAIN}).json()["tables"]
    refused = client.post("/v1/preview", json=long_job())

    assert row(tables["comparisons"], strategy="new")["icer"] == pytest.approx(75)
    assert (refused.status_code, "max_preview_work" in refused.text) == (422, True)
    assert [
        client.get(path).json()["items"][:1]
        for path in ("/v1/jobs?status=succeeded", "/v1/scenarios")
    ] == before


def test_200_waiting_clients_do_not_starve_the_others(client):
    job = client.submit(**long_job(cycles=5000))
    with (
        ThreadPoolExecutor(200) as pool,
        type(client)(
            base_url=client.base_url,
            timeout=90,
            limits=Limits(max_connections=None),
            trust_env=False,
        ) as many,
    ):
        waiting = [pool.submit(many.job, job, wait=60) for _ in range(200)]
        assert client.submit(wait=60, scenario=dying())["status"] == "succeeded"
        assert not any(each.done() for each in waiting)
        client.post(job["links"]["cancel"])
        assert {each.result()["status"] for each in waiting} == {"cancelled"}


def test_a_share_set_to_100_percent_is_fixed_with_a_warning(embedded):
    body = {
        "study": "zap",
        "variants": ["custom_future"],
        "values": {"penetration[implant, custom, public]": 1},
    }
    job = embedded.client.submit(wait=60, **body)
    warnings = embedded.client.get(f"{job['links']['self']}/account").json()["warnings"]

    assert any(
        "no longer draws \u201cPenetration (Implant, Custom future, Public)" in each
        for each in warnings
    )
    assert not any("baseline" in each for each in warnings)
