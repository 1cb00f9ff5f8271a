"""Millimetres, from a known length, the sheet or printed squares."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

import inktrace
from inktrace import Character, InktraceError
from inktrace.ink import projected

STROKES = np.array([(60, 90, 0.0), (90, 90, 0.05)]), np.array([(75, 70, 0.08), (75, 110, 0.1)])
"""In millimetres on an A5 sheet."""
SHEET = np.array([(0, 0), (148, 0), (148, 210), (0, 210)], float)
SIZE = 640, 480


def camera(slant, roll):
    """From the sheet to the frame."""
    turn = cv2.Rodrigues(np.radians((slant, 0, 0)))[0] @ cv2.Rodrigues(np.radians((0, 0, roll)))[0]
    pose = np.column_stack((turn[:, :2], (0, 0, 430) - turn[:, :2] @ (74, 105)))
    return np.array([(720, 0, 320), (0, 720, 240), (0, 0, 1)]) @ pose


def seen(view, **fields):
    return Character(tuple(projected(each, view) for each in STROKES), "十", **fields)


def film(folder, view, *, squares=False, **fields):
    """A sheet on a desk with an arm over one corner, and its labels, which are returned."""
    sheet = np.full((840, 592, 3), 235, np.uint8)
    for at in range(0, 840, 72) if squares else ():
        sheet[at : at + 2] = sheet[:, at : at + 2] = 130, 140, 220
    onto = view @ np.diag((0.25, 0.25, 1))
    frame = cv2.warpPerspective(cv2.blur(sheet, (3, 3)), onto, SIZE, borderValue=(60, 90, 130))
    arm = projected(np.array([(110.0, 150), (170, 240)]), view).astype(int)
    cv2.line(frame, *arm.tolist(), (110, 130, 190), 50)
    video = cv2.VideoWriter(str(folder / "a.avi"), cv2.VideoWriter.fourcc(*"MJPG"), 30, SIZE)
    for _ in range(4):
        video.write(frame)
    video.release()
    inktrace.save(folder / "a.json", seen(view, **fields))
    return folder / "a.json"


def lengths(ink, **options):
    rows = inktrace.measure(ink, **options)
    assert {row["unit"] for row in rows} == {"mm"}
    return [row["length"] for row in rows]


def test_a_known_length_is_the_width_of_the_writing_or_lies_between_two_points():
    ink = seen(np.diag((3.0, 3, 1)))
    assert lengths(ink, length=30) == [30, 40]
    assert lengths(ink, length=50, at=[(10, 10), (100, 130)]) == [30, 40]
    assert lengths(replace(ink, rotation=90), length=40) == [30, 40]


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 3, 0, 1), (1, 0, 3, 2)])
def test_four_corners_undo_any_slant_and_put_the_origin_on_the_sheet(order):
    view = camera(50, 15)
    corners = projected(SHEET, view)[[*order]]
    assert lengths(seen(view), paper="A5", at=corners) == pytest.approx([30, 40], abs=0.01)
    first = inktrace.measure(seen(view), paper="210x148", at=corners, points=True)[0]
    assert (first["x"], first["y"]) == pytest.approx((60, 90), abs=0.01)


@pytest.mark.parametrize(("slant", "roll"), [(0, 0), (35, 10), (50, 0), (50, 90)])
def test_the_sheet_and_its_squares_are_found_in_the_video(tmp_path, slant, roll):
    labels = film(tmp_path, camera(slant, roll), squares=True, rotation=270 * (roll == 90))
    assert lengths(labels, paper="a5") == pytest.approx([30, 40], rel=0.02)
    assert lengths(labels, square=18) == pytest.approx([30, 40], rel=0.02)


@pytest.mark.parametrize("ruler", [("--paper", "50x300"), ("--square", 18)])
def test_what_is_not_in_the_video_is_not_made_up(call, tmp_path, ruler):
    done = call("measure", film(tmp_path, camera(20, 0)), *ruler)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith("found; give the corners with --at\n")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"length": 0}, "a size must be from"),
        ({"square": float("nan")}, "a size must be from"),
        ({"paper": "b9"}, "the paper must be a3, a4"),
        ({"paper": "a4", "square": 18}, "only one"),
        ({"at": [0, 0, 1, 1]}, "needs the length"),
        ({"length": 5, "at": [0, 0, 1]}, "x and y of two ends"),
        ({"length": 5, "at": [1, 1, 1, 1]}, "must differ"),
        ({"square": 5, "at": [0, 0, 1, 1, 1, 0, 0, 1]}, "round the edge"),
        ({"square": 5, "at": [0, 0, 10, 0, 6, 10, 4, 10]}, "cannot lie in the plane"),
        ({"square": 5}, "its video was not found"),
        ({"points": True, "rate": 0}, "from 1 to 1000"),
    ],
)
def test_a_size_that_cannot_be_used_is_one_line(options, cause):
    with pytest.raises(InktraceError, match=cause):
        inktrace.measure(seen(np.eye(3)), **options)
