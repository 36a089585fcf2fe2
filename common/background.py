"""Work that goes on by itself for as long as the process lives, whatever goes wrong in one round."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from types import TracebackType

from common.logs import log
from store.database import FAILURES, cause

SECONDS_BETWEEN_REPEATS = 30


@dataclass
class GoingOn:
    """Around one round: logs what it raises, and swallows it. A lasting fault is told seldom."""

    name: str
    _told: dict[type, float] = field(default_factory=dict)

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: TracebackType | None) -> bool:
        if not isinstance(error, Exception):
            return False
        if time.monotonic() >= self._told.get(type(error), 0):
            self._told[type(error)] = time.monotonic() + SECONDS_BETWEEN_REPEATS
            if isinstance(error, FAILURES):
                log.warning("The database failed %s, which goes on: %s", self.name, cause(error))
            else:
                log.error("A fault in Averted hit %s, which goes on", self.name, exc_info=error)
        return True


def start_repeating(
    name: str, step: Callable[[], object], pause: float, until: threading.Event, *, at_once: bool
) -> threading.Thread:
    def repeat() -> None:
        going_on, wait = GoingOn(name), 0 if at_once else pause
        while not until.wait(wait):
            with going_on:
                step()
            wait = pause

    thread = threading.Thread(target=repeat, name=name, daemon=True)
    thread.start()
    return thread
