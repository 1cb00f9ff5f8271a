"""Frames to a steady view of fresh ink."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.page._film import Film
    from inktrace.page._frame import Frame, reduce_frame
    from inktrace.page._page import Page
    from inktrace.page._sheet import Sheet
    from inktrace.page._snapshot import take_snapshot
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = ["Film", "Frame", "Page", "Sheet", "reduce_frame", "take_snapshot"]
