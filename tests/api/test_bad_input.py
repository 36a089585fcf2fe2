import json

import psutil
import pytest

from tests.support.models import dying, formula, grid, long_job, normal, scenario
from tests.support.servers import Api


def problem(answer, status=422):
    assert (answer.status_code, answer.headers["content-type"]) == (
        status,
        "application/problem+json",
    )
    assert {"type", "title", "status", "detail"} <= answer.json().keys()
    return answer.json()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_is_read_as_windows_saves_it(client, encoding):
    text = json.dumps(dying(title="Côte d'Ivoire"), ensure_ascii=False, indent=1).replace(
        "\n", "\r\n"
    )
    assert (
        client.post("/v1/scenarios", content=text.encode(encoding)).json()["title"]
        == "Côte d'Ivoire"
    )


@pytest.mark.parametrize(
    ("body", "mention"),
    [
        (b'{\n "title": "x",\n}', "line 3, column 1"),
        (b"", "empty"),
        (b"[]", "Write an object"),
        (b'{"title": "C\xf4te"}', "line 1, column 13"),
        (b'{"title": "a", "title": "b"}', "repeated"),
        (b'{"title": NaN}', "finite"),
        (b'{"title": 1e999}', "finite"),
        (b'{"title": 1' + b"0" * 5000 + b"}", "finite"),
        (b'{"title": "\\u0000"}', "NUL"),
        (b'{"\\ud800": 1}', "not plain text"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
@pytest.mark.parametrize("route", ["/v1/scenarios", "/v1/jobs"])
def test_what_is_not_sound_json_is_refused(embedded, route, body, mention):
    found = problem(embedded.client.post(route, content=body))["detail"]
    assert mention in found or (
        "line 2" in found and mention.startswith("line 3")
    )  # by Python's version


def test_every_problem_comes_at_once(client):
    model = dying("rsk", parameters={"risk": {"value": 0.2, "hihg": 1}, "cost": "12"})
    model["markov"]["start"] = {"alvie": 1}
    body = {"scenario": model, "analysis": {"type": "psa", "iterations": 0}, "lable": "x"}
    found = {
        each["pointer"]: each["detail"]
        for each in problem(client.post("/v1/jobs", json=body))["errors"]
    }

    assert "'label'" in found.pop("/lable")
    assert "'high'" in found.pop("/parameters/risk/hihg")
    assert "'risk'" in found.pop("/markov/states/alive/next/dead")
    assert "'alive'" in found.pop("/markov/start/alvie")
    assert found.keys() == {"/parameters/cost", "/analysis/iterations"}


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("GET", "/v1/nothing", 404),
        ("PUT", "/v1/jobs", 405),
        ("GET", "/v1/jobs/%00", 404),
        ("GET", "/v1/scenarios/%00", 404),
        ("GET", "/v1/studies/zapp", 404),
        ("GET", "/v1/jobs?limit=501", 422),
        ("GET", "/v1/jobs?scenario_id=%00", 422),
    ],
)
def test_every_error_is_a_problem(client, method, path, status):
    assert problem(client.request(method, path), status)["status"] == status


@pytest.fixture(scope="module")
def capped():
    """A server that would die if it took 1 GB more memory, or two minutes of CPU, to refuse."""
    with Api() as api:
        if hasattr(psutil, "RLIMIT_DATA"):
            api.process.rlimit(psutil.RLIMIT_DATA, (api.process.memory_info().data + 10**9,) * 2)
            api.process.rlimit(psutil.RLIMIT_CPU, (120, 120))
        yield api


def names(count):
    return {f"n{index}": {} for index in range(count)}


WIDE = {name: list(range(1000)) for name in "abc"}
PSA = {"type": "psa", "iterations": 1_000_000}
LIMITS = {
    "max_nesting": {"scenario": formula("(" * 101 + "1" + ")" * 101)},
    "max_formula_length": {"scenario": formula("1+" * 10_000 + "1")},
    "max_operations": {
        "scenario": formula(1, formulas={f"f{i}": "1+" * 9999 + "1" for i in range(400)})
    },
    "max_iterations": long_job(iterations=1_000_001),
    "max_cycles": {"scenario": dying(cycles=10_001)},
    "max_states": {"scenario": scenario(markov={"states": names(501)})},
    "max_strategies": {"scenario": formula(1, strategies=names(201))},
    "max_groups": {"scenario": formula(1, groups=names(2001))},
    "max_numbers": {
        "scenario": formula("p", groups=names(200), parameters={"p": normal(1, 1)}),
        "analysis": PSA,
    },
    "max_numbers ": {"scenario": formula(1, dimensions=WIDE, parameters={"p": grid("a b c", 1)})},
    "max_rows": {"scenario": dying(cycles=10_000, groups=names(100))},
    "max_work": {
        "scenario": long_job(cycles=10_000)["scenario"]
        | {"groups": names(50), "dimensions": {"cause": list(range(500))}},
        "analysis": PSA,
    },
}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_is_refused_by_name(capped, limit):
    assert limit.strip() in problem(capped.client.post("/v1/jobs", json=LIMITS[limit]))["detail"]


def test_the_limits_on_a_body(capped):
    post = capped.client.post
    assert "max_body_bytes" in problem(post("/v1/jobs", content=b" " * 10_000_001), 413)["detail"]
    assert (
        "max_body_bytes"
        in problem(post("/v1/jobs", content=iter([b" " * 5_000_001] * 2)), 413)["detail"]
    )
    for depth in (101, 100_000):
        assert (
            "max_nesting"
            in problem(post("/v1/jobs", content=b"[" * depth + b"]" * depth))["detail"]
        )
