"""What the page may ask for. Each route checks its input, and hands it to the session."""

import asyncio
import json
import re
import time
from collections.abc import AsyncIterator, Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from inktrace.ink import Reading
from inktrace.views import format_of, save
from inktrace.web import _limits as limit
from inktrace.web._commands import obey
from inktrace.web._events import Changes
from inktrace.web._frames import unpack
from inktrace.web._guard import sessions_of
from inktrace.web._http import (
    STATIC,
    TYPES,
    chunks,
    claimed_length,
    file_route,
    folder_routes,
    json_body,
    whole_body,
)
from inktrace.web._limits import Refusal
from inktrace.web._phone import qr_svg
from inktrace.web._session import Session
from inktrace.web._workspace import Workspace

_POLL = 0.04
_HEARTBEAT = 2.0
"""Seconds between events at the most, by which a page knows that it is still connected."""


class ServeSite:
    """The routes run on the server's one thread, and send whatever may take long to another."""

    def __init__(self, workspace: Workspace) -> None:
        self.sessions = [each.number for each in workspace.sessions]
        self._workspace = workspace
        self._phone_address: Callable[[int], str] | None = None
        self._started = time.time()

    def routes(self, phone_address: Callable[[int], str] | None) -> list[Route]:
        """`phone_address` gives the address at which a phone joins a session."""
        self._phone_address = phone_address
        return [
            file_route("/", STATIC / "index.html"),
            *folder_routes("/static", STATIC),
            Route("/events", self.events),
            Route("/sessions/{session}/frames", self.frames, methods=["POST"]),
            Route("/sessions/{session}/file", self.file, methods=["POST"]),
            Route("/sessions/{session}/commands/{command}", self.command, methods=["POST"]),
            Route("/sessions/{session}/picture", self.picture),
            Route("/sessions/{session}/download", self.download),
            Route("/sessions/{session}/qr", self.qr),
        ]

    async def events(self, request: Request) -> Response:
        """Server-sent events, for as long as the page is open."""
        return StreamingResponse(self._events(request), media_type="text/event-stream")

    async def frames(self, request: Request) -> Response:
        """Take the good frames, even if there is a bad one. 202 asks the camera to stop."""
        session, key = self._session(request), request.query_params.get("camera", "")
        frames, fault = unpack(await whole_body(request, limit.MAX_BATCH_BYTES))
        goes_on = await run_in_threadpool(session.add_frames, key, frames)
        if fault:
            raise fault
        return Response(status_code=204 if goes_on else 202)

    async def file(self, request: Request) -> Response:
        """Take a video or an ink file. The events say how its reading goes."""
        session, asked, size = (
            self._session(request),
            request.query_params,
            claimed_length(request),
        )
        upload = session.begin_upload(asked.get("name", ""), size, follows="follows" in asked)
        try:
            upload.check_size(size)
            with upload.path.open("wb") as file:
                async for chunk in chunks(request):
                    upload.check_size(file.tell() + len(chunk))
                    file.write(chunk)
        except BaseException as error:
            session.inbox.end(upload)
            if isinstance(error, OSError):
                raise Refusal(f"{upload.name}: cannot be stored: {error.strerror}", 507) from error
            raise
        session.inbox.queue(upload)
        return Response(status_code=202)

    async def command(self, request: Request) -> Response:
        """Do what a button asks. The body is a JSON object."""
        session = self._session(request)
        arguments = await json_body(request, limit.MAX_COMMAND_BYTES)
        name, is_phone = request.path_params["command"], _is_phone(request)
        answer = await run_in_threadpool(obey, self._workspace, session, name, arguments, is_phone)
        return JSONResponse(answer)

    async def picture(self, request: Request) -> Response:
        """The camera's latest frame, for a page that is not the camera."""
        camera = self._session(request).cameras.current
        if camera is None or camera.latest is None:
            return Response(status_code=204)
        return Response(camera.latest.data, media_type="image/jpeg")

    async def download(self, request: Request) -> Response:
        """The text so far, in the format of an ending."""
        session = self._session(request)
        name = "inktrace" + "".join(re.findall(r"^\.[a-z]+$", request.query_params.get("as", "")))
        with session.lock:
            readings = session.document.readings
        content = await run_in_threadpool(_as_saved, name, readings)
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return Response(content, headers=headers, media_type="application/octet-stream")

    async def qr(self, request: Request) -> Response:
        """The code by which a phone joins this session."""
        if self._phone_address is None:
            raise Refusal("start inktrace serve with --phone", 404)
        address = self._phone_address(self._session(request).number)
        return Response(qr_svg(address), media_type=TYPES[".svg"])

    def _session(self, request: Request) -> Session:
        session = self._workspace.session(request.path_params["session"])
        _check_access(request, session)
        session.rate.take()
        return session

    async def _events(self, request: Request) -> AsyncIterator[str]:
        workspace, on_phone = self._workspace, _is_phone(request)
        number = request.query_params.get("session", str(sessions_of(request)[0]) * on_phone)
        try:
            with workspace.showing(number, on_phone) as session:
                _check_access(request, session)
                changes, sent_at, closed = Changes(session), 0.0, False
                setup = self._setup(session, on_phone)
                while not closed:
                    closed = workspace.closed
                    event = await run_in_threadpool(
                        changes.next,
                        setup=setup,
                        ready=workspace.ready.is_set(),
                        closed=closed,
                        unsaved=workspace.notebook.problem,
                        unseen=[] if on_phone else workspace.unseen,
                    )
                    if event or time.monotonic() > sent_at + _HEARTBEAT:
                        sent_at = time.monotonic()
                        yield _event(event)
                    await asyncio.sleep(_POLL)
        except Refusal as refusal:  # a browser shows a script nothing of a refused event stream
            yield _event({"refused": str(refusal)})

    def _setup(self, session: Session, on_phone: bool) -> dict[str, Any]:
        profile, outputs = self._workspace.options.profile, self._workspace.notebook.outputs
        return {
            "started": self._started,
            "onPhone": on_phone,
            "phoneAddress": self._phone_address and self._phone_address(session.number),
            "profile": profile is not None,
            "output": ", ".join(each.name for each in outputs) or None,
            "types": self._workspace.types,
            "maxFileBytes": limit.MAX_VIDEO_BYTES,
        }


def _as_saved(name: str, readings: Sequence[Reading]) -> bytes:
    """Just what ``-o`` would write."""
    kind = format_of(Path(name))
    with TemporaryDirectory(prefix="inktrace-") as folder:
        save(path := Path(folder, "download"), readings, name=kind)
        return path.read_bytes()


def _check_access(request: Request, session: Session) -> None:
    if session.number not in sessions_of(request):
        raise Refusal("this address opens another session; scan that session's own QR code", 403)


def _is_phone(request: Request) -> bool:
    return request.scope["scheme"] == "https"


def _event(fields: dict[str, Any]) -> str:
    return f"data: {json.dumps(fields, separators=(',', ':'))}\n\n"
