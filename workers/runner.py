"""The job task: claim, run the engine, and store the result or the reason for having none."""

import json
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial

from sqlalchemy.exc import NoResultFound

from common.background import GoingOn
from common.logs import log
from common.settings import Settings
from core.problems import AvertedError
from core.progress import share_of
from core.runs import prepare
from store import queue
from store.database import Database
from store.queue import PARTS_SHARE, WHOLE, Claim, Task
from workers.broker import LONG, Broker
from workers.failures import EXPLAINED, WorkersLostError, failure_of
from workers.lease import ClaimLostError, Lease, StoppingError
from workers.memory import give_back
from workers.storing import store_result

TRIES_AT_A_JOB, SECONDS_BETWEEN_TRIES = 5, 0.01
"""Another worker's write locks a job for a moment; one that stays locked is passed over."""


class Runner:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        broker: Broker,
        on_end: Callable[[], None] = lambda: None,
        cores: int = 1,
    ) -> None:
        """`cores` is how many a large task may use."""
        self.cores = cores
        self.settings, self.database, self.broker, self.on_end = settings, database, broker, on_end
        self.stopping = threading.Event()
        self._one_suspect = threading.Lock()
        self._at_work: set[Claim] = set()
        self._going_on = GoingOn("a worker")

    def stop(self, seconds: float) -> None:
        """Take no more tasks, and wait until those in hand have been handed back."""
        self.stopping.set()
        deadline = time.monotonic() + seconds
        while self._at_work and time.monotonic() < deadline:
            time.sleep(0.01)

    def work(self, lane: str) -> None:
        """Do the lane's next task. If this fails it stays queued or lapses, and is swept up."""
        with self._going_on, ExitStack() as turn:
            claim = self._claim_next(lane, turn)
            while claim:
                self._at_work.add(claim)
                turn.callback(self._at_work.remove, claim)
                merge = self._attempt(claim)
                claim = self._claim(merge) if merge else None
        self.on_end()
        if lane == LONG:
            give_back()

    def _claim_next(self, lane: str, turn: ExitStack) -> Claim | None:
        tries = Counter[str]()
        while not self.stopping.is_set():
            passed = [job_id for job_id, count in tries.items() if count >= TRIES_AT_A_JOB]
            if (found := queue.next_ready(self.database, lane, passed)) is None:
                break
            task, lost = found
            # Tasks that were running when a process died take turns, so that the one which kills
            # it again does not take the others along each time.
            if lost and not self._one_suspect.acquire(blocking=False):
                tries[task.job_id] = TRIES_AT_A_JOB
                continue
            with ExitStack() as suspect:
                if lost:
                    suspect.callback(self._one_suspect.release)
                if claim := self._claim(task):
                    turn.push(suspect.pop_all())
                    return claim
            time.sleep(SECONDS_BETWEEN_TRIES * tries[task.job_id])
            tries[task.job_id] += 1
        return None

    def _claim(self, task: Task) -> Claim | None:
        if self.stopping.is_set():
            return None
        return queue.claim(self.database, task, self.settings.lease_seconds)

    def _attempt(self, claim: Claim) -> Task | None:
        """Returns the job's merge, if this was its last part."""
        task = claim.task
        about = {
            "job_id": task.job_id,
            "attempt": claim.attempt,
            "part": None if task.part == WHOLE else task.part,
        }
        try:
            if claim.lost >= self.settings.max_attempts:
                raise WorkersLostError(claim.lost)
            log.info("Started", extra=about)
            with Lease(self.database, claim, self.settings, self.stopping) as lease:
                merge = self._run(claim, lease)
            log.info("Finished", extra=about)
            return merge
        except (ClaimLostError, NoResultFound):
            log.info("Stopped: cancelled, or taken over", extra=about)
        except StoppingError:
            queue.hand_back(self.database, claim)
            log.info("Handed back", extra=about)
        except Exception as error:
            failure = failure_of(error)
            if isinstance(error, EXPLAINED):
                log.info("Failed: %s", failure["title"], extra=about)
            else:
                log.exception("Failed by a fault in Averted", extra=about)
            queue.fail(self.database, claim, failure)
        return None

    def _run(self, claim: Claim, lease: Lease) -> Task | None:
        database, task, request = self.database, claim.task, json.loads(claim.request)
        if "spread" not in request:  # release 0.1.0 had already made its values a patch
            request |= {"patch": request["whole_patch"], "values": {}, "spread": "keep"}
        run = prepare(
            json.loads(claim.scenario),
            variants=request["variants"],
            patch=request["patch"],
            values=request["values"],
            spread=request["spread"],
            ancestor=claim.ancestor and json.loads(claim.ancestor),
            analysis=request["analysis"],
            limits=self.settings.limits,
        )
        # A job that another release split differently is simply run whole, by its last task.
        in_parts = run.part_count > 1 and run.part_count == lease.insist(
            partial(queue.count_parts, database, task.job_id)
        )
        if task.part != WHOLE:
            output = b""
            # So is one with an invalid draw: it then fails on the first, whichever part ran first.
            with suppress(AvertedError):
                output = (
                    run.compute_part(task.part, lambda _: lease.report(0), cores=self.cores)
                    if in_parts
                    else b""
                )
            return lease.insist(partial(queue.finish_part, database, claim, output))
        if in_parts and lease.insist(partial(queue.all_parts_have_output, database, task.job_id)):
            parts = (Task(task.job_id, part, task.lane) for part in range(run.part_count))
            outputs = (lease.insist(partial(queue.part_output, database, part)) for part in parts)
            result = run.execute(share_of(lease.report, PARTS_SHARE, 1), outputs, cores=self.cores)
        else:
            result = run.execute(lease.report, cores=self.cores)
        store_result(database, claim, lease, result)
        return None
