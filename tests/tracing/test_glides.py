"""What speaks against a flight."""

from types import SimpleNamespace

import numpy as np

from inktrace.tracing._costs import _glides


def test_a_pen_that_follows_a_line_does_and_one_that_stays_over_a_corner_does_not():
    passes = np.full((12, 20), -12.0)
    for frame in range(1, 6):
        passes[frame, 3 * frame : 3 * frame + 3] = 4
    passes[6:11, 15:18] = 4
    glides = _glides(SimpleNamespace(passes=passes))
    assert glides[1:5].min() > 1.5 and glides[5:].max() < 0.01
