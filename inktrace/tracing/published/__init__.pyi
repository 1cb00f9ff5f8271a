from ._occupancy import emergence_frame as emergence_frame
from ._occupancy import thresholds as thresholds
from ._occupancy import window_for as window_for
from ._tang import binary_frames as binary_frames
from ._tang import binary_reference as binary_reference
from ._tang import occupancy_lines as occupancy_lines
from ._tang import trace_published as trace_published
