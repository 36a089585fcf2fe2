"""The Celery app, and the messages that wake workers. Results go to the database, not a backend."""

import os
import threading
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from celery import Celery

from common.logs import log

TASK_NAME = "averted.work"
QUICK, LONG = "averted.quick", "averted.long"
"""Two lanes, so that a small job never waits behind a large one."""


class BadBrokerError(Exception):
    """No worker could use this broker. The message says why."""


def celery_app(broker_url: str | None) -> Celery:
    """With no address, the broker is this process's memory."""
    for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
        os.environ.pop(f"CELERY_{name}", None)  # Celery would put these before our own settings
    app = Celery("averted", broker=_verifying(broker_url) if broker_url else "memory://localhost/")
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


def _verifying(url: str) -> str:
    """Left to itself, kombu takes any certificate. The address may still say otherwise."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    options = {"ssl_cert_reqs": "required"} | dict(parse_qsl(parts.query))
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if name in options and not Path(options[name]).is_file():
            raise BadBrokerError(
                f"AVERTED_BROKER_URL gives {name} as '{options[name]}', which is no file."
            )
    if options["ssl_cert_reqs"] not in ("none", "CERT_NONE"):
        options.setdefault("ssl_check_hostname", "true")
    return parts._replace(query=urlencode(options)).geturl()


def open_broker(url: str | None) -> "Broker":
    """Raises BadBrokerError if the address cannot be used. The broker need not be up."""
    if url is None:
        return MemoryBroker(None)
    mend = "Write redis://HOST:PORT/0, or rediss:// for TLS."
    try:
        if "://" not in url:
            raise ValueError
        broker = Broker(url)
        with broker.app.connection_for_write() as connection:
            connection.create_transport()
    except BadBrokerError:
        raise
    except ImportError as error:
        raise BadBrokerError(f"The broker needs a package that is missing: {error}.") from None
    except Exception:  # whatever it says may hold the password
        raise BadBrokerError(f"AVERTED_BROKER_URL cannot be read. {mend}") from None
    return broker


class Broker:
    def __init__(self, url: str | None) -> None:
        self.url, self.app = url, celery_app(url)

    def publish(self, lanes: Sequence[str]) -> None:
        """A message for each. It fails fast: the sweeper makes up for whatever is missing."""
        try:
            for lane in lanes:
                self._send(lane)
        except Exception as error:  # each transport has errors of its own
            log.warning("The broker did not take a task: %s", error)

    def unread(self, lane: str) -> int:
        """How many messages no worker has begun on."""
        with self.app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            queue = self.app.amqp.queues[lane].bind(connection.default_channel)
            return int(queue.queue_declare().message_count)

    def note_read(self, lane: str) -> None:
        """A broker with a server of its own keeps that count itself."""

    def trouble(self) -> str | None:
        """Why it does not answer, if it does not."""
        try:
            self.unread(QUICK)
        except Exception as error:
            return str(error).rstrip(".") or type(error).__name__
        return None

    def _send(self, lane: str) -> None:
        self.app.send_task(TASK_NAME, [lane], queue=lane, retry=False)


class MemoryBroker(Broker):
    """Its consumers fetch every message at once, so the unread ones are counted here."""

    def __init__(self, url: None) -> None:
        super().__init__(url)
        self._unread, self._counting = Counter[str](), threading.Lock()

    def unread(self, lane: str) -> int:
        return max(0, self._unread[lane])

    def note_read(self, lane: str) -> None:
        with self._counting:
            self._unread[lane] -= 1

    def _send(self, lane: str) -> None:
        super()._send(lane)
        with self._counting:
            self._unread[lane] += 1
