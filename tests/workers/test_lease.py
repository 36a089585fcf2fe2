import json
import threading

from common.settings import Settings
from migrations import migrate
from store import jobs, queue, scenarios
from store.database import Database
from tests.support.servers import wait_for
from workers.lease import Lease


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
