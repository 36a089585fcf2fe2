import json
import threading

from migrations import migrate
from store import jobs, queue, scenarios
from store.database import Database
from tests.support.servers import wait_for
from workers.background import start_repeating
from workers.lease import Lease
from workers.settings import Settings


def test_a_repeating_step_goes_on_after_a_fault_which_is_logged_once(caplog):
    rounds, until = [], threading.Event()

    def step():
        rounds.append(1)
        raise KeyError("unforeseen")

    thread = start_repeating("the test", step, 0.001, until, at_once=True)
    wait_for(lambda: len(rounds) > 3)
    until.set()
    thread.join()
    assert [record.exc_info[0] for record in caplog.records] == [KeyError]


def test_a_job_ends_at_its_time_limit_though_its_work_never_reports(tmp_path):
    settings = Settings(data=tmp_path, max_job_seconds=0.1, lease_seconds=0.1)
    migrate(database := Database(settings.database_address))
    with database.writing() as connection:
        columns = {
            "scenario_id": scenarios.add(database, connection, "w", "", "").id,
            "request": "",
        }
        (job,) = jobs.add(database, connection, "w", [columns])
        (task,) = queue.enqueue(database, connection, [queue.Plan(job.id, "lane", 1)])

    with Lease(database, queue.claim(database, task, 60), settings, threading.Event()):
        error = wait_for(lambda: jobs.find(database, "w", [job.id])[job.id].error)
    assert json.loads(error)["type"] == "urn:averted:out-of-time"
