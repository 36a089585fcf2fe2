"""Files and previews cannot starve the service."""

import socket
from concurrent.futures import ThreadPoolExecutor, wait

import psutil
import pytest

from tests.support.models import decision, dying, long_job
from tests.support.servers import Api, wait_for

LARGE = dying(cycles=1000, groups={f"g{number}": {} for number in range(120)})
"""A trace of half a million rows, whose workbook takes many seconds."""


@pytest.fixture(scope="module")
def api():
    with Api(max_previews=1) as started:
        yield started


def links(api, scenario):
    return api.client.submit(wait=60, scenario=scenario)["links"]


def makers(api):
    def is_maker(process):
        try:
            return "--multiprocessing-fork" in process.cmdline()
        except psutil.Error:
            return False

    return list(filter(is_maker, api.family()))


def test_twins_share_one_making(api):
    report = links(api, decision(150, 2))["report"]
    with ThreadPoolExecutor(8) as pool:
        assert len({answer.content for answer in pool.map(api.client.get, [report] * 8)}) == 1
    assert api.log.count("Made report.pdf") == 1


def test_small_files_pass_a_large_workbook_which_stops_when_its_caller_leaves(api):
    small, large = links(api, decision(150, 2)), links(api, LARGE)
    others = makers(api)
    with socket.create_connection(("127.0.0.1", api.port)) as caller:
        caller.sendall(f"GET {large['workbook']} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
        (busy,) = wait_for(lambda: [each for each in makers(api) if each not in others])
        busy.suspend()  # so that it cannot simply be quick

        assert api.client.get(small["charts"]["plane"]).is_success
        assert api.client.get(small["workbook"]).is_success
        assert busy in makers(api)
    wait_for(lambda: busy not in makers(api), seconds=15)


def test_a_process_that_dies_idle_or_at_work_costs_no_file(api):
    first, second, third = (links(api, decision(cost, 2))["workbook"] for cost in (1, 2, 3))
    assert api.client.get(first).is_success
    for each in makers(api):
        each.kill()
    assert api.client.get(second).is_success

    (maker,) = makers(api)
    maker.suspend()
    with ThreadPoolExecutor(1) as beside:
        asking = beside.submit(api.client.get, third)
        assert not wait([asking], timeout=1).done
        maker.kill()
        assert asking.result().is_success


@pytest.mark.parametrize("limit", [{"max_file_seconds": 4}, {"max_file_memory": 200_000_000}])
def test_a_file_over_a_limit_is_refused_by_name_and_the_next_is_made(limit):
    with Api(**limit) as api:
        refused = api.client.get(links(api, LARGE)["workbook"])

        assert (refused.status_code, next(iter(limit)) in refused.json()["detail"]) == (422, True)
        wait_for(lambda: not makers(api))
        assert api.client.get(links(api, decision(150, 2))["workbook"]).is_success


def test_previews_beyond_the_cap_get_429(api):
    body = long_job(cycles=9000, iterations=3000)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda _: api.client.post("/v1/preview", json=body), range(4)))

    assert {(each.status_code, each.headers.get("retry-after")) for each in answers} == {
        (200, None),
        (429, "1"),
    }
    assert api.client.post("/v1/preview", json={"study": "none"}).status_code == 404
    assert api.client.post("/v1/preview", json={"scenario": dying()}).is_success


def test_a_download_that_a_shutdown_cuts_short_gets_503():
    with Api() as api, ThreadPoolExecutor(1) as beside:
        asking = beside.submit(api.client.get, links(api, decision(150, 2))["workbook"])
        wait_for(lambda: makers(api))[0].suspend()
        api.process.terminate()
        assert (asking.result().status_code, asking.result().headers["retry-after"]) == (503, "5")
