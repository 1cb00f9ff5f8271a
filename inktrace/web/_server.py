"""The listeners: plain HTTP on loopback, and HTTPS for a phone. Each runs uvicorn on a thread."""

import asyncio
import errno
import logging
import os
import secrets
import socket
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Protocol, Self

import uvicorn
from starlette.routing import Route

from inktrace._errors import InktraceError, explain
from inktrace.web._guard import Guard
from inktrace.web._http import make_app
from inktrace.web._limits import MOST_CONNECTIONS
from inktrace.web._phone import self_signed

USUAL_PORTS = (28471, 28473, 28475, 28477)
"""A browser remembers a camera's permission, and a choice of language, for each port, so they are
fixed. The one after each is the phone's."""
_LOOPBACK = "127.0.0.1"
_GRACE = 1
"""Seconds for which a request may go on once the server is stopping."""


class Site(Protocol):
    """A page, and all that it may ask for."""

    sessions: list[int]
    """Their numbers. The computer's address opens them all, and a phone's just one."""

    def routes(self, phone_address: Callable[[int], str] | None) -> list[Route]: ...


class Server:
    """Answers inside a ``with`` block. `say` is told, in one line, of a request that met a bug.

    With no `port` it takes the first usual one that is free, or any. `phone_at` is the address that
    a phone is given, and the interface on which to listen for it: on the next port, if free.
    """

    def __init__(
        self,
        site: Site,
        say: Callable[[str], None],
        port: int | None = None,
        phone_at: tuple[str, str] | None = None,
    ) -> None:
        for name in ("uvicorn", "asyncio"):
            logger = logging.getLogger(name)
            logger.handlers, logger.propagate = [_BugReport(say)], False
        phone_host, phone_interface = phone_at or ("", "")
        numbers = site.sessions
        self._token, self._phone_host = secrets.token_urlsafe(18), phone_host
        self._phone_tokens = {number: secrets.token_urlsafe(18) for number in numbers}
        local = _listen(_LOOPBACK, (*USUAL_PORTS, 0) if port is None else (port,))
        self._port = local.getsockname()[1]
        app = make_app(site.routes(self.phone_address if phone_host else None))
        names = [_LOOPBACK, "localhost"]
        self._servers = [(_uvicorn(Guard(app, {self._token: numbers}, names, self._port)), local)]
        if phone_host:
            listener = _listen(phone_interface, ((self._port + 1) % 2**16, 0))
            self._phone_port = listener.getsockname()[1]
            tokens = {token: [number] for number, token in self._phone_tokens.items()}
            guard = Guard(app, tokens, [phone_host, *names], self._phone_port)
            self._servers.append((_uvicorn(guard, self_signed(phone_host)), listener))
        self._thread = Thread(target=self._run, daemon=True)

    @property
    def address(self) -> str:
        """Of the page on this computer."""
        return f"http://{_LOOPBACK}:{self._port}/?token={self._token}"

    def phone_address(self, session: int = 1) -> str:
        """At which a phone joins a session, and no other."""
        query = f"token={self._phone_tokens[session]}" + f"&session={session}" * (session > 1)
        return f"https://{self._phone_host}:{self._phone_port}/?{query}"

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        for server, _listener in self._servers:
            server.should_exit = True
        self._thread.join(_GRACE + 2)

    def _run(self) -> None:
        # Windows' default loop closes a listening socket for good after one aborted connection.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        await asyncio.gather(*(server.serve([listener]) for server, listener in self._servers))


class _BugReport(logging.Handler):
    """Broken connections and handshakes are everyday events, and are kept quiet."""

    def __init__(self, say: Callable[[str], None]) -> None:
        super().__init__(logging.ERROR)
        self._say = say

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        if isinstance(error, Exception) and not isinstance(error, OSError):
            self._say(explain(error))


def _listen(host: str, ports: Sequence[int]) -> socket.socket:
    """On the first of the ports that is free."""
    port, *others = ports
    try:
        return socket.create_server((host, port))
    except OSError as error:
        taken = error.errno in (errno.EADDRINUSE, errno.EACCES)
        if taken and others:
            return _listen(host, others)
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        way = "choose another --port, or 0 for any" if taken else "give an address of this computer"
        raise InktraceError(f"{host}:{port}: cannot listen: {cause}; {way}") from error


def _uvicorn(app: Guard, certificate: bytes | None = None) -> uvicorn.Server:
    # The ssl module loads keys only from files. This one is gone before anything is served.
    with TemporaryDirectory(prefix="inktrace-") as folder:
        pem = Path(folder, "server.pem")
        pem.write_bytes(certificate or b"")
        config = uvicorn.Config(
            app,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            limit_concurrency=MOST_CONNECTIONS,
            timeout_graceful_shutdown=_GRACE,
            ssl_certfile=pem if certificate else None,
        )
        config.load()
    return uvicorn.Server(config)
