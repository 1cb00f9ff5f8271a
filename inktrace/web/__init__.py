"""``inktrace serve``: the page, and the server that reads what the page sends."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.web._phone import network_address, qr_text
    from inktrace.web._server import Server
    from inktrace.web._workspace import Workspace, default_profile
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = ["Server", "Workspace", "default_profile", "network_address", "qr_text"]
