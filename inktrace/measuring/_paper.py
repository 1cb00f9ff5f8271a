"""The corners of a sheet that lies on something darker."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from inktrace._opencv import cv2
from inktrace._pixels import Floats, Image, closing, opening
from inktrace.ink import Stroke, bounds
from inktrace.measuring._rectangle import UNIT_SQUARE, homography

_MARKS = 0.006  # of the frame's width: half the broadest line that is taken for ink or ruling
_STRAIGHT = 0.003  # of the same: how far an edge may stray from its line
_MOST_EDGES = 12
_LEAST_SEEN = 0.3  # of each side; lower lets the hand hide more, and takes more shapes for sheets
_LENSES = np.geomspace(0.5, 4, 40)  # focal lengths, in frame widths
_USUAL_LENS, _LENS_SPREAD = 1.2, 0.5  # the second is in log units
_SHAPE_SPREAD = 0.02  # radians and log units by which a found sheet may be out of shape
_WORST_MISFIT = 3.0  # in those spreads; higher takes more shapes for the sheet


def find_paper(
    frame: Image, strokes: Sequence[Stroke], sides: tuple[float, float]
) -> Floats | None:
    """Shape (4, 2), beginning with the first of the `sides`, of the sheet under these strokes.

    The corners are where straight edges meet, so a hand may hide one.
    """
    if (outline := _outline(frame, strokes)) is None:
        return None
    reach, middle = max(_STRAIGHT * max(frame.shape), 1.5), np.mean(bounds(strokes), axis=0)
    # Where the sheet leaves the picture, its outline is the picture's and not its own.
    points = outline[((outline > 0) & (outline < np.subtract(frame.shape[1::-1], 1))).all(axis=1)]
    bends = cv2.approxPolyDP(outline, reach, True).reshape(-1, 2)
    ends = np.stack((bends, np.roll(bends, -1, axis=0)), axis=1).astype(float)
    longest = np.argsort(-np.hypot(*(ends[:, 1] - ends[:, 0]).T))[:_MOST_EDGES]
    lines = [_line(points, each, reach) for each in ends[np.sort(longest)]]
    best, most = None, 0
    for four in combinations([each for each in lines if each is not None], 4):
        if (corners := _corners(four, middle)) is None:
            continue
        edges = np.stack((corners, np.roll(corners, -1, axis=0)), axis=1)
        seen = np.array([len(_along(points, each, reach)) for each in edges])
        if seen.sum() > most and (seen > _LEAST_SEEN * np.ptp(edges, axis=1).max(axis=1)).all():
            ways = [corners, np.roll(corners, 1, axis=0)]
            misfits = [_misfit(each, sides, frame) for each in ways]
            if min(misfits) < _WORST_MISFIT:
                best, most = ways[np.argmin(misfits)], seen.sum()
    return best


def _outline(frame: Image, strokes: Sequence[Stroke]) -> Image | None:
    """That of the pale patch with the most of the strokes' box in it."""
    radius = round(_MARKS * max(frame.shape)) + 1
    # Skin and wood are dark in blue, and most other things in some colour.
    whiteness = opening(closing(frame.min(axis=2), radius), radius)
    pale = cv2.threshold(whiteness, 0, 1, cv2.THRESH_OTSU)[1]
    count, patches = cv2.connectedComponents(pale, connectivity=4)
    (left, top), (right, bottom) = np.clip(bounds(strokes), 0, max(frame.shape)).astype(int)
    shares = np.bincount(patches[top : bottom + 1, left : right + 1].ravel(), minlength=count + 1)
    if not shares[1:].any():
        return None
    sheet = (patches == 1 + shares[1:].argmax()).view(np.uint8)
    return cv2.findContours(sheet, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0][0].reshape(-1, 2)


def _along(points: Image, ends: Floats, reach: float) -> Image:
    """Those that lie on the edge between two ends."""
    edge = (ends[1] - ends[0]) @ (1, 1j)
    places = (points - ends[0]) @ (1, 1j) * edge.conjugate() / (abs(edge) or np.nan)
    return points[(abs(places.imag) < reach) & (places.real >= 0) & (places.real <= abs(edge))]


def _line(points: Image, ends: Floats, reach: float) -> Floats | None:
    """The one that fits an edge best, as a, b and c of ax + by + c = 0."""
    if len(near := _along(points, ends, reach)) < 8 * reach:
        return None
    dx, dy, x, y = cv2.fitLine(near.astype(np.float32), cv2.DIST_HUBER, 0, 0.01, 0.01).ravel()
    return np.array((dy, -dx, dx * y - dy * x), float)


def _corners(lines: Sequence[Floats], inside: Floats) -> Floats | None:
    """Where each line meets the next, if they so enclose a point."""
    meetings = np.cross(np.roll(lines, 1, axis=0), lines)
    if np.abs(meetings[:, 2]).min() < 0.2:  # the sine of the angle at a corner
        return None
    corners = (meetings[:, :2] / meetings[:, 2:]).astype(np.float32)
    encloses = cv2.pointPolygonTest(corners, inside.tolist(), False) > 0
    return corners.astype(float) if encloses and cv2.isContourConvex(corners) else None


def _misfit(corners: Floats, sides: tuple[float, float], frame: Image) -> float:
    """How far they are from what some camera would see of such a sheet, in spreads."""
    centred = (corners - np.divide(frame.shape[1::-1], 2)) / max(frame.shape)
    lenses = np.column_stack((_LENSES, _LENSES, np.ones(len(_LENSES))))
    # In the camera's space, a millimetre along one side is as long as one along the next, and
    # at right angles to it.
    across, down = (each / lenses for each in homography(UNIT_SQUARE * sides, centred).T[:2])
    one, other = np.linalg.norm((across, down), axis=2)
    shape = np.hypot(np.log(one / other), (across * down).sum(axis=1) / (one * other))
    return float(
        np.hypot(shape / _SHAPE_SPREAD, np.log(_LENSES / _USUAL_LENS) / _LENS_SPREAD).min()
    )
