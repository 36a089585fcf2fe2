"""Many jobs in two calls, and the filters and cursors of lists."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.support.models import dying, formula, long_job
from tests.support.servers import Api

WAIT = {"Prefer": "wait=60"}
DOUBLING = formula("2 * price", strategies={"only": {}}, parameters={"price": 0})


def post(client, jobs, key=None, **options):
    headers = {"Idempotency-Key": key} if key else {}
    return client.post("/v1/jobs/batch", json={"jobs": jobs}, headers=headers, **options)


def ids_of(answer):
    assert answer.is_success, answer.text
    return [job["id"] for job in answer.json()["items"]]


@pytest.fixture
def name():
    return str(uuid.uuid4())


def test_500_jobs_go_in_and_their_results_come_out_in_two_calls(client):
    ids = ids_of(post(client, [{"scenario": DOUBLING, "values": {"price": n}} for n in range(500)]))
    found = client.get("/v1/jobs", params={"id": ids, "tables": "outcomes"}, headers=WAIT).json()

    assert [job["result"]["tables"]["outcomes"][0]["value"] for job in found["items"]] == [
        2 * price for price in range(500)
    ]
    assert found["next"] is None
    assert len({job["scenario_id"] for job in found["items"]}) == 1
    assert client.get("/v1/jobs/latest").json()["id"] == ids[-1]


def test_a_batch_with_problems_stores_nothing_and_tells_them_all(client, name):
    newest = client.post("/v1/scenarios", json=dying()).json()["id"]
    sound = {"scenario": dying(), "label": name}
    bad = [{"study": "zapp"}, 7, {"scenario_id": "none"}, sound | {"analysis": {"type": "pza"}}]
    refused = post(client, [sound, *bad, {"scenario": dying(cycles=-1)}])

    assert [each["pointer"] for each in refused.json()["errors"]] == [
        "/jobs/1/study",
        "/jobs/2",
        "/jobs/3/scenario_id",
        "/jobs/4/analysis/type",
        "/jobs/5/markov/cycles",
    ]
    assert ids_of(client.get("/v1/jobs", params={"label": name})) == []
    assert client.get("/v1/scenarios/latest").json()["id"] == newest


@pytest.mark.parametrize(
    "body",
    [
        [],
        {},
        {"jobs": []},
        {"jobs": [{"study": "zap"}] * 501},
        {"jobs": [{"study": "zap"}], "label": "x"},
    ],
)
def test_what_is_no_batch_is_refused(embedded, body):
    assert embedded.client.post("/v1/jobs/batch", json=body).status_code == 422


def test_one_key_gives_one_batch_even_in_a_race(client, name):
    jobs = [{"scenario": dying(risk), "label": name} for risk in (0.1, 0.2, 0.3)]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: post(client, jobs, name), range(4)))

    (ids,) = {tuple(ids_of(answer)) for answer in answers}
    assert sum("idempotent-replayed" in answer.headers for answer in answers) == 3
    assert ids_of(client.get("/v1/jobs", params={"label": name})) == list(ids[::-1])
    assert post(client, jobs[:2], name).status_code == 422
    assert (
        client.post("/v1/jobs", json=jobs[0], headers={"Idempotency-Key": name}).status_code == 422
    )
    client.delete(f"/v1/jobs/{ids[0]}")
    assert post(client, jobs, name).status_code == 409


def test_a_batch_that_would_overfill_the_queue_is_refused_whole():
    with Api(max_queued_jobs=3, broker_url="memory://localhost/") as api:
        job = {"scenario": dying()}
        assert [post(api.client, [job] * count).status_code for count in (2, 2, 4, 1)] == [
            202,
            429,
            422,
            202,
        ]
        assert len(ids_of(api.client.get("/v1/jobs"))) == 3


def test_a_wait_is_for_all_and_ends_with_them_as_they_stand(client, name):
    quick, slow = ids_of(
        post(client, [{"scenario": dying(), "label": name}, long_job(9000) | {"label": name}])
    )
    client.get(f"/v1/jobs/{quick}", headers=WAIT)

    def statuses(seconds, **query):
        found = client.get("/v1/jobs", params=query, headers={"Prefer": f"wait={seconds}"})
        return [job["status"] for job in found.json()["items"]]

    with ThreadPoolExecutor(2) as beside:
        by_id = beside.submit(statuses, 60, id=[quick, slow, quick])
        by_label = beside.submit(statuses, 60, label=name)
        assert statuses(1, id=[quick, slow], status="succeeded") == ["succeeded"]
        assert (by_id.done(), by_label.done()) == (False, False)
        client.post(f"/v1/jobs/{slow}/cancel")
        assert by_id.result() == ["succeeded", "cancelled", "succeeded"]
        assert by_label.result() == ["cancelled", "succeeded"]
    assert "'lost'" in client.get("/v1/jobs", params={"id": [quick, "lost"]}).json()["detail"]
    assert client.get("/v1/jobs", params={"id": [quick, slow], "limit": 1}).status_code == 422


def test_lists_filter_by_label_and_date(client, name):
    label = f"{name} ጤና 100% & +"
    old, new = (client.submit(wait=60, scenario=dying(), label=label) for _ in range(2))
    between = old["finished_at"]

    def found(query):
        return ids_of(client.get(f"/v1/jobs?{query}&{httpx.QueryParams(label=label)}"))

    assert found(f"created_after={between}") == [new["id"]]
    assert found(f"created_before={between}") == [old["id"]]
    assert found(f"created_after={old['created_at']}") == [new["id"], old["id"]]
    assert found(f"created_after={between.replace('Z', '+00:00')}") == [new["id"]]
    assert found(f"created_after={between.replace('Z', '+03:00')}") == [new["id"], old["id"]]
    assert found("created_before=2020-01-01") == []
    assert ids_of(client.get("/v1/jobs", params={"label": name})) == []
    assert ids_of(client.get("/v1/scenarios", params={"created_after": between})) == [
        new["scenario_id"]
    ]
    assert client.get("/v1/jobs?created_after=03/04/2026").status_code == 422


def test_a_cursor_tells_nothing_outlasts_its_job_and_may_be_a_released_number():
    with Api() as api:
        client = api.client
        ids = ids_of(post(client, [{"scenario": dying()}] * 3))
        following = client.get("/v1/jobs?limit=1").json()["next"]
        cursor = following.rpartition("=")[2]
        client.delete(f"/v1/jobs/{ids[2]}")
        api.restart()

        assert ids_of(client.get(following)) == [ids[1]]
        assert ids_of(client.get("/v1/jobs", params={"before": following})) == [ids[1], ids[0]]
        assert "00000" not in cursor
        assert ids_of(client.get("/v1/jobs?before=2")) == [ids[0]]
        assert client.get("/v1/jobs", params={"before": "c" + cursor[:0:-1]}).status_code == 422
