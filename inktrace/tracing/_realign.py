"""Registration with hindsight.

Capture can follow the paper only by the marks that it has, and the first strokes on a plain sheet
have none before them. Once the writing is finished, each frame is shifted to where its ink lies
best on the skeleton, along the smoothest path that ends at the finished page.
"""

import numpy as np

from inktrace._jit import kernel
from inktrace._pixels import PAPER, Floats, Image, Indices
from inktrace.page import Film
from inktrace.tracing._reference import Reference
from inktrace.tracing._stations import Stations

_REACH = 7  # steps each way
_MOST_PROBES = 160
_STIFFNESS = 0.9  # stroke widths of ink that one step between frames must bring into place
_HOME = 0.05  # the same for each step away from where capture put the frame


def find_shifts(film: Film, reference: Reference, stations: Stations) -> Indices:
    """Shape (frames, 2): how far the ink lies to the right of and below its place."""
    chosen = np.flatnonzero(~stations.shared)
    stride = len(chosen) // _MOST_PROBES + 1
    chosen = chosen[::stride]
    across = 1j * stations.headings[chosen] * (0.8 * reference.width + 1)
    spots = (stations.points[chosen] @ (1, 1j))[:, None] + np.outer(across, (0, -1, 1))
    offsets = np.arange(-_REACH, _REACH + 1) * max(round(0.7 * reference.width**0.5), 1)
    probes = np.rint(np.stack((spots.imag, spots.real), axis=-1)).astype(np.int64)
    inside = (probes >= offsets[-1]) & (probes < np.array(reference.blank.shape) - offsets[-1])
    probes = probes[inside.all(axis=(1, 2))]

    apart = np.abs(np.subtract.outer(*[np.arange(len(offsets))] * 2))
    away = _HOME * (apart[_REACH, :, None] + apart[_REACH])
    per_probe = stride * stations.spacing / reference.width / (reference.contrast * PAPER)
    totals, total = [], np.zeros(away.shape)
    for frame, _ in film.play(reference.box):
        ridges = np.zeros(away.shape)
        _add_ridges(frame, probes, offsets, ridges)
        for _axis in range(2):
            total = (total[:, None] - _STIFFNESS * apart).max(axis=2).T
        total = total + per_probe * ridges - away
        totals.append(total)

    row = column = _REACH
    shifts = []
    for total in reversed(totals):
        reached = total - _STIFFNESS * (apart[row, :, None] + apart[column])
        row, column = divmod(int(reached.argmax()), len(offsets))
        shifts.append((offsets[column], offsets[row]))
    return np.array(shifts[::-1])


@kernel
def _add_ridges(frame: Image, probes: Indices, offsets: Indices, ridges: Floats) -> None:
    """For each shift, how much darker the probes' middles are than both their sides."""
    for probe in probes:
        for row in range(len(offsets)):
            middle = frame[probe[0, 0] + offsets[row]]
            left, right = frame[probe[1, 0] + offsets[row]], frame[probe[2, 0] + offsets[row]]
            for column in range(len(offsets)):
                shift = offsets[column]
                sides = min(left[probe[1, 1] + shift], right[probe[2, 1] + shift])
                ridges[row, column] += max(np.int64(sides) - middle[probe[0, 1] + shift], 0)
