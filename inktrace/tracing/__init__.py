"""A steady view of ink to strokes, with their order, direction and times. Knows no characters."""

from typing import TYPE_CHECKING

from inktrace._doors import lazy_door

if TYPE_CHECKING:
    from inktrace.tracing._reference import Reference
    from inktrace.tracing._rehearsal import rehearse, rehearse_search
    from inktrace.tracing._sketch import centre_lines, sketch
    from inktrace.tracing._trace import Trace, trace
    from inktrace.tracing._traced import Traced
else:
    __getattr__, __dir__ = lazy_door(__name__)

__all__ = [
    "Reference",
    "Trace",
    "Traced",
    "centre_lines",
    "rehearse",
    "rehearse_search",
    "sketch",
    "trace",
]
