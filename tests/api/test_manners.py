"""RFC 9110, RFC 7240 and the Idempotency-Key draft, on every route alike."""

import gzip
import json
import uuid

import pytest

from tests.support.models import decision, dying, long_job, normal
from tests.support.servers import Api


@pytest.fixture(scope="module")
def job(embedded):
    model = decision("price", 2, parameters={"price": normal(150, 20)})
    return embedded.client.submit(wait=60, scenario=model, analysis={"type": "psa"})


@pytest.fixture(scope="module")
def unchanging(job):
    links = job["links"]
    return [
        *(links[name] for name in ("self", "scenario", "result", "report", "workbook")),
        *(links["tables"]["draws"], links["charts"]["plane"], f"{links['self']}/account"),
        *(f"{links['scenario']}/inputs.{kind}" for kind in ("csv", "xlsx")),
        *("/v1/studies", "/v1/studies/zap", "/v1/schema/scenario.json", "/openapi.json"),
        *("/", "/web/main.js"),
    ]


def test_head_has_the_headers_of_get_and_no_body(embedded, unchanging):
    for path in [*unchanging, "/v1/jobs/none", "/healthz", "/docs"]:
        head, get = (embedded.client.request(method, path) for method in ("HEAD", "GET"))
        assert (head.status_code, head.content) == (get.status_code, b""), path
        for name in ("content-type", "content-length", "content-encoding", "etag"):
            assert head.headers.get(name) == get.headers.get(name), (path, name)
    assert "Traceback" not in embedded.log


@pytest.mark.parametrize(
    ("path", "allowed"),
    [
        ("/v1/jobs", "GET, HEAD, OPTIONS, POST"),
        ("/v1/jobs/any", "DELETE, GET, HEAD, OPTIONS"),
        ("/v1/jobs/batch", "OPTIONS, POST"),
        ("/v1/preview", "OPTIONS, POST"),
    ],
)
def test_allow_names_every_method(embedded, path, allowed):
    refused, asked = embedded.client.put(path), embedded.client.options(path)
    assert (refused.status_code, refused.headers["allow"]) == (405, allowed)
    assert (asked.status_code, asked.headers["allow"]) == (204, allowed)


def test_what_never_changes_has_an_etag_of_its_own_and_gives_304(embedded, unchanging, job):
    paths = [*unchanging, f"{job['links']['result']}?tables=evpi"]
    tags = {path: embedded.client.head(path).headers["etag"] for path in paths}

    assert len(set(tags.values())) == len(paths)
    for path, tag in tags.items():
        again = embedded.client.get(path, headers={"If-None-Match": f'"other", {tag}'})
        assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag), path
        assert again.headers["cache-control"] == "private, no-cache"
        assert embedded.client.head(path, headers={"If-None-Match": '"other"'}).status_code == 200


def test_what_may_change_is_never_stored(embedded, job):
    client = embedded.client
    running = client.submit(**long_job(cycles=9000))["links"]
    answers = [client.get(running["self"])]
    client.post(running["cancel"])
    answers.append(client.get(running["result"]))
    done = client.submit(wait=60, scenario=dying())["links"]["result"]
    tag = client.get(done).headers["etag"]
    for path in ("/v1/jobs/latest/result", "/v1/scenarios/latest", "/v1/jobs", "/metrics"):
        answers.append(client.get(path, headers={"If-None-Match": tag}))

    assert [(each.headers["cache-control"], "etag" in each.headers) for each in answers] == [
        ("no-store", False)
    ] * 6
    client.delete(done.removesuffix("/result"))
    assert client.get(done, headers={"If-None-Match": tag}).status_code == 404


def test_gzip_goes_both_ways_unless_it_is_declined(embedded, job):
    client, zipped = embedded.client, {"Content-Encoding": "gzip"}
    for path in (job["links"]["result"], job["links"]["tables"]["draws"], "/web/views/adjust.js"):
        packed, plain = (
            client.get(path, headers={"Accept-Encoding": each}) for each in ("gzip", "gzip;q=0")
        )
        assert (packed.headers["content-encoding"], plain.headers.get("content-encoding")) == (
            "gzip",
            None,
        )
        assert (packed.content, "Accept-Encoding" in packed.headers["vary"]) == (
            plain.content,
            True,
        )

    body = gzip.compress(json.dumps(dying()).encode())
    sent = (body, body[:-9], gzip.compress(b" " * 11_000_000))
    statuses = [
        client.post("/v1/scenarios/check", content=each, headers=zipped).status_code
        for each in sent
    ]
    assert statuses == [200, 400, 413]


