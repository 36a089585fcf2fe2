"""How work reports its progress. To stop the work, the callback raises."""

from collections.abc import Callable

Progress = Callable[[float], None]


def no_progress(share: float) -> None:
    """For callers that do not follow the progress."""


def share_of(progress: Progress, start: float, end: float) -> Progress:
    """Reports the progress of a step that is the part `start` to `end` of the whole."""
    return lambda share: progress(min(end, start + (end - start) * share))
