"""Logs as JSON lines, on standard error. They hold ids and paths, never a key or a body."""

import json
import logging
from datetime import UTC, datetime

FIELDS = ("request_id", "job_id", "part", "attempt", "method", "path", "status", "seconds")


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": record.getMessage(),
            "process": record.process,
            **{
                name: value for name in FIELDS if (value := getattr(record, name, None)) is not None
            },
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line)


def start_logging() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("averted").setLevel(logging.INFO)


log = logging.getLogger("averted")
