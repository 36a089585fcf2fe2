"""Celery workers, each in a thread; and those that `averted serve` runs when it has no broker."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from common.logs import log
from core.machine_code.compiling import loaded_llvm
from store.database import new_id
from workers.broker import LONG, QUICK, TASK_NAME, celery_app
from workers.runner import Runner
from workers.sweeper import Sweeper

EMBEDDED_THREADS = {QUICK: 4, LONG: 2}
SECONDS_TO_STOP = 8


def start_consumer(
    runner: Runner, lanes: list[str], threads: int, on_ready: Callable[[], None] = lambda: None
) -> threading.Thread:
    loaded_llvm()  # now, so that the first large job need not wait for it
    app = celery_app(runner.settings.broker_url)
    app.set_default()

    @app.task(name=TASK_NAME, shared=False)  # type: ignore[untyped-decorator]
    def work(*message: str) -> None:
        lane = message[-1]  # one that release 0.1.0 left in the broker names its task first
        runner.broker.note_read(lane)
        runner.work(lane)

    app.finalize()
    worker = app.WorkController(
        hostname=f"averted@{new_id()}",
        queues=lanes,
        pool_cls="threads" if threads > 1 else "solo",
        concurrency=threads,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
        ready_callback=lambda _: on_ready(),
    )
    thread = threading.Thread(target=worker.start, name="celery", daemon=True)
    thread.start()
    return thread


@contextmanager
def embedded_worker(runner: Runner) -> Iterator[None]:
    consumers = {
        lane: start_consumer(runner, [lane], threads) for lane, threads in EMBEDDED_THREADS.items()
    }

    def tend() -> int:
        for lane, thread in consumers.items():
            if not thread.is_alive():
                log.error("The consumer of %s stopped, and is started again", lane)
                consumers[lane] = start_consumer(runner, [lane], EMBEDDED_THREADS[lane])
        return 1

    with Sweeper(runner.settings, runner.database, runner.broker, live_processes=tend).running():
        yield
        runner.stop(SECONDS_TO_STOP)
