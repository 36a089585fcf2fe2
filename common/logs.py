"""Logs on standard error: JSON lines, or a few plain ones on a terminal.

They hold ids and paths, never a key or a body.
"""

import json
import logging
import sys
import threading
from datetime import UTC, datetime

FIELDS = ("request_id", "job_id", "part", "attempt", "method", "path", "status", "seconds")

log = logging.getLogger("averted")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            "process": record.process,
            **_fields(record),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line)


class PlainLines(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        if record.levelno < logging.WARNING:
            return record.message
        about = "".join(f" ({name} {value})" for name, value in _fields(record).items())
        return f"{record.levelname.capitalize()}: {record.message}{about}"


def start_logging() -> None:
    handler = logging.StreamHandler()
    if sys.stderr.isatty():
        handler.setFormatter(PlainLines())
        # A line for each request and job would scroll the address away.
        handler.addFilter(lambda record: record.levelno >= logging.WARNING or not _fields(record))
    else:
        handler.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    log.setLevel(logging.INFO)
    threading.excepthook = _log_death


def _log_death(death: threading.ExceptHookArgs) -> None:
    name = death.thread.name if death.thread else "?"
    log.error("The thread '%s' has died", name, exc_info=death.exc_value)


def _fields(record: logging.LogRecord) -> dict[str, object]:
    return {name: value for name in FIELDS if (value := getattr(record, name, None)) is not None}
