"""The two tracers of Tang, Lin and Liu."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.tracing.published._chains import chained
    from inktrace.tracing.published._occupancy import emergence_frame, thresholds, window_for
    from inktrace.tracing.published._tang import (
        binary_frames,
        binary_reference,
        occupancy_lines,
        trace_published,
    )
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "binary_frames",
    "binary_reference",
    "chained",
    "emergence_frame",
    "occupancy_lines",
    "thresholds",
    "trace_published",
    "window_for",
]
