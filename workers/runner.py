"""The job task: claim, run the engine, and store the result or the reason for having none."""

import json
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from sqlalchemy.exc import NoResultFound

from core.problems import AvertedError, Problem
from core.progress import share_of
from core.runs import prepare
from store import queue
from store.database import OUTAGES, Database
from store.queue import PARTS_SHARE, WHOLE, Claim, Task
from workers.broker import Broker
from workers.lease import ClaimLostError, Lease, OutOfTimeError, StoppingError
from workers.logs import log
from workers.replies import dumps, problem
from workers.settings import Settings


class Runner:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        broker: Broker,
        on_end: Callable[[], None] = lambda: None,
    ) -> None:
        self.settings, self.database, self.broker, self.on_end = settings, database, broker, on_end
        self.stopping = threading.Event()
        self._one_suspect = threading.Lock()
        self._at_work: set[Claim] = set()

    def stop(self, seconds: float) -> None:
        """Take no more tasks, and wait until those in hand have been handed back."""
        self.stopping.set()
        deadline = time.monotonic() + seconds
        while self._at_work and time.monotonic() < deadline:
            time.sleep(0.01)

    def work(self, job_id: str, part: int, lane: str) -> None:
        task = Task(job_id, part, lane)
        try:
            with ExitStack() as turn:
                # Tasks that were running when a process died take turns, so that the one which
                # kills it again does not take the others along each time.
                if queue.count_lost(self.database, task):
                    turn.enter_context(self._one_suspect)
                if self.stopping.is_set():
                    return
                if claim := queue.claim(self.database, task, self.settings.lease_seconds):
                    self._at_work.add(claim)
                    turn.callback(self._at_work.remove, claim)
                    self._attempt(claim)
        except OUTAGES as error:
            # The lease lapses, or the task stays queued: either way the sweeper takes it up.
            log.warning("The database is out: %s", type(error).__name__, extra={"job_id": job_id})
        self.on_end()

    def _attempt(self, claim: Claim) -> None:
        task, settings = claim.task, self.settings
        about = {
            "job_id": task.job_id,
            "attempt": claim.attempt,
            "part": None if task.part == WHOLE else task.part,
        }
        if claim.lost >= settings.max_attempts:
            detail = (
                f"The job lost its worker {claim.lost} times, most likely by running out of "
                "memory. Use fewer iterations, groups or outcomes, or give the workers more."
            )
            self._fail(claim, 500, "worker-lost", "The job stopped its worker", detail)
            return
        log.info("Started", extra=about)
        try:
            with Lease(self.database, claim, settings, self.stopping) as lease:
                self._run(claim, lease)
            log.info("Finished", extra=about)
        except (ClaimLostError, NoResultFound):
            log.info("Stopped: cancelled, or taken over", extra=about)
        except (StoppingError, *OUTAGES):
            queue.hand_back(self.database, claim)
            log.info("Handed back", extra=about)
        except AvertedError as error:
            title = "The model cannot be run"
            self._fail(claim, 422, "model-error", title, str(error), error.problems)
        except OutOfTimeError:
            limit = f"max_job_seconds ({settings.max_job_seconds:g})"
            detail = f"The job passed the time limit {limit}. Use fewer iterations, or raise it."
            self._fail(claim, 422, "out-of-time", "The job took too long", detail)
        except MemoryError:
            detail = "The worker ran out of memory. Use fewer iterations, groups or outcomes."
            self._fail(claim, 500, "out-of-memory", "The job ran out of memory", detail)
        except Exception:
            log.exception("Failed by a fault in Averted", extra=about)
            detail = "This is a fault in Averted. The worker's log has it, under the job's id."
            self._fail(claim, 500, "internal-error", "The job failed unexpectedly", detail)

    def _run(self, claim: Claim, lease: Lease) -> None:
        task, request = claim.task, json.loads(claim.request)
        run = prepare(
            json.loads(claim.scenario),
            variants=request["variants"],
            patch=request["whole_patch"],
            analysis=request["analysis"],
            limits=self.settings.limits,
        )
        count = queue.count_parts(self.database, task.job_id) if run.part_count > 1 else 0
        # A job that another release split differently is simply run whole, by its last task.
        usable = count == run.part_count
        if task.part != WHOLE:
            output = b""
            # So is one with an invalid draw: it then fails on the first, whichever part ran first.
            with suppress(AvertedError):
                output = run.compute_part(task.part, lambda _: lease.report(0)) if usable else b""
            self.broker.publish(queue.finish_part(self.database, claim, output))
            return
        if usable and queue.all_parts_have_output(self.database, task.job_id):
            parts = queue.part_outputs(self.database, task, count)
            result = run.execute(share_of(lease.report, PARTS_SHARE, 1), parts)
        else:
            result = run.execute(lease.report)
        body = dumps(result.to_dict())
        queue.succeed(self.database, claim, body, result.draws.blocks() if result.draws else ())

    def _fail(
        self,
        claim: Claim,
        status: int,
        kind: str,
        title: str,
        detail: str,
        problems: Sequence[Problem] = (),
    ) -> None:
        log.info("Failed: %s", kind, extra={"job_id": claim.task.job_id})
        queue.fail(self.database, claim, json.dumps(problem(status, kind, title, detail, problems)))
