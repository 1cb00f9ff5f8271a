"""The steps of Tang, Lin and Liu's tracer (2005), as plain functions of NumPy arrays.

``--tracer occupancy`` is made of them. Pictures have the shape (height, width), and points are x
and y in their pixels. What cannot be used raises `inktrace.InktraceError`.

>>> from inktrace import stages
>>> stages.fit_line([3, 4, 5, 0, 7]).round().tolist()
[3.0, 4.0, 5.0, 6.0, 7.0]
"""

from inktrace.tracing import correct_forks, skeletonize
from inktrace.tracing.published import (
    binarize,
    emergence_frames,
    find_chains,
    fit_line,
    occupancy_line,
    split_at_jumps,
    stroke_width,
)

__all__ = [
    "binarize", "correct_forks", "emergence_frames", "find_chains", "fit_line", "occupancy_line",
    "skeletonize", "split_at_jumps", "stroke_width",
]  # fmt: skip
