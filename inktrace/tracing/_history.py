"""What the ink layer knows of each node."""

from dataclasses import dataclass

import numpy as np

from inktrace._pixels import Floats, Mask
from inktrace.page import FreshInk
from inktrace.tracing._lines import Lines


@dataclass(frozen=True)
class History:
    """One row for each node. The fields are those of `FreshInk`, with times as the frames have."""

    bare_at: Floats
    marked_at: Floats
    hidden_for: Floats
    sure: Mask
    strength: Floats
    """1, but less if it was never seen bare and is paler than the ink, as ruling is."""
    darkness: Floats
    """Beside that of a typical line, and at most 1."""
    on_line: Floats
    """The chance that it is on a line, by the looks of the finished page."""


def history_of(fresh: FreshInk, lines: Lines, points: Floats, contrast: float) -> History:
    """That of the darkest pixel beside each point."""
    shifts = np.indices((3, 3)).reshape(2, -1).T - 1
    rows, columns = fresh.pixels_at((points[:, None] + shifts).reshape(-1, 2))
    darkest = fresh.ink[rows, columns].reshape(-1, 9).argmax(axis=1) + 9 * np.arange(len(points))
    pixels = rows[darkest], columns[darkest]
    times = np.array(
        [fresh.bare_at[pixels], fresh.marked_at[pixels], fresh.hidden_for[pixels]], float
    )
    # A line that is too faint for the ink layer was written with the nearest that is not.
    if (timed := times[2] > 0).any():
        nearest = np.linalg.norm(points[~timed, None] - points[timed], axis=2).argmin(axis=1)
        times[:, ~timed] = times[:, timed][:, nearest]
    darkness = np.minimum(fresh.ink[pixels] / (255 * contrast), 1)
    strength = np.where(fresh.unseen[pixels], darkness, 1)
    bare_at, marked_at = times[:2] + fresh.start
    on_line = lines.chances_at(points)
    return History(bare_at, marked_at, times[2], fresh.sure[pixels], strength, darkness, on_line)
