"""The reasons that a job can be given for having no result."""

from typing import Any

from common.problem_format import problem
from core.problems import AvertedError

LESS = "Use fewer iterations, groups or outcomes"


class OutOfTimeError(Exception):
    """The job has run for longer than it may. The argument is the limit."""


class WorkersLostError(Exception):
    """Too many workers went silent over it. The argument is how many."""


class RefusedError(Exception):
    """The database is up, but will not take the job's result. The argument is what it said."""


EXPLAINED = (AvertedError, OutOfTimeError, WorkersLostError, RefusedError, MemoryError)


def failure_of(error: Exception) -> dict[str, Any]:
    match error:
        case AvertedError():
            title = "The model cannot be run"
            return problem(422, "model-error", title, str(error), error.problems)
        case OutOfTimeError():
            limit = f"max_job_seconds ({error.args[0]:g})"
            detail = f"The job passed the time limit {limit}. Use fewer iterations, or raise it."
            return problem(422, "out-of-time", "The job took too long", detail)
        case WorkersLostError():
            detail = (
                f"The job lost its worker {error} times, most likely by running out of memory. "
                f"{LESS}, or give the workers more."
            )
            return problem(500, "worker-lost", "The job stopped its worker", detail)
        case RefusedError():
            detail = (
                f"The model ran, but its result could not be stored. The database said: {error}. "
                "Have whoever runs the service look at that, then submit the job again. "
                "A PSA with 'keep_draws' false has far less to store."
            )
            return problem(507, "not-stored", "The result could not be stored", detail)
        case MemoryError():
            detail = f"The worker ran out of memory. {LESS}."
            return problem(500, "out-of-memory", "The job ran out of memory", detail)
    detail = "This is a fault in Averted. The worker's log has it, under the job's id."
    return problem(500, "internal-error", "The job failed unexpectedly", detail)
