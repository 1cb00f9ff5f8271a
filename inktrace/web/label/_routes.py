"""What the editor may ask for."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from inktrace.web._http import STATIC, file_route, folder_routes, json_body
from inktrace.web._limits import MAX_EDIT_BYTES, Refusal
from inktrace.web.label._description import describe_entry, describe_labels, describe_video
from inktrace.web.label._workbench import Workbench

_OWN = Path(__file__).with_name("static")


class LabelSite:
    """Starlette runs each route that is no coroutine on a thread, so none holds up the rest."""

    def __init__(self, workbench: Workbench) -> None:
        self.sessions = [1]
        self._workbench = workbench

    def routes(self, phone_address: Callable[[int], str] | None) -> list[Route]:
        """The editor has no use for a phone."""
        return [
            file_route("/", _OWN / "index.html"),
            *folder_routes("/static", STATIC),
            *folder_routes("/label", _OWN),
            Route("/videos", self.videos),
            Route("/videos/{key}", self.video),
            Route("/videos/{key}/labels", self.labels),
            Route("/videos/{key}/frames/{number:int}", self.frame),
            Route("/videos/{key}/edits/{edit}", self.edit, methods=["POST"]),
        ]

    def videos(self, _: Request) -> Response:
        """The list."""
        return _json(
            {"videos": [describe_entry(*each) for each in self._workbench.entries.items()]}
        )

    def video(self, request: Request) -> Response:
        """Its size, and the time of each frame."""
        return _json(describe_video(self._workbench.show(request.path_params["key"])))

    def labels(self, request: Request) -> Response:
        """Null if the page has this revision already."""
        with self._workbench.lock:
            labelling = self._workbench.show(request.path_params["key"])
            is_known = labelling.draft and labelling.revision == request.query_params.get("unless")
            return _json(None if is_known else describe_labels(labelling))

    def frame(self, request: Request) -> Response:
        """By its number, from 0."""
        return Response(self._workbench.jpeg(**request.path_params), media_type="image/jpeg")

    async def edit(self, request: Request) -> Response:
        """Make an edit, save it, and answer with the labels."""
        fields = await json_body(request, MAX_EDIT_BYTES)
        if not isinstance(fields, dict):
            raise Refusal("an edit's body must be a JSON object")
        return await run_in_threadpool(self._edit, fields=fields, **request.path_params)

    def _edit(self, key: str, edit: str, fields: dict[str, Any]) -> Response:
        with self._workbench.lock:
            labelling = self._workbench.show(key)
            if fields.get("revision") != labelling.revision:
                raise Refusal("the labels were changed elsewhere; look again, and repeat it", 409)
            shown = labelling.draft
            labelling.edit(edit, fields)
            return _json(describe_labels(labelling, shown))


def _json(value: Any) -> Response:
    """In ASCII, since a file's name may not be valid Unicode."""
    return Response(json.dumps(value, separators=(",", ":")), media_type="application/json")
