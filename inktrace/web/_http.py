"""What the routes of every page share: its own files, bodies within a limit, and refusals."""

import asyncio
import json
from collections.abc import AsyncIterator, Sequence
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from inktrace._errors import InktraceError
from inktrace.web import _limits
from inktrace.web._limits import Refusal

STATIC = Path(__file__).with_name("static")
# Not left to `mimetypes`: Windows' registry often calls a script plain text.
TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def make_app(routes: Sequence[Route]) -> Starlette:
    """A route that raises `InktraceError` answers with its message, as JSON."""
    handlers: dict[Any, Any] = {InktraceError: _refuse, ClientDisconnect: _refuse}
    return Starlette(routes=routes, exception_handlers=handlers)


def file_route(address: str, path: Path) -> Route:
    """One of the page's own files."""

    async def respond(_: Request) -> Response:
        return Response(path.read_bytes(), media_type=TYPES.get(path.suffix))

    return Route(address, respond)


def folder_routes(address: str, folder: Path) -> list[Route]:
    """Each file has a route of its own, so that no request is ever turned into a path."""
    return [file_route(f"{address}/{each.name}", each) for each in folder.iterdir()]


def claimed_length(request: Request) -> int:
    """Of its body, in bytes, or 0."""
    return int(request.headers.get("content-length", 0))


async def chunks(request: Request) -> AsyncIterator[bytes]:
    """The body as it comes."""
    stream = aiter(request.stream())
    try:
        while chunk := await asyncio.wait_for(anext(stream, b""), _limits.STALLED):
            yield chunk
    except TimeoutError:
        raise Refusal("the rest of the request did not come", 408) from None


async def whole_body(request: Request, most: int) -> bytes:
    """Refused if it has more than `most` bytes."""
    too_large = Refusal(f"the request is larger than the limit of {most:,} bytes", 413)
    if claimed_length(request) > most:
        raise too_large
    body = bytearray()
    async for chunk in chunks(request):
        body += chunk
        if len(body) > most:
            raise too_large
    return bytes(body)


async def json_body(request: Request, most: int) -> Any:
    """An empty body is an empty object."""
    try:
        return json.loads(await whole_body(request, most) or b"{}")
    except (ValueError, RecursionError):
        raise Refusal("a command's body must be JSON") from None


async def _refuse(_: Request, error: Exception) -> Response:
    status = error.status if isinstance(error, Refusal) else 400
    return JSONResponse({"error": str(error)}, status)
