"""The one streaming loop that joins the stages, and its advice."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.reading._ink import read_ink, split_ink, split_ungrouped
    from inktrace.reading._pace import Pace
    from inktrace.reading._preview import InkPreview
    from inktrace.reading._reader import Reader, read
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = ["InkPreview", "Pace", "Reader", "read", "read_ink", "split_ink", "split_ungrouped"]
