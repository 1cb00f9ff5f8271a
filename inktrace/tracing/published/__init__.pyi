from ._binary import binarize as binarize, stroke_width as stroke_width
from ._chains import find_chains as find_chains
from ._jumps import split_at_jumps as split_at_jumps
from ._line_fit import fit_line as fit_line
from ._occupancy import (
    emergence_frame as emergence_frame,
    emergence_frames as emergence_frames,
    occupancy_line as occupancy_line,
    thresholds as thresholds,
    window_for as window_for,
)
from ._tang import (
    binary_frames as binary_frames,
    binary_reference as binary_reference,
    occupancy_lines as occupancy_lines,
    trace_published as trace_published,
)
