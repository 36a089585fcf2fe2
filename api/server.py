"""Listen, say where, and stop without cutting off those who wait."""

import errno
import socket
from contextlib import suppress

import uvicorn
from fastapi import FastAPI

from api.context import Service
from common.logs import log

SECONDS_TO_FINISH = 5


def listen(host: str, port: int) -> list[socket.socket]:
    """Before anything else starts, so that a server which cannot listen touches no job."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    sockets, absent = [], OSError()
    for family, address in dict.fromkeys((each[0], each[4]) for each in found):
        try:
            sockets.append(socket.create_server(address, family=family))
        except OSError as error:
            if error.errno not in (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT):
                raise
            absent = error  # localhost has an IPv6 address even on a machine without IPv6
    if not sockets:
        raise absent
    for each in sockets:  # or a small answer would wait 40 ms for the last one's acknowledgement
        each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return sockets


def serve(app: FastAPI, sockets: list[socket.socket], greeting: list[str]) -> None:
    service: Service = app.state.service

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            for line in greeting if self.started else ():
                log.info(line)

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            service.waiting.release_all()
            await super().shutdown(sockets)

    config = uvicorn.Config(
        app, log_config=None, access_log=False, timeout_graceful_shutdown=SECONDS_TO_FINISH
    )
    with suppress(KeyboardInterrupt):
        Server(config).run(sockets)