def test_a_wait_is_found_among_several_prefer_lines(embedded):
    headers = [("Prefer", "respond-async"), ("Prefer", "handling=strict, wait=600")]
    answer = embedded.client.post("/v1/jobs", json=long_job(iterations=20_000), headers=headers)

    assert (answer.json()["status"], answer.headers["preference-applied"]) == (
        "succeeded",
        "wait=60",
    )
    assert "Prefer" in answer.headers["vary"]
    assert "Prefer" in embedded.client.get(answer.headers["location"]).headers["vary"]


def test_a_key_is_the_same_in_quotes_and_a_replay_says_so(client):
    key = str(uuid.uuid4())
    first, again = (
        client.post("/v1/jobs", json={"scenario": dying()}, headers={"Idempotency-Key": each})
        for each in (f'{key}"', f'"{key}\\""')
    )
    assert first.json()["id"] == again.json()["id"]
    assert [each.headers.get("idempotent-replayed") for each in (first, again)] == [None, "true"]


def test_a_slash_at_the_end_is_served_and_not_redirected(embedded):
    assert "items" in embedded.client.get("/v1/jobs/").json()
    assert embedded.client.post("/v1/jobs/", json={"scenario": dying()}).status_code == 202


def test_every_link_has_the_sub_path_whether_or_not_the_proxy_takes_it_off():
    with Api(root_path="/averted") as api:
        client = api.client
        for prefix in ("", "/averted"):
            stored = client.post(f"{prefix}/v1/scenarios", json=dying())
            posted = client.post(
                f"{prefix}/v1/jobs", json={"scenario": dying()}, headers={"Prefer": "wait=60"}
            )
        links = posted.json()["links"]
        del links["cancel"], links["report"]
        paths = [
            *(answer.headers["location"] for answer in (stored, posted)),
            *(*links.pop("tables").values(), *links.pop("charts").values(), *links.values()),
            *(
                client.get(f"/v1/{each}?limit=1").json()["next"]
                for each in ("jobs", "scenarios", "studies")
            ),
        ]
        assert [
            path
            for path in paths
            if not (path.startswith("/averted/v1/") and client.get(path).is_success)
        ] == []
        assert client.get("/averted/openapi.json").json()["servers"] == [{"url": "/averted"}]


def test_a_star_matches_only_what_there_is(embedded, job):
    paths = (
        job["links"]["tables"]["draws"],
        job["links"]["result"],
        job["links"]["self"] + "/tables/no.csv",
    )
    assert [
        embedded.client.get(path, headers={"If-None-Match": "*"}).status_code for path in paths
    ] == [304, 304, 404]


def test_codings_are_read_in_any_case_and_an_unknown_one_is_refused(embedded):
    for accepted, coding in (
        ("GZIP", "gzip"),
        ("*", "gzip"),
        ("br, *;q=0", None),
        ("gzip;q=0.5", "gzip"),
    ):
        assert (
            embedded.client.get(
                "/web/views/adjust.js", headers={"Accept-Encoding": accepted}
            ).headers.get("content-encoding")
            == coding
        )
    assert (
        embedded.client.post(
            "/v1/jobs", content=b"?", headers={"Content-Encoding": "br"}
        ).status_code
        == 415
    )


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/jobs?ids=a", 422),
        ("GET", "/v1/jobs?createdAfter=2026-01-01", 422),
        ("GET", "/v1/jobs?status=failed&status=cancelled", 422),
        ("GET", "/v1/jobs?label=a%00", 422),
        ("POST", "/v1/scenarios/latest/inputs?dryrun=true", 422),
        ("GET", "/v1/jobs?_=123&limit=1&limit=1", 200),
        ("GET", "/v1/jobs/batch", 405),
    ],
)
def test_no_query_is_half_read(embedded, method, path, status):
    answer = embedded.client.request(method, path)
    assert answer.status_code == status
    assert status != 422 or answer.json()["errors"][0]["pointer"].startswith("/query/")
