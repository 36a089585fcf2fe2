"""The Celery app, and the publishing of tasks. Results go to the database, not to a backend."""

import os
from collections.abc import Iterable
from dataclasses import astuple

from celery import Celery

from store.queue import Task
from workers.logs import log

TASK_NAME = "averted.work"
QUICK, LONG = "averted.quick", "averted.long"
"""Two lanes, so that a small job never waits behind a large one."""


def celery_app(broker_url: str | None) -> Celery:
    """With no address, the broker is this process's memory."""
    for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
        os.environ.pop(f"CELERY_{name}", None)  # Celery would put these before our own settings
    app = Celery("averted", broker=broker_url or "memory://")
    app.conf.update(
        task_ignore_result=True,
        task_acks_late=True,
        task_publish_retry=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_prefetch_multiplier=1 if broker_url else 0,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options=(
            {"socket_connect_timeout": 1, "socket_timeout": 3, "max_retries": 0}
            if broker_url
            else {"polling_interval": 0.01}
        ),
    )
    return app


class Broker:
    def __init__(self, url: str | None) -> None:
        self.app = celery_app(url)

    def publish(self, tasks: Iterable[Task]) -> None:
        """Fails fast and quietly: the sweeper publishes again whatever stays unclaimed."""
        try:
            for task in tasks:
                self.app.send_task(TASK_NAME, astuple(task), queue=task.lane, retry=False)
        except Exception as error:  # each transport has errors of its own
            log.warning("The broker did not take a task: %s", type(error).__name__)

    def answers(self) -> bool:
        try:
            with self.app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
        except Exception:
            return False
        return True
