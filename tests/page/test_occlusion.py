"""Where a frame shows paper, with the segmenter's answer given."""

import numpy as np

from inktrace.page import CELL, prepare_frame
from inktrace.page._darkness import InkLook
from inktrace.page._frame import Posed
from inktrace.page._geometry import grid
from inktrace.page._occlusion import Occlusion
from inktrace.page._segmentation import Segmentation


def test_the_sheet_stays_paper_while_the_hand_lies_on_all_the_writing():
    picture, hand = np.full((320, 320, 3), 210, np.uint8), np.zeros((80, 80), np.float32)
    written = np.zeros(hand.shape, bool)
    written[60:64, 38:42] = True
    key = Posed(prepare_frame(picture.copy(), 0), np.eye(3))
    occlusion = Occlusion(key, written, InkLook(2.5, False, None))
    picture[180:, 80:240], hand[45:, 20:60] = (70, 100, 160), 1
    seen = Segmentation(hand, 0 * hand, 0 * hand, np.zeros((0, 3)), grid((0, 0), CELL))
    posed = Posed(prepare_frame(picture, 1), np.eye(3))
    sight = occlusion.sight(posed, seen, written, np.ones_like(written))
    assert sight.plain[5:20].all() and not sight.clear[written].any()


def test_paper_in_a_soft_shadow_is_plain():
    picture, nothing = np.full((320, 320, 3), 210, np.uint8), np.zeros((80, 80), np.float32)
    written = np.zeros(nothing.shape, bool)
    written[38:42, 38:42] = True
    occlusion = Occlusion(
        Posed(prepare_frame(picture, 0), np.eye(3)), written, InkLook(2.5, False, None)
    )
    # Its fringes are too steep to be smooth, and nowhere an edge.
    shade = np.exp(0.22 * np.sin(np.arange(320) / 7) - 0.22)[:, None, None]
    seen = Segmentation(nothing, nothing, nothing, np.zeros((0, 3)), grid((0, 0), CELL))
    posed = Posed(prepare_frame((picture * shade).astype(np.uint8), 1), np.eye(3))
    assert occlusion.sight(posed, seen, written, np.ones_like(written)).plain[written].all()
