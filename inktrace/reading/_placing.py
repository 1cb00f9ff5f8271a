"""From strokes on the page to a character as it lay in a frame."""

from collections.abc import Sequence

import numpy as np

from inktrace._pixels import Floats
from inktrace.ink import Character, Stroke, bounds, project
from inktrace.page import jacobian
from inktrace.text import Draft
from inktrace.tracing import Traced

_SQUARE_ON = 0.1  # a rectification that differs less from none is not worth recording
_IN_PLACE = 0.5  # the same for the pixels by which a character has moved on its page


def placed(
    traced: Sequence[Traced], pose: Floats, shared: Floats, draft: Draft, mirror: bool
) -> Character:
    """`pose` takes the page into that frame, and `shared` into the one that `on_page` leads to."""
    lines = [each.stroke for each in traced]
    strokes = tuple(_in_frame(each, pose) for each in lines)
    flights = tuple(_in_frame(each.flight, pose) for each in traced)
    onto, corners = shared @ np.linalg.inv(pose), np.array(bounds(strokes))
    moved = np.abs(project(onto, corners) - corners).max() > _IN_PLACE
    return Character(
        strokes,
        flights=flights if any(map(len, flights)) else (),
        rotation=draft.rotation,
        mirror=mirror,
        certainty=tuple(round(each.certainty, 2) for each in traced),
        rectification=_rectification(draft, jacobian(pose, np.mean(bounds(lines), axis=0)), mirror),
        on_page=tuple((onto / onto[2, 2]).round(9).ravel().tolist()) if moved else (),
    )


def _in_frame(stroke: Stroke, pose: Floats) -> Stroke:
    """In tenths of pixels and whole milliseconds, each later than the one before."""
    steps = np.arange(len(stroke))
    seconds = (np.maximum.accumulate(np.rint(1000 * stroke[:, 2]) - steps) + steps) / 1000
    return np.column_stack((project(pose, stroke[:, :2]).round(1), seconds))


def _rectification(draft: Draft, to_frame: Floats, mirror: bool) -> tuple[float, ...]:
    """From the frame back to the page, and on to the writer's view."""
    flip = np.diag([-1 if mirror else 1, 1])
    matrix = flip @ draft.slant.matrix @ flip @ np.linalg.inv(to_frame)
    matrix /= np.sqrt(abs(np.linalg.det(matrix)))
    if np.abs(matrix - np.eye(2)).max() < _SQUARE_ON:
        return ()
    return tuple(matrix.round(3).ravel().tolist())
