import re

import pytest

from tests.support.models import dying
from tests.support.servers import Api, averted, free_port

OPEN_TO_ALL = ("/v1/studies", "/v1/schema")


@pytest.mark.parametrize(
    "header", [{"Host": "rebound.example"}, {"Origin": "https://other.example"}, {"Origin": "null"}]
)
def test_with_no_keys_a_foreign_host_or_origin_is_refused(embedded, header):
    assert embedded.client.get("/v1/jobs", headers=header).status_code == 403
    answer = embedded.client.get("/v1/jobs", headers={"Origin": embedded.url})
    assert (answer.status_code, "access-control-allow-origin" in answer.headers) == (200, False)


def test_with_no_keys_it_will_not_listen_beyond_loopback(tmp_path):
    refused = averted("serve", "--host", "0.0.0.0", "--port", free_port(), data=tmp_path)
    assert (refused.returncode, "--no-auth" in refused.stderr) == (2, True)


def test_a_workspace_sees_nothing_of_another_on_any_route():
    with Api(cors_origins="https://ministry.example") as api:
        client = api.client
        job = client.submit(wait=60, scenario=dying())
        keys = {
            name: averted("keys", "add", name, **api.settings).stdout.strip()
            for name in ("default", "other")
        }
        owner, stranger = ({"Authorization": f"Bearer {key}"} for key in keys.values())
        paths = client.get("/openapi.json").json()["paths"]
        routes = [
            (verb, path)
            for path in paths
            for verb in paths[path]
            if path.startswith("/v1") and not path.startswith(OPEN_TO_ALL)
        ]

        assert len(routes) > 10
        for verb, path in routes:
            url = re.sub(
                r"{\w+}",
                "outcomes",
                path.replace("{id}", job["id" if "jobs" in path else "scenario_id"]),
            )
            assert client.request(verb, url).status_code == 401, path
            body = {"scenario_id": job["scenario_id"]}
            answer = client.request(
                verb, url, headers=stranger, json={"jobs": [body]} if "batch" in path else body
            )
            if "batch" in path:
                assert "There is no scenario" in answer.json()["errors"][0]["detail"]
            elif "{id}" in path or (verb == "post" and not re.search("scenarios|diagram", path)):
                assert answer.status_code == 404, path
            elif verb == "get":
                assert answer.json()["items"] == []
        assert (
            client.post(
                f"/v1/scenarios?parent_id={job['scenario_id']}", headers=stranger, json=dying()
            ).status_code
            == 404
        )
        for path in ("/v1/jobs/latest", f"/v1/jobs?id={job['id']}", job["links"]["result"]):
            assert client.get(path, headers=stranger | {"If-None-Match": "*"}).status_code == 404

        allowed = client.get(
            job["links"]["result"], headers=owner | {"Origin": "https://ministry.example"}
        )
        assert (allowed.status_code, allowed.headers["access-control-allow-origin"]) == (
            200,
            "https://ministry.example",
        )
        for line in averted("keys", "list", **api.settings).stdout.splitlines():
            averted("keys", "revoke", line.split()[0], **api.settings)
        assert [client.get("/v1/jobs", headers=each).status_code for each in (owner, {})] == [
            401,
            401,
        ]

        written = b"".join(file.read_bytes() for file in api.folder.rglob("*") if file.is_file())
        assert allowed.headers["x-request-id"] in api.log
        assert not any(key.encode() in written for key in keys.values())
