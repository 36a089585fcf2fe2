import os
import pty
import signal

import psutil

from tests.support.models import dying, long_job
from tests.support.servers import Api, averted, free_port, wait_for


def test_a_second_server_on_one_folder_is_refused_and_touches_no_job():
    with Api(lease_seconds=600) as api:
        job = api.client.until_under_way(api.client.submit(**long_job(cycles=9000)))
        for port in (api.port, free_port()):
            second = averted("serve", "--port", port, **api.settings)
            assert (second.returncode, "Another `averted serve`" in second.stderr) == (2, True)
        assert api.client.job(job)["attempts"] == 1


def test_a_port_that_is_taken_is_said_plainly(embedded, tmp_path):
    refused = averted("serve", "--port", embedded.port, data=tmp_path)
    assert refused.returncode == 2
    assert refused.stderr.endswith("Address already in use. Give another --port or --host.\n")


def test_a_terminal_gets_a_few_plain_lines_and_anything_else_gets_json(embedded):
    api, (screen, terminal) = Api(), pty.openpty()
    api.start = lambda: setattr(
        api, "process", psutil.Popen(api.command, stderr=terminal, **api.options)
    )
    with api:
        wait_for(api.ready)
        api.client.get(api.client.submit(wait=60, scenario=dying())["links"]["workbook"])
        api.process.send_signal(signal.SIGINT)
        assert api.process.wait(30) == 0
        shown = os.read(screen, 10_000).decode().splitlines()

    assert shown == [
        f"Averted is at http://127.0.0.1:{api.port}/",
        f"Its API is described at http://127.0.0.1:{api.port}/docs",
        f"Its data is in {api.settings['data']}",
        "Press Ctrl+C to stop it.",
    ]
    assert embedded.lines()[0]["message"] == f"Averted is at {embedded.url}/"
