"""Celery workers: in threads of `averted serve`, or in the processes of `averted worker`."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from store import queue
from store.database import Database, new_id
from workers.broker import LONG, QUICK, TASK_NAME, Broker, celery_app
from workers.logs import log, start_logging
from workers.runner import Runner
from workers.settings import Settings
from workers.sweeper import start_sweeper

EMBEDDED_THREADS = {QUICK: 4, LONG: 2}
SECONDS_TO_STOP = 10


def start_consumer(runner: Runner, lanes: list[str], threads: int) -> threading.Thread:
    app = celery_app(runner.settings.broker_url)
    app.set_default()

    @app.task(name=TASK_NAME, shared=False)  # type: ignore[untyped-decorator]
    def work(job_id: str, part: int, lane: str) -> None:
        runner.work(job_id, part, lane)

    app.finalize()
    worker = app.WorkController(
        hostname=f"averted@{new_id()}",
        queues=lanes,
        pool_cls="threads" if threads > 1 else "solo",
        concurrency=threads,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    thread = threading.Thread(target=worker.start, name="celery", daemon=True)
    thread.start()
    return thread


@contextmanager
def embedded_worker(runner: Runner) -> Iterator[None]:
    queue.make_all_due(runner.database)
    for lane, threads in EMBEDDED_THREADS.items():
        start_consumer(runner, [lane], threads)
    sweeper = start_sweeper(runner)
    yield
    runner.stop(SECONDS_TO_STOP)
    sweeper.join(SECONDS_TO_STOP)


def supervise(settings: Settings, concurrency: int) -> None:
    """Run `concurrency` processes for any job and one more for quick jobs, until told to stop.

    A process runs one task at a time, so a job that kills it harms no other.
    """
    stopping = threading.Event()
    _stop_on_signals(stopping)
    context = multiprocessing.get_context("spawn")
    # The children stop when this pipe closes, which it also does if this process is killed.
    lifeline, holder = context.Pipe(duplex=False)
    lanes = [[QUICK], *[[QUICK, LONG]] * concurrency]
    children: dict[int, BaseProcess] = {}
    while not stopping.is_set():
        for index, its_lanes in enumerate(lanes):
            if index not in children or not children[index].is_alive():
                children[index] = context.Process(
                    target=_serve_lanes, args=(settings, its_lanes, lifeline)
                )
                children[index].start()
        time.sleep(0.2)
    holder.close()
    for child in children.values():
        child.join(SECONDS_TO_STOP)
        child.kill()


def _serve_lanes(settings: Settings, lanes: list[str], lifeline: Connection) -> None:
    start_logging()
    runner = Runner(settings, Database(settings.database_address), Broker(settings.broker_url))
    _stop_on_signals(runner.stopping)
    consumer, sweeper = start_consumer(runner, lanes, threads=1), start_sweeper(runner)
    log.info("Worker %d takes %s", os.getpid(), " and ".join(lanes))
    while consumer.is_alive() and not runner.stopping.is_set() and not wait([lifeline], 0.1):
        pass
    runner.stop(SECONDS_TO_STOP)
    sweeper.join(1)


def _stop_on_signals(stopping: threading.Event) -> None:
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, lambda *_: stopping.set())
