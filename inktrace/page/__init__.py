"""Frames to a steady view of fresh ink: finds the writing, registers it, and levels the light."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.page._composite import CELL, FreshInk
    from inktrace.page._finder import Site, WritingFinder
    from inktrace.page._frame import Frame, prepare_frame
    from inktrace.page._geometry import grid, jacobian, magnification, project
    from inktrace.page._page import Footage, Page
    from inktrace.page._sightings import Sightings
    from inktrace.page._snapshot import take_snapshot
    from inktrace.page._view import View
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "CELL",
    "Footage",
    "Frame",
    "FreshInk",
    "Page",
    "Sightings",
    "Site",
    "View",
    "WritingFinder",
    "grid",
    "jacobian",
    "magnification",
    "prepare_frame",
    "project",
    "take_snapshot",
]
