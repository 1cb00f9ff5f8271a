"""A bare sheet on a desk, with a picture laid over the video."""

import numpy as np

from inktrace._opencv import cv2
from inktrace.ink import project
from inktrace.page import grid, prepare_frame
from inktrace.page._dense_alignment import DenseAligner
from inktrace.page._segmentation import Segmentation

NOTHING = Segmentation(*np.zeros((3, 90, 160), np.float32), np.zeros((0, 3)), grid((0, 0), 4))
SHEET = np.array([(190, 60), (560, 70), (590, 300), (170, 290)])


def zoomed(times):
    return np.vstack((cv2.getRotationMatrix2D((380, 170), 0, times), (0, 0, 1)))


def frame(index, view):
    picture = np.full((360, 640), 90, np.uint8)
    cv2.fillConvexPoly(picture, np.rint(16 * project(view, SHEET)).astype(int), 215, cv2.LINE_AA, 4)
    cv2.line(picture, (330 + 2 * index, 200), (400 + 2 * index, 0), 30, 14)  # a pen
    picture[:, :130] = 255
    for row in range(1, 9):
        cv2.putText(picture, "inset", (10, 42 * row), 0, 1.3, 0, 3)
    return prepare_frame(picture, index / 30)


def test_a_zoom_is_followed_past_a_moving_pen_and_an_inset_that_stays():
    frames = [frame(index, zoomed(0.985**index)) for index in range(40)]
    aligner, pose = DenseAligner(frames[0], NOTHING, frames[::8]), np.eye(3)
    for each in frames[1:]:
        pose = aligner.follow(each) @ pose
    assert np.abs(project(pose, SHEET) - project(zoomed(0.985**39), SHEET)).max() < 3
    masked = aligner.masked(NOTHING)
    assert masked.at(masked.hand, np.array([(60, 160), (190, 60)])).tolist() == [1, 0]


def test_another_scene_gives_no_motion():
    frames = [frame(index, zoomed(1 - index / 3)) for index in range(2)]
    noise = np.random.default_rng(0).integers(0, 256, (360, 640), np.uint8)
    assert DenseAligner(frames[0], NOTHING, frames).follow(prepare_frame(noise, 1 / 30)) is None
